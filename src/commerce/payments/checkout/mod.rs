//! Checkout sessions. Each is one request for money, with a public page, and is paid at most once. Invoices are paid
//! through one too.

mod cancel;
mod complete;
mod create;
mod notices;
mod options;
mod pay;
mod query;
mod transfers;

use std::collections::HashMap;
use std::slice;

pub(super) use cancel::cancel_for_invoice;
pub use cancel::{cancel, expire};
pub(super) use complete::{complete, record_provider_payment};
pub use create::{NewSession, create, for_invoice, for_lost_order};
use diesel::prelude::*;
pub use options::{Options, options};
pub(super) use pay::begin_paying;
pub use pay::{Outcome, simulate, simulate_buyer};
pub use query::{
    Filter, by_reference, count_pending, has_pending_for_customer, latest_for_invoice, list, reference_for_invoice,
    reported_transfer_for_invoice, unpaid_by_buyer,
};
use serde::{Deserialize, Serialize};
pub use transfers::{
    confirm_transfer, may_have_transfer_without_checkout, record_transfer, record_transfer_for_void_invoice,
    report_transfer, require_reportable, require_transfer_possible,
};

use super::description::translated_description;
use super::hosted_url;
use super::lines::{self, Line, PublicLine};
use super::methods::Method;
use crate::commerce::customers::{Customer, PublicCustomer};
use crate::commerce::gateways::ChannelKind;
use crate::commerce::payments::payment::{self, Returned};
use crate::commerce::webhooks::resource;
use crate::infra::db::schema::{checkout_sessions, provider_charges};
use crate::infra::jobs::JobFilter;
use crate::tenancy::workspaces::{Change, View, impl_by_ids, impl_row, in_mode};
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::paths;
use crate::types::values::metadata::Metadata;
use crate::types::values::{
    Currency, CustomerId, Email, InvoiceId, Json, Money, PaymentId, SessionId, Tax, TemplateId, Timestamp, UserId,
    text_enum,
};

text_enum! {
    pub enum Status {
        Open = "open" as "Open",
        // The buyer has reported a bank transfer, and the merchant has yet to confirm it.
        PendingReview = "pending_review" as "To confirm",
        Completed = "completed" as "status" | "Paid",
        Expired = "expired" as "Expired",
        Canceled = "canceled" as "Cancelled",
    }
}

#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset, Serialize, Deserialize)]
#[diesel(table_name = checkout_sessions, treat_none_as_null = true)]
pub struct Session {
    pub id: SessionId,
    pub customer_id: Option<CustomerId>,
    pub invoice_id: Option<InvoiceId>,
    pub template_id: Option<TemplateId>,
    status: Status,
    pub amount: i64,
    pub currency: Currency,
    pub description: Option<String>,
    pub lines: Json<Vec<Line>>,
    /// The allowed kinds of payment channel. Empty means all.
    pub(super) methods: Json<Vec<ChannelKind>>,
    pub success_url: Option<String>,
    pub cancel_url: Option<String>,
    pub metadata: Json<Metadata>,
    pub buyer_email: Option<Email>,
    method: Option<Method>,
    pub payment_id: Option<PaymentId>,
    pub expires_at: Timestamp,
    completed_at: Option<Timestamp>,
    pub created_at: Timestamp,
    updated_at: Timestamp,
    /// What the buyer quotes with a bank transfer. All the checkouts of one invoice have the same.
    #[serde(default)]
    pub reference: String,
    /// When the buyer's personal data was erased, which closed the link.
    #[serde(default)]
    pub erased_at: Option<Timestamp>,
    /// The part of `amount` that is tax. An invoice's checkout has none of its own.
    #[serde(default)]
    tax: i64,
    #[serde(default)]
    tax_terms: Option<Json<Tax>>,
    /// The member who made it in the dashboard.
    #[serde(default)]
    creator_id: Option<UserId>,
}

impl_row!(Session, checkout_sessions, SessionId, editable);
impl_by_ids!(Session, checkout_sessions, SessionId);

