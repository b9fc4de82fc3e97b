//! Plugipay's invoice to a workspace for one month's fees.

mod notices;
pub mod numbers;

use chrono::TimeDelta;
use diesel::prelude::*;
use serde_json::json;

use super::letterhead;
use crate::commerce::ledger::{self, Cause, Posting, Sums};
use crate::commerce::payments::balance;
use crate::commerce::payments::fees::{self, FeeTotal};
use crate::infra::db::OrNotFound;
use crate::infra::db::schema::fee_invoices;
use crate::tenancy::team::{members, notify};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope, View, scoped};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::i18n::Phrase;
use crate::types::values::{Decimal, FeeInvoiceId, Json, Money, Month, Tax, Timestamp, Zone, text};

const DAYS_TO_PAY: TimeDelta = TimeDelta::days(14);

#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = fee_invoices)]
pub struct FeeInvoice {
    pub id: FeeInvoiceId,
    month: i64,
    /// Whether money is still owed. An invoice with nothing to pay is never open.
    pub is_open: bool,
    /// The business and its Owner, as they were on the day of issue.
    pub billed_to: String,
    pub lines: Json<Vec<FeeTotal>>,
    pub bank_reference: Option<String>,
    pub issued_at: Timestamp,
    pub paid_at: Option<Timestamp>,
    /// How far refunds and reversals had taken the managed balance below zero, in each currency.
    pub shortfalls: Json<Vec<Money>>,
    /// The workspace's timezone on the day of issue.
    pub timezone: Zone,
    /// This and the next two are `None` on an invoice from data format 1 or 2.
    pub number: Option<String>,
    /// The operator's name, address and tax id, as they were on the day of issue.
    pub issuer: Option<String>,
    /// The rate of the tax that the fees include.
    pub tax_basis_points: Option<i64>,
    /// `None` if there was nothing to pay.
    pub due_at: Option<Timestamp>,
    pub waived_at: Option<Timestamp>,
}

impl FeeInvoice {
    pub fn get(view: &mut View, id: FeeInvoiceId) -> Result<Self> {
        scoped!(view, fee_invoices)
            .filter(fee_invoices::id.eq(id))
            .select(Self::as_select())
            .first(view.db())
            .or_not_found()
    }

    pub fn of_month(view: &mut View, month: Month) -> Result<Option<Self>> {
        let of_month = scoped!(view, fee_invoices).filter(fee_invoices::month.eq(month.0));
        Ok(of_month.select(Self::as_select()).first(view.db()).optional()?)
    }

    pub fn month(&self) -> Month {
        Month(self.month)
    }

    /// The fees on payments into the merchant's own accounts. Managed fees are not owed, since they were deducted
    /// already.
    fn own_account_fees(&self) -> impl Iterator<Item = Money> {
        self.lines.iter().filter(|line| !line.is_managed).map(FeeTotal::money)
    }

    /// The amount owed in each currency.
    pub fn owed(&self) -> Vec<Money> {
        Money::totals(self.own_account_fees().chain(self.shortfalls.iter().copied()))
    }

    /// The amount owed as text, or "Nothing".
    pub fn due(&self) -> Phrase {
        let owed = self.owed();
        if owed.is_empty() { t!("Nothing") } else { Phrase::joined_with_and(owed) }
    }

    /// The ledger postings for issuing this invoice.
    pub fn postings(&self) -> impl Iterator<Item = Posting> {
        let shortfalls = self.shortfalls.iter().map(|money| Cause::ShortfallInvoiced.posting(*money, self.id));
        self.own_account_fees().map(|money| Cause::FeesInvoiced.posting(money, self.id)).chain(shortfalls)
    }

    /// What to quote in the bank transfer.
    pub fn payment_reference(&self) -> String {
        self.number.as_deref().map_or_else(|| self.id.to_string(), numbers::as_reference)
    }

    /// The sum of the fees, with the tax that it includes. An invoice without a number never stated them.
    pub fn totals(&self) -> Vec<(Phrase, Phrase)> {
        let Some(basis_points) = self.tax_basis_points.filter(|_| !self.lines.is_empty()) else { return Vec::new() };
        let fees = Money::totals(self.lines.iter().map(FeeTotal::money));
        let taxes = Vec::from_iter(fees.iter().map(|fees| included_tax(*fees, basis_points)));
        let rate = Decimal::from_basis_points(basis_points).as_percent();
        let tax_kept =
            self.lines.iter().filter(|line| line.is_managed).map(|line| included_tax(line.money(), basis_points));
        let tax_waived = Money::totals(taxes.iter().copied().chain(tax_kept.map(|kept| kept.currency.of(-kept.minor))));
        let tax = (basis_points > 0).then(|| (t!("Includes tax of {rate}", rate), taxes));
        let waiver = self.waived_at.map(|_| (t!("Tax waived"), tax_waived));
        let totals =
            [(t!("Total fees"), fees)].into_iter().chain(tax).chain(waiver).filter(|(_, amounts)| !amounts.is_empty());
        totals.map(|(label, amounts)| (label, Phrase::joined_with_and(amounts))).collect()
    }

    pub fn has_managed_fees(&self) -> bool {
        self.lines.iter().any(|line| line.is_managed)
    }
}

pub fn included_tax(fees: Money, basis_points: i64) -> Money {
    let tax = Tax { inclusive: true, ..Tax::at(Decimal::from_basis_points(basis_points)) };
    fees.currency.of(tax.on(fees.minor))
}

/// The workspace's fee invoices, latest first.
pub fn list(view: &mut View) -> Result<Vec<FeeInvoice>> {
    Ok(scoped!(view, fee_invoices).order(fee_invoices::month.desc()).select(FeeInvoice::as_select()).load(view.db())?)
}

