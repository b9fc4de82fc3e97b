//! Invoices. A draft can be edited. Finalizing gives it a number, and from then on it cannot be changed.

mod adjustment;
mod collect;
mod drafts;
mod send;

pub use adjustment::Adjustment;
pub use collect::{DEFAULT_PAYMENT_TERM, finalize, issue};
pub(super) use collect::{reopen, settle, void};
use diesel::prelude::*;
pub use drafts::{InvoiceInput, add_draft, create, update};
pub use send::{
    issue_for_mailing, leave_unsent, mail_unsent_renewals, send, send_held_invoice, send_or_hold, unsent_renewals,
};
use serde::{Deserialize, Serialize};

use super::hosted_url;
use super::lines::{self, Line, PublicLine};
use super::payment::Payment;
use crate::commerce::brand::DocumentSettings;
use crate::commerce::customers::Customer;
use crate::commerce::webhooks::resource;
use crate::infra::db::schema::invoices;
use crate::infra::db::{Page, Paging, created_within, filter_by, load_page};
use crate::tenancy::workspaces::{Change, View, impl_row, in_mode};
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::paths;
use crate::types::values::metadata::Metadata;
use crate::types::values::{
    Currency, CustomerId, Decimal, InvoiceId, Json, Money, PaymentId, SubscriptionId, Tax, TimeRange, Timestamp, Zone,
    tax_share, text_enum,
};

text_enum! {
    /// `PastDue` is never stored. It is how an open invoice is shown after its due date.
    pub enum Status {
        Draft = "draft" as "Draft",
        Open = "open" as "invoice" | "Open",
        PastDue = "past_due" as "Past due",
        Paid = "paid" as "status" | "Paid",
        Void = "void" as "Void",
    }
}

#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset, Serialize, Deserialize)]
#[diesel(table_name = invoices, treat_none_as_null = true)]
pub struct Invoice {
    pub id: InvoiceId,
    pub customer_id: CustomerId,
    pub subscription_id: Option<SubscriptionId>,
    /// The start of the subscription period that this invoice is for.
    pub period_start: Option<Timestamp>,
    status: Status,
    pub number: Option<String>,
    pub issuer_name: String,
    /// The business details to print, as they were when the invoice was issued.
    pub letterhead: Option<String>,
    pub customer_name: String,
    pub currency: Currency,
    pub lines: Json<Vec<Line>>,
    pub discount: i64,
    pub tax: i64,
    pub(super) total: i64,
    pub memo: Option<String>,
    pub due_at: Option<Timestamp>,
    pub issued_at: Option<Timestamp>,
    pub paid_at: Option<Timestamp>,
    voided_at: Option<Timestamp>,
    pub payment_id: Option<PaymentId>,
    pub created_at: Timestamp,
    updated_at: Timestamp,
    /// In thousandths of a percent, if the tax was given as a rate.
    tax_rate: Option<i64>,
    /// The customer's tax id when the invoice was issued.
    pub customer_tax_id: Option<String>,
    /// The settings when the invoice was issued, or for a draft, when it was last saved.
    #[serde(default)]
    pub document_settings: Json<DocumentSettings>,
    /// The rest of how it is taxed. An earlier format stored only `tax_rate`.
    #[serde(default)]
    tax_terms: Option<Json<Tax>>,
    /// In thousandths of a percent, if the discount was given as a rate. An edit of the draft applies it again.
    #[serde(default)]
    discount_rate: Option<i64>,
}

impl_row!(Invoice, invoices, InvoiceId, editable);

