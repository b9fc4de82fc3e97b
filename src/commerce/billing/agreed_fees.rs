//! Agreed fees: the operator gives a workspace its own rates, or puts it back on the standard ones.

use diesel::prelude::*;
use serde_json::{Value, json};

use super::payouts;
use crate::commerce::payments::fee_schedule::{self, FeeChange, FeeSchedule, Rate, Timeline};
use crate::infra::db::schema::fee_changes;
use crate::infra::mail::Mail;
use crate::tenancy::team::members;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope, View, scoped};
use crate::types::error::{Error, Parsed, Result};
use crate::types::i18n::{Phrase, ToPhrase};
use crate::types::paths;
use crate::types::values::{Amount, Currency, Decimal, Region, Timestamp, Zone, text};

/// Typed in place of a number, this means the server's standard rate.
pub const STANDARD: &str = "standard";
const MAX_BASIS_POINTS: i64 = 10_000;
/// The highest flat fee, in minor units like the settings for the standard flat fees.
const MAX_FLAT_FEE: i64 = 1_000_000_000;

/// The command's options as typed. A rate that is `None` stays as it is.
pub struct NewFees<'a> {
    pub managed_basis_points: Option<&'a str>,
    /// The flat fee on each payment into the merchant's own ("bring your own") account.
    pub byo_flat: Option<&'a str>,
    /// The first day, in the workspace's timezone. `None` means now.
    pub from: Option<&'a str>,
    pub reason: Option<&'a str>,
}

pub fn set(scope: &Scope, input: &NewFees) -> Result<()> {
    scope.write(Action::RunJob, |change| {
        let currency = change.workspace.region.currency();
        let managed = parse_option("managed-basis-points", input.managed_basis_points, parse_basis_points)?;
        let flat = parse_option("byo-flat", input.byo_flat, |fee| parse_flat_fee(fee, currency))?;
        let starts_at = parse_option("from", input.from, |day| parse_start(day, change))?.unwrap_or(change.now);
        let reason = parse_option("reason", input.reason, text::reason)?;
        let rates = [(Rate::Managed, managed), (Rate::ByoFlat, flat)];
        let rates = Vec::from_iter(rates.into_iter().filter_map(|(rate, value)| Some((rate, value?))));
        apply(change, &rates, starts_at, reason)
    })
}

/// The flat fee to use after a region move. An agreed fee is in the old region's currency, so `byo_flat` must replace
/// it. `None` means no change, and `Some(None)` the standard fee.
pub fn flat_fee_after_move(view: &mut View, to: Region, byo_flat: Option<&str>) -> Result<Option<Option<i64>>> {
    let fee = parse_option("byo-flat", byo_flat, |fee| parse_flat_fee(fee, to.currency()))?;
    match first_agreed_flat_fee(view)?.and_then(|schedule| schedule.agreed_flat_fee) {
        Some(agreed) if fee.is_none() => Err(Error::conflict(english!(
            "It has an agreed flat fee of {agreed}, and {to} charges in {}. Nothing was changed. \
             Add --byo-flat with the new fee, or `--byo-flat {STANDARD}`.",
            to.currency()
        ))),
        _ => Ok(fee),
    }
}

/// Applies the new flat fee in the new region. It starts now, or when the old agreed fee was due to start if that is
/// later. Future agreed fees in the old currency are cancelled.
pub fn on_region_moved(change: &mut Change, byo_flat: Option<&str>) -> Result<()> {
    let region = change.workspace.region;
    let Some(fee) = flat_fee_after_move(change, region, byo_flat)? else { return Ok(()) };
    let agreed_from = first_agreed_flat_fee(change)?.and_then(|schedule| schedule.starts_at());
    let upcoming = scoped!(change, fee_changes).filter(fee_changes::starts_at.gt(change.now));
    let agreed = upcoming.filter(fee_changes::rate.eq(Rate::ByoFlat)).filter(fee_changes::value.is_not_null());
    diesel::delete(agreed).execute(change.db())?;
    let starts_at = agreed_from.map_or(change.now, |from| from.max(change.now));
    apply(change, &[(Rate::ByoFlat, fee)], starts_at, None)
}

/// A label and a sentence for the current schedule, and for each future one.
pub fn summary(view: &mut View) -> Result<Vec<(Phrase, Phrase)>> {
    let Timeline { current, upcoming, .. } = Timeline::of(view)?;
    let has_managed_payments = payouts::are_offered(&view.platform, &view.workspace);
    let rates = |schedule: &FeeSchedule| {
        if !has_managed_payments && schedule.agreed_basis_points.is_none() {
            return t!("{amount} for each payment into its own account", amount = schedule.flat_fee(view));
        }
        t!(
            "{percent} of a managed payment, and {amount} for each payment into its own account",
            percent = schedule.managed_rate(view).as_percent(),
            amount = schedule.flat_fee(view)
        )
    };
    let later = upcoming.iter().map(|next| (t!("From {day}", day = next.first_day().unwrap_or_default()), rates(next)));
    Ok([(t!("fees" | "Now"), rates(&current))].into_iter().chain(later).collect())
}

