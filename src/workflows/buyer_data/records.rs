//! Finds the rows that belong to one buyer.

use diesel::prelude::*;
use serde::Deserialize;

use crate::commerce::customers::{Customer, Details};
use crate::commerce::payments::checkout::Session;
use crate::commerce::payments::invoices::Invoice;
use crate::commerce::payments::payment::Payment;
use crate::commerce::payments::refunds::Refund;
use crate::commerce::payments::suspense::Suspense;
use crate::commerce::subscriptions::Subscription;
use crate::commerce::webhooks::events;
use crate::infra::db::schema::{checkout_sessions, invoices, payments, refunds, subscriptions, suspense};
use crate::tenancy::workspaces::{View, in_mode};
use crate::types::error::{Error, Result};
use crate::types::values::{CustomerId, Email, PaymentId, SessionId};

/// How many ids one statement is given.
pub(super) const IDS_PER_QUERY: usize = 500;

/// The buyer whose data is to be copied or erased. A guest has no id, so the id of one of their checkouts or payments
/// stands for them. Their email would end up in URLs and audit entries.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
pub enum DataSubject {
    Customer(CustomerId),
    GuestOfCheckout(SessionId),
    GuestOfPayment(PaymentId),
}

impl DataSubject {
    pub fn id(&self) -> &str {
        match self {
            Self::Customer(id) => id.as_str(),
            Self::GuestOfCheckout(id) => id.as_str(),
            Self::GuestOfPayment(id) => id.as_str(),
        }
    }
}

impl TryFrom<String> for DataSubject {
    type Error = Error;

    fn try_from(id: String) -> Result<Self> {
        let as_guest = || id.parse().map(Self::GuestOfCheckout).or_else(|_| id.parse().map(Self::GuestOfPayment));
        id.parse().map(Self::Customer).or_else(|_| as_guest()).map_err(|_| Error::NotFound)
    }
}

/// A buyer's rows in one mode: those tied to their customer id, and those under their email that have no customer.
#[derive(Default)]
pub struct Records {
    pub customer: Option<Customer>,
    pub email: Option<Email>,
    pub is_erased: bool,
    pub subscriptions: Vec<Subscription>,
    pub invoices: Vec<Invoice>,
    pub sessions: Vec<Session>,
    pub payments: Vec<Payment>,
    pub refunds: Vec<Refund>,
    pub suspense: Vec<Suspense>,
}

macro_rules! load {
    ($view:expr, $row:ty, $table:ident, $condition:expr) => {
        in_mode!($view, $table).filter($condition).select(<$row>::as_select()).load($view.db())?
    };
}

impl Records {
    pub fn of(view: &mut View, subject: DataSubject) -> Result<Self> {
        match subject {
            DataSubject::Customer(id) => {
                let customer = Customer::get(view, id)?;
                Self { email: customer.email.clone(), ..Self::tied_to(view, customer)? }.with_guest_sales(view)
            }
            DataSubject::GuestOfCheckout(id) => {
                let session = Session::get(view, id)?;
                let payment = session.payment_id.map(|id| Payment::get(view, id)).transpose()?;
                Self::of_guest(view, session.buyer_email.clone(), Some(session), payment)
            }
            DataSubject::GuestOfPayment(id) => {
                let payment = Payment::get(view, id)?;
                let session = payment.session_id.map(|id| Session::get(view, id)).transpose()?;
                Self::of_guest(view, payment.payer_email.clone(), session, Some(payment))
            }
        }
    }

    /// The guest of one sale. If they gave no email, nothing ties them to any other.
    fn of_guest(
        view: &mut View,
        email: Option<Email>,
        session: Option<Session>,
        payment: Option<Payment>,
    ) -> Result<Self> {
        let customer = session.as_ref().and_then(|session| session.customer_id);
        if customer.or(payment.as_ref().and_then(|payment| payment.customer_id)).is_some() {
            return Err(Error::NotFound);
        } else if email.is_some() {
            return Self { email, ..Self::default() }.with_guest_sales(view);
        }
        let is_erased =
            session.iter().all(|session| session.erased_at.is_some()) && payment.iter().all(Payment::is_erased);
        let mut records = Self { is_erased, ..Self::default() };
        records.add_sales(view, Vec::from_iter(session), Vec::from_iter(payment)).map(|()| records)
    }

