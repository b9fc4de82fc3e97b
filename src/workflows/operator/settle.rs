//! Records the results in a batch's file. Every row is checked before any is recorded, and a result that is recorded
//! already is skipped, so a run that was killed is finished by repeating it.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use super::Progress;
use super::batch_file::{Line, Outcome};
use crate::commerce::billing::debts::{self, Debt};
use crate::commerce::billing::payouts;
use crate::commerce::payments::balance::{self, Payout, PayoutStatus as Status};
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::{Activity, Scope};
use crate::types::error::{Error, Parsed, Result};
use crate::types::values::{Amount, Money, PayoutId, Region, WorkspaceId};

const MAX_FAULTS_SHOWN: usize = 50;

/// The amount of each payout in the file, by what was done with it.
#[derive(Default)]
pub struct Report {
    pub paid: Vec<Money>,
    pub failed: Vec<Money>,
    pub already_recorded: Vec<Money>,
    pub still_in_transit: Vec<Money>,
}

/// A payout as it is stored now.
struct Stored {
    place: Place,
    money: Money,
    status: Status,
    reference: Option<String>,
}

enum Place {
    Workspace { id: WorkspaceId, region: Region, is_writable: bool },
    Purged(Debt),
}

pub fn run(platform: &Arc<Platform>, lines: &[Line], reason: Option<&str>, progress: Progress) -> Result<Report> {
    let stored = load(platform, lines, progress)?;
    let mut report = Report::default();
    for (id, outcome) in check_all(lines, &stored)? {
        let payout = &stored[&id];
        let list = match outcome.filter(|_| payout.status == Status::InTransit) {
            None if payout.status == Status::InTransit => &mut report.still_in_transit,
            None => &mut report.already_recorded,
            Some(outcome) => {
                record(platform, id, payout, &outcome, reason)?;
                progress("results recorded");
                if matches!(outcome, Outcome::Paid(_)) { &mut report.paid } else { &mut report.failed }
            }
        };
        list.push(payout.money);
    }
    Ok(report)
}

/// The payouts that the file may name. Ids sort by time, so each workspace is asked for a short range.
fn load(platform: &Arc<Platform>, lines: &[Line], progress: Progress) -> Result<HashMap<PayoutId, Stored>> {
    let ids = HashSet::<PayoutId>::from_iter(lines.iter().filter_map(|line| line.id.parse().ok()));
    let mut stored = HashMap::new();
    let (Some(first), Some(last)) = (ids.iter().min(), ids.iter().max()) else { return Ok(stored) };
    Scope::for_each(platform, |scope| {
        progress("workspaces read");
        let in_range = balance::payouts_in_range(&mut scope.view()?, &(*first..=*last))?;
        let named = in_range.into_iter().filter(|payout| ids.contains(&payout.id));
        stored.extend(named.map(|payout| (payout.id, Stored::of_payout(&scope, payout))));
        Ok(())
    })?;
    let debts = debts::batched(platform)?.into_iter();
    stored.extend(debts.filter_map(|debt| Some((debt.id.parse().ok()?, Stored::of_debt(debt)))));
    Ok(stored)
}

/// Each payout once, with its result. The error lists every bad row.
fn check_all(lines: &[Line], stored: &HashMap<PayoutId, Stored>) -> Result<BTreeMap<PayoutId, Option<Outcome>>> {
    let mut outcomes = BTreeMap::new();
    let mut first_rows = HashMap::new();
    let mut faults = Vec::new();
    for line in lines.iter().filter(|line| !line.is_decoration()) {
        match check(line, stored) {
            Err(why) => faults.push(format!("\nRow {}: {why}", line.number)),
            Ok((id, outcome)) => {
                let first_row = *first_rows.entry(id).or_insert(line.number);
                if *outcomes.entry(id).or_insert_with(|| outcome.clone()) != outcome {
                    faults.push(format!("\nRow {}: {id} has another result in row {first_row}.", line.number));
                }
            }
        }
    }
    if faults.len() > MAX_FAULTS_SHOWN {
        let more = faults.split_off(MAX_FAULTS_SHOWN).len();
        faults.push(format!("\nAnd {more} more."));
    }
    if faults.is_empty() {
        return Ok(outcomes);
    }
    Err(Error::conflict(english!("nothing was changed. Correct the file, and run this again.{}", faults.concat())))
}