resource!(PublicInvoice for Invoice, |invoice, view| {
    id: InvoiceId = invoice.id,
    customer_id: CustomerId = invoice.customer_id,
    subscription_id: Option<SubscriptionId> = invoice.subscription_id,
    status: Status = invoice.status(view.now),
    number: Option<String> = invoice.number.clone(),
    currency: Currency = invoice.currency,
    subtotal: i64 = lines::total(&invoice.lines),
    discount: i64 = invoice.discount,
    tax: i64 = invoice.tax,
    tax_rate: Option<Decimal> = invoice.tax_terms().map(|tax| tax.rate),
    tax_terms: Option<Tax> = invoice.tax_terms(),
    total: i64 = invoice.total,
    amount_refunded: i64 = invoice.payment_id.and_then(|id| payments.get(&id)).map_or(0, |payment| payment.refunded),
    customer_tax_id: Option<String> = invoice.customer_tax_id.clone(),
    amount_paid: i64 = if invoice.status == Status::Paid { invoice.total } else { 0 },
    amount_due: i64 = if matches!(invoice.status, Status::Paid | Status::Void) { 0 } else { invoice.total },
    memo: Option<String> = invoice.memo.clone(),
    due_at: Option<Timestamp> = invoice.due_at,
    issued_at: Option<Timestamp> = invoice.issued_at,
    paid_at: Option<Timestamp> = invoice.paid_at,
    voided_at: Option<Timestamp> = invoice.voided_at,
    hosted_invoice_url: Option<String> = invoice.url(view),
    charge_id: Option<PaymentId> = invoice.payment_id,
    collection_attempts: i64 = 0,
    lines: Vec<PublicLine> = lines::public(invoice.id.as_str(), &invoice.lines),
    metadata: Metadata = Metadata::new(),
    erased_at: Option<Timestamp> = invoice.document_settings.erased_at,
    created_at: Timestamp = invoice.created_at,
    updated_at: Timestamp = invoice.updated_at,
} with payments = |all| Payment::by_ids(view, all.filter_map(|invoice| invoice.payment_id)));

#[derive(Default)]
pub struct Filter {
    pub status: Option<Status>,
    pub customer_id: Option<CustomerId>,
    pub subscription_id: Option<SubscriptionId>,
    /// Matches the issue date, or for a draft the creation date.
    pub span: TimeRange,
}

impl Invoice {
    /// Like `get`, but a draft, which has no number yet, counts as not found.
    pub fn get_issued(view: &mut View, id: InvoiceId) -> Result<Self> {
        Some(Self::get(view, id)?).filter(|invoice| invoice.number.is_some()).ok_or(Error::NotFound)
    }

    pub fn status(&self, now: Timestamp) -> Status {
        if self.is_payable() && self.due_at.is_some_and(|due_at| due_at < now) { Status::PastDue } else { self.status }
    }

    /// For a draft, the time of its last save stands in for its issue, since a due date that passes later is moved.
    pub fn is_due_before_issue(&self) -> bool {
        let is_unpaid = self.is_draft() || self.is_payable();
        is_unpaid && self.due_at.is_some_and(|due_at| due_at < self.issued_at.unwrap_or(self.updated_at))
    }

    pub fn is_draft(&self) -> bool {
        self.status == Status::Draft
    }

    pub fn is_payable(&self) -> bool {
        self.status == Status::Open
    }

    pub fn money(&self) -> Money {
        Money::new(self.total, self.currency)
    }

    /// The timezone in which the invoice's dates are shown.
    pub fn timezone(&self) -> Zone {
        self.document_settings.timezone
    }

    /// The tax included in a payment of this invoice. A partial payment includes a proportional share.
    pub fn tax_included_in(&self, paid: Money) -> i64 {
        if paid.currency == self.currency { tax_share(self.tax, paid.minor, self.total) } else { 0 }
    }

    /// `None` if it has no tax, or its tax was given as an amount.
    pub fn tax_terms(&self) -> Option<Tax> {
        self.tax_terms.as_deref().cloned().or(self.tax_rate.map(|thousandths| Tax::at(Decimal { thousandths })))
    }

    pub fn tax_facts(&self) -> Vec<(Phrase, Phrase)> {
        self.tax_terms().map(|terms| terms.facts(self.money(), self.tax)).unwrap_or_default()
    }

    pub fn payment(&self, view: &mut View) -> Result<Option<Payment>> {
        self.payment_id.map(|id| Payment::get(view, id)).transpose()
    }

    pub fn title(&self) -> Phrase {
        self.number.as_ref().map_or_else(|| t!("Draft invoice"), |number| t!("Invoice {number}", number))
    }

