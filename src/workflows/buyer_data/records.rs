//! Finds the rows that belong to one buyer.

use std::collections::BTreeSet;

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
use crate::infra::db::schema::{checkout_sessions, customers, invoices, payments, refunds, subscriptions, suspense};
use crate::tenancy::workspaces::{View, in_mode};
use crate::types::error::{Error, Result};
use crate::types::values::{CustomerId, Email, PaymentId, SessionId};

/// How many ids one statement is given.
pub(super) const IDS_PER_QUERY: usize = 500;

/// The buyer whom a request is about. A guest is named by a checkout or a payment that has their email, which keeps the
/// email out of URLs and audit entries.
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
        let guest = |customer: Option<CustomerId>, email: Option<Email>| match customer {
            Some(_) => Err(Error::NotFound),
            None => Ok(Self { email, ..Self::default() }),
        };
        let mut records = match subject {
            DataSubject::Customer(id) => {
                let customer = Customer::get(view, id)?;
                Self { email: customer.email.clone(), ..Self::tied_to(view, customer)? }
            }
            DataSubject::GuestOfCheckout(id) => {
                Session::get(view, id).and_then(|session| guest(session.customer_id, session.buyer_email))?
            }
            DataSubject::GuestOfPayment(id) => {
                Payment::get(view, id).and_then(|payment| guest(payment.customer_id, payment.payer_email))?
            }
        };
        if let Some(email) = &records.email {
            // The customer is checked here, since in SQL the planner might read every guest's rows to do it.
            let mut sessions = load!(view, Session, checkout_sessions, checkout_sessions::buyer_email.eq(email));
            sessions.retain(|session| session.customer_id.is_none());
            let mut payments = load!(view, Payment, payments, payments::payer_email.eq(email));
            payments.retain(|payment| payment.customer_id.is_none());
            records.add_sales(view, sessions, payments)?;
        }
        Ok(records)
    }

    /// Only the rows that are tied to the customer's id.
    pub(super) fn tied_to(view: &mut View, customer: Customer) -> Result<Self> {
        let id = customer.id;
        let mut records = Self {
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

    /// Whether nothing is left that says who the buyer is, as after an erasure.
    pub fn is_anonymous(&self) -> bool {
        self.customer.as_ref().map_or(self.email.is_none(), |customer| customer.erased_at.is_some())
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

    /// Loads rows by the ids of [`Self::ids`], some at a time.
    pub fn load_about<T>(&self, view: &mut View, load: fn(&mut View, &[String]) -> Result<Vec<T>>) -> Result<Vec<T>> {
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
        let earlier = events.iter().map(|event| {
            let text = |field: &str| event.object[field].as_str().map(String::from);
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

/// The other customers who have the buyer's email, or who gave it at a checkout. Their rows are not the buyer's.
pub fn customers_with_email(view: &mut View, records: &Records) -> Result<Vec<Customer>> {
    let Some(email) = &records.email else { return Ok(Vec::new()) };
    let holders = in_mode!(view, customers).filter(customers::email.eq(email)).select(customers::id);
    let mut ids = BTreeSet::from_iter(holders.load::<CustomerId>(view.db())?);
    let sessions = in_mode!(view, checkout_sessions).filter(checkout_sessions::buyer_email.eq(email));
    ids.extend(
        sessions.select(checkout_sessions::customer_id).load::<Option<CustomerId>>(view.db())?.into_iter().flatten(),
    );
    let paid = in_mode!(view, payments).filter(payments::payer_email.eq(email));
    ids.extend(paid.select(payments::customer_id).load::<Option<CustomerId>>(view.db())?.into_iter().flatten());
    ids.retain(|id| records.customer.as_ref().is_none_or(|customer| customer.id != *id));
    Ok(Customer::by_ids(view, ids.into_iter().take(IDS_PER_QUERY))?.into_values().collect())
}