fn check(line: &Line, stored: &HashMap<PayoutId, Stored>) -> Parsed<(PayoutId, Option<Outcome>)> {
    let id: PayoutId = line.id.parse().map_err(|_| english!("“{}” is not a payout's id.", line.id.escape_debug()))?;
    let payout = stored.get(&id).ok_or_else(|| english!("No payout has the id {id}."))?;
    let Money { minor, currency } = payout.money;
    if !line.currency.is_empty() && !line.currency.eq_ignore_ascii_case(currency.as_str()) {
        return Err(english!("{id} is in {currency}, and not in “{}”.", line.currency.escape_debug()));
    }
    // A spreadsheet may have given the amount separators or a currency sign.
    let is_as_written = line.amount == payout.money.decimal();
    if !is_as_written && Amount::Typed(&line.amount).positive(currency) != Ok(minor) {
        let amount = payout.money.decimal();
        return Err(english!("The amount of {id} is {amount}, but the file says “{}”.", line.amount.escape_debug()));
    }
    let outcome = line.outcome()?;
    payout.require_possible(outcome.as_ref()).map_err(|why| english!("{id} {why}"))?;
    Ok((id, outcome))
}

fn record(
    platform: &Arc<Platform>,
    id: PayoutId,
    payout: &Stored,
    outcome: &Outcome,
    reason: Option<&str>,
) -> Result<()> {
    let (region, workspace) = match (&payout.place, outcome) {
        (Place::Purged(debt), Outcome::Paid(reference)) => return debts::settle(platform, &debt.id, reference),
        (Place::Purged(debt), Outcome::Failed(_)) => return debts::mark_failed(platform, debt).map(drop),
        (Place::Workspace { id, region, .. }, _) => (*region, *id),
    };
    // Another command may have settled it since the check, and a paid payout must not then be failed.
    let scope = Scope::of_system(platform, region, workspace)?.as_operator(reason).with_precondition(move |view| {
        let changed = || Error::conflict(english!("{id} was changed meanwhile. Run this again."));
        if Payout::get(view, id)?.status == Status::InTransit { Ok(()) } else { Err(changed()) }
    });
    match outcome {
        Outcome::Paid(reference) => payouts::mark_paid(&scope, id, reference).map(drop),
        Outcome::Failed(cause) => payouts::mark_failed(&scope, id, cause).map(drop),
    }
}

impl Stored {
    fn of_payout(scope: &Scope, payout: Payout) -> Self {
        let workspace = scope.workspace();
        let is_writable = workspace.allows(Activity::Write);
        let place = Place::Workspace { id: workspace.id, region: workspace.region, is_writable };
        Self { place, money: payout.money(), status: payout.status, reference: payout.bank_reference }
    }

    fn of_debt(debt: Debt) -> Self {
        let status = match debt {
            Debt { bank_reference: Some(_), .. } => Status::Paid,
            Debt { is_in_transit: true, .. } => Status::InTransit,
            _ => Status::Failed,
        };
        Self { money: debt.money(), status, reference: debt.bank_reference.clone(), place: Place::Purged(debt) }
    }

    /// Fails if the outcome contradicts what is stored. The message follows the payout's id.
    fn require_possible(&self, outcome: Option<&Outcome>) -> Parsed<()> {
        let reference = self.reference.as_deref().unwrap_or_default();
        Err(match (self.status, outcome) {
            (Status::Pending, _) => {
                english!(
                    "is due, and not in transit. If a backup was restored since it was sent, see `payouts record-sent`."
                )
            }
            (_, None) | (Status::Failed, Some(Outcome::Failed(_))) => return Ok(()),
            (Status::InTransit, _) if matches!(self.place, Place::Workspace { is_writable: false, .. }) => {
                english!("is in a workspace that is being moved. Finish the move first.")
            }
            (Status::InTransit, _) => return Ok(()),
            (Status::Paid, Some(Outcome::Paid(new))) if new.eq_ignore_ascii_case(reference) => return Ok(()),
            (Status::Paid, Some(Outcome::Paid(_))) => english!("is paid already, with the reference {reference}."),
            (Status::Paid, _) => english!(
                "is paid already, with the reference {reference}. If the money has come back, use `payouts mark-failed`."
            ),
            (status, _) => english!(
                "is marked as {status}. If that is right, clear this row's result. If the money did arrive, use `payouts record-sent`."
            ),
        })
    }
}
