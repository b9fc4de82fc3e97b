//! Plugipay's invoice to a workspace for one month's fees.

use chrono::TimeDelta;
use diesel::prelude::*;
use serde_json::json;

use crate::commerce::ledger::{self, Cause, Posting, Sums};
use crate::commerce::payments::balance;
use crate::commerce::payments::fees::{self, FeeTotal};
use crate::infra::db::OrNotFound;
use crate::infra::db::schema::fee_invoices;
use crate::infra::mail::Mail;
use crate::tenancy::team::members;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope, View, scoped};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::i18n::Phrase;
use crate::types::paths::{self, PathPattern};
use crate::types::values::{FeeInvoiceId, Json, Money, Month, Timestamp, Zone, text};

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
}

impl FeeInvoice {
    pub fn get(view: &mut View, id: FeeInvoiceId) -> Result<Self> {
        scoped!(view, fee_invoices)
            .filter(fee_invoices::id.eq(id))
            .select(Self::as_select())
            .first(view.db())
            .or_not_found()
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

    pub fn has_managed_fees(&self) -> bool {
        self.lines.iter().any(|line| line.is_managed)
    }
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
        let is_billed = scoped!(change, fee_invoices)
            .filter(fee_invoices::month.eq(month.0))
            .count()
            .get_result::<i64>(change.db())?
            > 0;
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
    };
    invoice.is_open = !invoice.owed().is_empty();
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
    change.mail(owner.recipient(), fee_invoice_mail(change, &invoice))
}

pub fn mark_paid(scope: &Scope, id: FeeInvoiceId, reference: &str) -> Result<()> {
    scope.write(Action::RunJob, |change| {
        parse_fields!(reference = text::line(reference, 100));
        let invoice = Some(FeeInvoice::get(change, id)?).filter(|invoice| invoice.is_open);
        let invoice = invoice.ok_or_else(|| Error::conflict(t!("Nothing is owed on this invoice.")))?;
        let month = invoice.month();
        invoice.owed().into_iter().try_for_each(|money| ledger::post(change, Cause::InvoicePaid.posting(money, id)))?;
        let paid = (
            fee_invoices::is_open.eq(false),
            fee_invoices::bank_reference.eq(&reference),
            fee_invoices::paid_at.eq(change.now),
        );
        diesel::update(scoped!(change, fee_invoices).filter(fee_invoices::id.eq(id))).set(paid).execute(change.db())?;
        change.audit(
            Entry::new(
                AuditAction::BillingInvoicePaid,
                id,
                audit_msg!("{actor} marked its invoice for {month} as paid.", month),
            )
            .after(json!({ "reference": reference })),
        )
    })
}

fn fee_invoice_mail(change: &Change, invoice: &FeeInvoice) -> Mail {
    let workspace = &change.workspace.name;
    let month = invoice.month();
    let managed_fees_note =
        invoice.has_managed_fees().then_some(t!("Managed fees were already deducted from the payments."));
    let mail = Mail::new(t!("Plugipay invoice for {workspace}, {month}", workspace, month))
        .paragraph(t!("These are the fees of {workspace} for {month}.", workspace, month).then(managed_fees_note));
    let mail = invoice.lines.iter().fold(mail, |mail, line| {
        let count = line.payment_count;
        let label = if line.is_managed {
            t!("{count} managed payment" / "{count} managed payments", count)
        } else {
            t!("{count} own-account payment" / "{count} own-account payments", count)
        };
        mail.fact(label, line.money())
    });
    let mail = invoice
        .shortfalls
        .iter()
        .fold(mail, |mail, money| mail.fact(t!("Refunds and reversals beyond the balance"), money));
    let mail = mail.fact(t!("To pay"), invoice.due());
    let how_to_pay = &change.platform.config.providers.how_to_pay;
    let mail = if invoice.is_open {
        mail.fact(t!("How to pay"), how_to_pay).fact(t!("Payment reference"), invoice.id).with_support_contact()
    } else {
        mail
    };
    mail.button(t!("View the invoice"), change.link_to(&paths::FEE_INVOICE.with(invoice.id)))
}