    pub fn is_erased(&self) -> bool {
        self.document_settings.erased_at.is_some()
    }

    /// Part of erasing the customer: an issued invoice loses its public link, and any other is deleted.
    pub fn mark_erased_or_delete(&self, change: &mut Change) -> Result<()> {
        if self.number.is_some() {
            return Self { document_settings: self.document_settings.erased(change.now)?, ..self.clone() }.save(change);
        }
        Ok(diesel::delete(in_mode!(change, invoices).filter(invoices::id.eq(self.id)))
            .execute(change.db())
            .map(drop)?)
    }

    /// Who is billed, for lists. An erased customer's name is shown only on the invoice itself.
    pub fn customer_label(&self) -> Phrase {
        if self.is_erased() { t!("Erased customer") } else { Phrase::verbatim(&self.customer_name) }
    }

    fn customer_for_audit(&self, view: &mut View) -> Result<Phrase> {
        Ok(Customer::get(view, self.customer_id)?.audit_name())
    }

    /// The public page's URL. An invoice has one from when it is issued until its customer is erased.
    pub fn url(&self, view: &View) -> Option<String> {
        (self.number.is_some() && !self.is_erased()).then(|| hosted_url(view, paths::HOSTED_INVOICE, self.id.as_str()))
    }

    /// The lines, followed by the discount and any added tax as lines, so that they add up to the total.
    pub fn receipt_lines(&self) -> Vec<Line> {
        let label = self.tax_terms().map_or(t!("Tax"), |tax| tax.label());
        let added_tax = self.total - (lines::total(&self.lines) - self.discount);
        let adjustments = [Line::single(t!("Discount"), -self.discount), Line::single(label, added_tax)];
        self.lines.iter().cloned().chain(adjustments.into_iter().filter(|line| line.unit_amount != 0)).collect()
    }

    pub(super) fn require_payable(&self) -> Result<()> {
        if self.is_payable() { Ok(()) } else { Err(self.status_error()) }
    }

    /// The conflict error for an action that the invoice's status does not allow.
    fn status_error(&self) -> Error {
        Error::conflict(match self.status {
            Status::Draft => t!("This invoice is still a draft. Finalize it first."),
            Status::Open | Status::PastDue => t!("This invoice has been finalized, so it can no longer change."),
            Status::Paid => t!("This invoice has been paid."),
            Status::Void => t!("This invoice is void."),
        })
    }
}

pub fn list(view: &mut View, filter: &Filter, paging: Paging<InvoiceId>) -> Result<Page<Invoice>> {
    use invoices::{customer_id, due_at, status, subscription_id};
    let issued_at = invoices::issued_at;
    let created_at = invoices::created_at;
    // An invoice can be issued long after it was created, so only the end of the range limits the creation time.
    let mut query = created_within!(
        in_mode!(view, invoices).into_boxed(),
        invoices,
        InvoiceId,
        TimeRange { start: None, ..filter.span }
    );
    if let Some(start) = filter.span.start {
        query = query.filter(issued_at.ge(start).or(created_at.ge(start)));
    }
    if let Some(end) = filter.span.end {
        query = query.filter(issued_at.lt(end).or(issued_at.is_null()));
    }
    let query = match filter.status {
        Some(Status::Open) => query.filter(status.eq(Status::Open)).filter(due_at.ge(view.now)),
        Some(Status::PastDue) => query.filter(status.eq(Status::Open)).filter(due_at.lt(view.now)),
        other => filter_by!(query, status = other),
    };
    let query = filter_by!(query, customer_id = filter.customer_id, subscription_id = filter.subscription_id);
    Ok(load_page!(query, invoices, Invoice, paging, view.db()))
}

pub fn count_unpaid(view: &mut View) -> Result<i64> {
    Ok(in_mode!(view, invoices).filter(invoices::status.eq(Status::Open)).count().get_result(view.db())?)
}

pub fn by_number(view: &mut View, number: &str) -> Result<Option<InvoiceId>> {
    Ok(in_mode!(view, invoices).filter(invoices::number.eq(number)).select(invoices::id).first(view.db()).optional()?)
}