    /// Adds the checkouts and payments that have the buyer's email and no customer.
    fn with_guest_sales(mut self, view: &mut View) -> Result<Self> {
        let Some(email) = &self.email else { return Ok(self) };
        // A condition on `customer_id` in the SQL could make the planner read every guest's rows, so it is applied here.
        let mut sessions = load!(view, Session, checkout_sessions, checkout_sessions::buyer_email.eq(email));
        sessions.retain(|session| session.customer_id.is_none());
        let mut payments = load!(view, Payment, payments, payments::payer_email.eq(email));
        payments.retain(|payment| payment.customer_id.is_none());
        self.add_sales(view, sessions, payments).map(|()| self)
    }

    /// Only the rows that are tied to the customer's id.
    pub(super) fn tied_to(view: &mut View, customer: Customer) -> Result<Self> {
        let id = customer.id;
        let mut records = Self {
            is_erased: customer.erased_at.is_some(),
            customer: Some(customer),
            subscriptions: load!(view, Subscription, subscriptions, subscriptions::customer_id.eq(id)),
            invoices: load!(view, Invoice, invoices, invoices::customer_id.eq(id)),
            ..Self::default()
        };
        let sessions = load!(view, Session, checkout_sessions, checkout_sessions::customer_id.eq(id));
        let payments = load!(view, Payment, payments, payments::customer_id.eq(id));
        records.add_sales(view, sessions, payments).map(|()| records)
    }

    /// Adds checkouts with their money in suspense, and payments with their refunds.
    fn add_sales(&mut self, view: &mut View, sessions: Vec<Session>, payments: Vec<Payment>) -> Result<()> {
        for some in sessions.chunks(IDS_PER_QUERY) {
            let ids = some.iter().map(|session| session.id);
            self.suspense.extend(load!(view, Suspense, suspense, suspense::session_id.eq_any(ids)));
        }
        for some in payments.chunks(IDS_PER_QUERY) {
            let ids = some.iter().map(|payment| payment.id);
            self.refunds.extend(load!(view, Refund, refunds, refunds::payment_id.eq_any(ids)));
        }
        self.sessions.extend(sessions);
        self.payments.extend(payments);
        Ok(())
    }

    /// The id of every row, which the manifest's `buyer_key` columns refer to.
    pub fn ids(&self) -> Vec<String> {
        let mut ids = Vec::from_iter(self.customer.iter().map(|customer| customer.id.to_string()));
        ids.extend(self.subscriptions.iter().map(|subscription| subscription.id.to_string()));
        ids.extend(self.invoices.iter().map(|invoice| invoice.id.to_string()));
        ids.extend(self.sessions.iter().map(|session| session.id.to_string()));
        ids.extend(self.payments.iter().map(|payment| payment.id.to_string()));
        ids.extend(self.refunds.iter().map(|refund| refund.id.to_string()));
        ids.extend(self.suspense.iter().map(|entry| entry.id.to_string()));
        ids
    }

    /// Calls `load` with [`Self::ids`], some at a time, and joins its results.
    pub fn load_by_ids<T>(&self, view: &mut View, load: fn(&mut View, &[String]) -> Result<Vec<T>>) -> Result<Vec<T>> {
        let mut rows = Vec::new();
        for ids in self.ids().chunks(IDS_PER_QUERY) {
            rows.extend(load(view, ids)?);
        }
        Ok(rows)
    }

    /// The details by which the buyer is or was known. A customer's events hold those that have since been edited.
    pub fn known_details(&self, view: &mut View) -> Result<Vec<Details>> {
        let Some(customer) = &self.customer else {
            return Ok(vec![Details { email: self.email.clone(), ..Details::default() }]);
        };
        let events = events::about(view, &[customer.id.to_string()])?;
        let objects = events.iter().map(events::Event::parse_object).collect::<Result<Vec<_>>>()?;
        let earlier = objects.iter().map(|object| {
            let text = |field: &str| object[field].as_str().map(String::from);
            Details {
                name: text("name"),
                email: text("email").and_then(|email| email.parse().ok()),
                phone: text("phone"),
                tax_id: text("taxId"),
                external_id: text("externalId"),
                ..Details::default()
            }
        });
        Ok(earlier.chain([customer.clone().into()]).collect())
    }
}