/// Issues a month's invoice. If the month has not ended, returns when to check again: hourly, since the timezone can
/// change.
pub fn bill(scope: &Scope, month: Month) -> Result<Option<Timestamp>> {
    scope.write(Action::RunJob, |change| {
        let now = change.earliest_possible_now();
        if change.workspace.open_month(now) <= month {
            let ends_at = change.workspace.timezone.start_of(month.next().first_day());
            return Ok(Some(ends_at.min(now + TimeDelta::hours(1))));
        }
        change.workspace.close_past_months(now);

        let below_zero = balance::all(&Sums::load(change)?).into_iter().filter(|money| money.minor < 0);
        let lines = fees::totals(change, month)?;
        let shortfalls = below_zero.map(|money| money.currency.of(-money.minor)).collect::<Vec<_>>();
        let is_billed = FeeInvoice::of_month(change, month)?.is_some();
        if is_billed || (lines.is_empty() && shortfalls.is_empty()) {
            return Ok(None);
        }
        fees::mark_billed(change, month)?;
        issue(change, month, lines, shortfalls).map(|()| None)
    })
}

fn issue(change: &mut Change, month: Month, lines: Vec<FeeTotal>, shortfalls: Vec<Money>) -> Result<()> {
    let owner = members::owner(change)?;
    let business = change.workspace.letterhead.as_ref().unwrap_or(&change.workspace.name);
    let billed_to = format!("{business}\n{}", owner.label());
    let config = &change.platform.config;
    let issuer_name = config.operator_name.as_deref().unwrap_or("Plugipay");
    let issuer = letterhead::format(issuer_name, config.operator_address.as_deref(), config.operator_tax_id.as_deref());
    let mut invoice = FeeInvoice {
        id: change.new_id(),
        month: month.0,
        is_open: false,
        billed_to,
        lines: Json::new(lines)?,
        bank_reference: None,
        issued_at: change.now,
        paid_at: None,
        shortfalls: Json::new(shortfalls)?,
        timezone: change.workspace.timezone,
        number: Some(numbers::next(change)?),
        issuer: Some(issuer),
        tax_basis_points: Some(change.platform.config.providers.fee_tax_basis_points),
        due_at: None,
        waived_at: None,
    };
    invoice.is_open = !invoice.owed().is_empty();
    invoice.due_at = invoice.is_open.then(|| change.now + DAYS_TO_PAY);
    diesel::insert_into(fee_invoices::table)
        .values((fee_invoices::workspace_id.eq(change.workspace.id), &invoice))
        .execute(change.db())?;
    invoice.postings().try_for_each(|posting| ledger::post(change, posting))?;
    // A refund that was waiting because of the shortfall may be covered now.
    if !invoice.shortfalls.is_empty() {
        balance::after_increase(change)?;
    }
    let entry = Entry::new(
        AuditAction::BillingInvoiced,
        invoice.id,
        audit_msg!("{actor} issued its invoice for {month}.", month),
    );
    change.audit(entry.after(json!({ "due": invoice.due() })))?;
    change.mail(owner.recipient(), notices::issued(change, &invoice))
}

pub fn mark_paid(scope: &Scope, id: FeeInvoiceId, reference: &str) -> Result<()> {
    scope.write(Action::RunJob, |change| {
        parse_fields!(reference = text::line(reference, 100));
        let invoice = close(change, id, Cause::InvoicePaid)?;
        let paid = (fee_invoices::bank_reference.eq(&reference), fee_invoices::paid_at.eq(change.now));
        diesel::update(scoped!(change, fee_invoices).filter(fee_invoices::id.eq(id))).set(paid).execute(change.db())?;
        let message = audit_msg!("{actor} marked its invoice for {month} as paid.", month = invoice.month());
        change
            .audit(Entry::new(AuditAction::BillingInvoicePaid, id, message).after(json!({ "reference": reference })))?;
        notify::to_owner(change, id.as_str(), notices::paid(change, &invoice, &reference))
    })
}

/// Writes off all that is owed on the invoice. It keeps its number and its lines.
pub fn waive(scope: &Scope, id: FeeInvoiceId) -> Result<()> {
    scope.write(Action::RunJob, |change| {
        let invoice = close(change, id, Cause::InvoiceWaived)?;
        let waived = fee_invoices::waived_at.eq(change.now);
        diesel::update(scoped!(change, fee_invoices).filter(fee_invoices::id.eq(id)))
            .set(waived)
            .execute(change.db())?;
        let message = audit_msg!("{actor} waived the Plugipay invoice for {month}.", month = invoice.month());
        change.audit(Entry::new(AuditAction::BillingInvoiceWaived, id, message))?;
        notify::to_owner(change, id.as_str(), notices::waived(change, &invoice))
    })
}

/// Books what is owed on an open invoice as settled by `cause`.
fn close(change: &mut Change, id: FeeInvoiceId, cause: Cause) -> Result<FeeInvoice> {
    let invoice = FeeInvoice::get(change, id)?;
    if !invoice.is_open {
        let why = if invoice.waived_at.is_some() { "it was waived" } else { "it is paid" };
        return Err(Error::conflict(english!("Nothing is owed on this invoice: {why}.")));
    }
    invoice.owed().into_iter().try_for_each(|money| ledger::post(change, cause.posting(money, id)))?;
    let row = scoped!(change, fee_invoices).filter(fee_invoices::id.eq(id));
    diesel::update(row).set(fee_invoices::is_open.eq(false)).execute(change.db())?;
    Ok(invoice)
}