resource!(PublicSession for Session, |session, view| {
    id: SessionId = session.id,
    workspace_name: String = view.workspace.name.clone(),
    customer_id: Option<CustomerId> = session.customer_id,
    customer: Option<PublicCustomer> = session.customer_id.and_then(|id| related.customers.get(&id)).map(|customer| customer.public(view)).transpose()?,
    invoice_id: Option<InvoiceId> = session.invoice_id,
    template_id: Option<TemplateId> = session.template_id,
    status: Status = session.status(view.now),
    amount: i64 = session.amount,
    tax: i64 = session.tax,
    tax_terms: Option<Tax> = session.tax_terms.as_deref().cloned(),
    currency: Currency = session.currency,
    methods: Vec<ChannelKind> = session.methods.to_vec(),
    payment_method: Option<Method> = session.method,
    adapter: Option<Method> = session.method,
    line_items: Vec<PublicLine> = lines::public(session.id.as_str(), &session.lines),
    success_url: Option<String> = session.success_url.clone(),
    cancel_url: Option<String> = session.cancel_url.clone(),
    hosted_url: String = session.url(view),
    expires_at: Timestamp = session.expires_at,
    completed_at: Option<Timestamp> = session.completed_at,
    payment_id: Option<PaymentId> = session.payment_id,
    amount_refunded: i64 = related.returned.refunded_of(session.payment_id),
    reference: String = session.reference.clone(),
    metadata: Metadata = Metadata::clone(&session.metadata),
    erased_at: Option<Timestamp> = session.erased_at,
    created_at: Timestamp = session.created_at,
    updated_at: Timestamp = session.updated_at,
} with related = |all| Related::load(view, all));

struct Related {
    customers: HashMap<CustomerId, Customer>,
    returned: Returned,
}

impl Related {
    fn load(view: &mut View, sessions: slice::Iter<Session>) -> Result<Self> {
        Ok(Self {
            customers: Customer::by_ids(view, sessions.clone().filter_map(|session| session.customer_id))?,
            returned: payment::returned(view, sessions.map(|session| session.payment_id))?,
        })
    }
}

impl Session {
    /// The status, with expiry applied. A reported bank transfer does not expire, since the money may be on its way.
    pub fn status(&self, now: Timestamp) -> Status {
        if self.status == Status::Open && now >= self.expires_at { Status::Expired } else { self.status }
    }

    /// Whether the buyer has reported a bank transfer that is not yet confirmed.
    pub fn is_reported(&self) -> bool {
        self.status == Status::PendingReview
    }

    pub fn is_pending(&self, view: &View) -> bool {
        matches!(self.status(view.now), Status::Open | Status::PendingReview)
    }

    pub fn money(&self) -> Money {
        Money::new(self.amount, self.currency)
    }

    pub fn tax_facts(&self) -> Vec<(Phrase, Phrase)> {
        self.tax_terms.as_ref().map(|terms| terms.facts(self.money(), self.tax)).unwrap_or_default()
    }

    pub fn url(&self, view: &View) -> String {
        hosted_url(view, paths::HOSTED_CHECKOUT, self.id.as_str())
    }

    pub fn title(&self) -> Phrase {
        let first_line = || self.lines.first().map_or(t!("Payment"), |line| line.description.clone());
        translated_description(self.description.as_deref(), self.invoice_id).unwrap_or_else(first_line)
    }

    pub fn customer(&self, view: &mut View) -> Result<Option<Customer>> {
        self.customer_id.map(|id| Customer::get(view, id)).transpose()
    }

    /// Stores the email address that [`begin_paying`] set on this checkout, by saving the whole row.
    pub(super) fn save_buyer_email(&self, change: &mut Change) -> Result<()> {
        self.save(change)
    }

    fn set_status(&mut self, change: &mut Change, status: Status) -> Result<()> {
        self.status = status;
        self.updated_at = change.now;
        change.cancel_jobs(self.id.as_str())?;
        // Runs the jobs that poll the provider's payment pages, so that they close those pages.
        let charges = in_mode!(change, provider_charges).filter(provider_charges::session_id.eq(self.id));
        for order_id in charges.select(provider_charges::id).load::<String>(change.db())? {
            change.run_jobs_now(JobFilter::About(&order_id))?;
        }
        self.save(change)
    }

    /// The conflict error for an action that the checkout's status does not allow.
    fn status_error(&self, view: &View) -> Error {
        Error::conflict(match self.status(view.now) {
            Status::Open => t!("The buyer has not said that they have paid."),
            Status::PendingReview => t!("A bank transfer for this checkout is waiting to be confirmed."),
            Status::Completed => t!("This checkout has been paid already."),
            Status::Expired => t!("This checkout has expired."),
            Status::Canceled => t!("This checkout was cancelled."),
        })
    }
}

pub fn unlink_customer(change: &mut Change, customer: CustomerId) -> Result<()> {
    let customer_sessions = in_mode!(change, checkout_sessions).filter(checkout_sessions::customer_id.eq(customer));
    Ok(diesel::update(customer_sessions)
        .set(checkout_sessions::customer_id.eq(None::<CustomerId>))
        .execute(change.db())
        .map(drop)?)
}