/// Saves the rates, audits the change and tells the Owner. A value of `None` means the standard rate.
fn apply(
    change: &mut Change,
    rates: &[(Rate, Option<i64>)],
    starts_at: Timestamp,
    reason: Option<String>,
) -> Result<()> {
    let before = schedule_in_force_at(change, starts_at)?;
    for &(rate, value) in rates {
        cancel_superseded(change, rate, value, starts_at)?;
        let row = FeeChange {
            id: change.new_id(),
            rate,
            value,
            currency: change.workspace.region.currency(),
            starts_at,
            timezone: change.workspace.timezone,
        };
        diesel::insert_into(fee_changes::table)
            .values((fee_changes::workspace_id.eq(change.workspace.id), row))
            .execute(change.db())?;
    }
    let after = schedule_in_force_at(change, starts_at)?;
    let day = change.workspace.timezone.date(starts_at);
    let message = match &reason {
        Some(reason) => audit_msg!("{actor} changed the fees from {day}: {reason}.", day, reason),
        None => audit_msg!("{actor} changed the fees from {day}.", day),
    };
    let [before, after] = [before, after].map(|schedule| labels(&schedule));
    let entry = Entry::new(AuditAction::BillingFeesChanged, change.workspace.id, message)
        .with_translations(before.iter().chain(&after));
    change.audit(entry.before(audit_values(&before)).after(audit_values(&after)))?;
    notify_owner(change, day, reason)
}

/// Deletes any future change of this rate that starts on the same day. Going back to the standard rate also deletes the
/// later changes of this rate.
fn cancel_superseded(change: &mut Change, rate: Rate, value: Option<i64>, starts_at: Timestamp) -> Result<()> {
    let day = change.workspace.timezone.day_of(starts_at);
    for existing in fee_schedule::changes(change)? {
        let existing_day = existing.timezone.day_of(existing.starts_at);
        let is_superseded = existing_day == day || (value.is_none() && existing_day > day);
        if existing.rate == rate && existing.starts_at >= change.now && is_superseded {
            diesel::delete(scoped!(change, fee_changes).filter(fee_changes::id.eq(existing.id)))
                .execute(change.db())?;
        }
    }
    Ok(())
}

fn notify_owner(change: &mut Change, day: Phrase, reason: Option<String>) -> Result<()> {
    let mut mail = Mail::new(t!("New fees for {workspace} from {day}", workspace = change.workspace.name, day))
        .paragraph(t!("The operator has changed the fees of this workspace. Earlier payments keep their fees."));
    for (label, rates) in summary(change)?.into_iter().chain(reason.map(|reason| (t!("Reason"), reason.to_phrase()))) {
        mail = mail.fact(label, rates);
    }
    let owner = members::owner(change)?;
    change.mail(owner.recipient(), mail.button(t!("Open billing"), change.link_to(paths::BILLING)))
}

/// Labels for the managed rate and the flat fee. A standard rate has no figure, since the server's settings can change.
pub fn labels(schedule: &FeeSchedule) -> [Phrase; 2] {
    let managed = schedule.agreed_basis_points.map(|points| Decimal::from_basis_points(points).as_percent());
    [managed, schedule.agreed_flat_fee.map(|fee| fee.to_phrase())].map(|label| label.unwrap_or(t!("Standard rate")))
}

fn audit_values([managed, flat]: &[Phrase; 2]) -> Value {
    json!({ "managed_rate": managed.to_string(), "flat_fee": flat.to_string() })
}

fn schedule_in_force_at(view: &mut View, at: Timestamp) -> Result<FeeSchedule> {
    let Timeline { current, upcoming, .. } = Timeline::of(view)?;
    Ok(upcoming.into_iter().rfind(|schedule| schedule.starts_at() <= Some(at)).unwrap_or(current))
}

/// The earliest of the current and future schedules that has an agreed flat fee.
fn first_agreed_flat_fee(view: &mut View) -> Result<Option<FeeSchedule>> {
    let Timeline { current, upcoming, .. } = Timeline::of(view)?;
    Ok([current].into_iter().chain(upcoming).find(|schedule| schedule.agreed_flat_fee.is_some()))
}

/// Parses a command option if it is given, and names it in any error.
fn parse_option<T>(name: &str, input: Option<&str>, parse: impl FnOnce(&str) -> Parsed<T>) -> Result<Option<T>> {
    input.map(parse).transpose().map_err(|why| Error::invalid(name, english!("--{name}: {why} Nothing was changed.")))
}

/// Parses the managed rate. `None` means the standard rate.
fn parse_basis_points(input: &str) -> Parsed<Option<i64>> {
    if input == STANDARD {
        return Ok(None);
    }
    let points = text::number(input, 0..=MAX_BASIS_POINTS);
    points.map(Some).map_err(|why| english!("{why} 290 is 2.9%, and {MAX_BASIS_POINTS} is 100%."))
}

/// Parses the flat fee. `None` means the standard fee. A bare whole number is in minor units, like the settings for the
/// standard fees.
fn parse_flat_fee(input: &str, currency: Currency) -> Parsed<Option<i64>> {
    if input == STANDARD {
        return Ok(None);
    }
    match input.trim().parse().map_or(Amount::Typed(input), Amount::Minor).zero_or_more(currency)? {
        minor @ ..=MAX_FLAT_FEE => Ok(Some(minor)),
        _ => Err(t!("The amount can be at most {amount}.", amount = currency.of(MAX_FLAT_FEE))),
    }
}

/// Parses the first day. Today means now, since earlier payments keep their fees.
fn parse_start(input: &str, view: &View) -> Parsed<Timestamp> {
    let zone = view.workspace.timezone;
    let day = Zone::parse_day(input)?;
    let today = zone.day_of(view.now);
    if day < today {
        return Err(english!("{day} is in the past. Give a day from {today} on, which is today in {zone}."));
    }
    Ok(zone.start_of(day).max(view.now))
}
