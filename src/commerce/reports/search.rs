//! The dashboard's search box.

use crate::commerce::billing::invoices::FeeInvoice;
use crate::commerce::brand::templates;
use crate::commerce::customers::{self, Customer};
use crate::commerce::payments::balance::Payout;
use crate::commerce::payments::charges::Charge;
use crate::commerce::payments::checkout::{self, Session};
use crate::commerce::payments::invoices::{self, Invoice};
use crate::commerce::payments::payment::{self, Payment};
use crate::commerce::payments::refunds::Refund;
use crate::commerce::payments::suspense::Suspense;
use crate::commerce::subscriptions::Subscription;
use crate::commerce::subscriptions::plans::{Plan, Price};
use crate::commerce::webhooks::deliveries::{self, Delivery};
use crate::commerce::webhooks::endpoints::Endpoint;
use crate::tenancy::team::invitations;
use crate::tenancy::workspaces::View;
use crate::tenancy::workspaces::keys::ApiKey;
use crate::tenancy::workspaces::memberships::Membership;
use crate::types::error::{Error, Result};
use crate::types::paths::{self, PathPattern};
use crate::types::values::{Id, IdKind, ReceiptId};

const MAX_BY_EMAIL: u16 = 25;

pub fn customers(view: &mut View, query: &str) -> Result<Vec<Customer>> {
    let ids = customers::matching_ids(view, query)?;
    let mut found = Customer::by_ids(view, ids.iter().copied())?;
    Ok(ids.iter().filter_map(|id| found.remove(id)).collect())
}

/// If `query` is an email address, the payments and the unpaid checkouts on which it was given, also by a guest.
pub fn by_buyer_email(view: &mut View, query: &str) -> Result<(Vec<Payment>, Vec<Session>)> {
    let Ok(email) = query.parse() else { return Ok(Default::default()) };
    Ok((payment::by_payer(view, &email, MAX_BY_EMAIL)?, checkout::unpaid_by_buyer(view, &email, MAX_BY_EMAIL)?))
}

/// The dashboard path of the object whose id, number or reference is `query`, if this workspace has it in this mode.
pub fn page_of(view: &mut View, query: &str) -> Result<Option<String>> {
    let by_id = [
        find_by_id(view, query, Customer::get)?.map(|found| paths::CUSTOMER.with(found.id)),
        find_by_id(view, query, Payment::get)?.map(|found| paths::PAYMENT.with(found.id)),
        find_by_id(view, query, Refund::get)?.map(|found| paths::REFUND.with(found.id)),
        find_by_id(view, query, Payout::get)?.map(|found| paths::PAYOUT.with(found.id)),
        find_by_id(view, query, Suspense::get)?.map(|found| paths::SUSPENSE.with(found.id)),
        find_by_id(view, query, FeeInvoice::get)?.map(|found| paths::FEE_INVOICE.with(found.id)),
        find_by_id(view, query, Session::get)?.map(|found| paths::CHECKOUT.with(found.id)),
        find_by_id(view, query, Invoice::get)?.map(|found| paths::INVOICE.with(found.id)),
        find_by_id(view, query, Subscription::get)?.map(|found| paths::SUBSCRIPTION.with(found.id)),
        find_by_id(view, query, Plan::get)?.map(|found| paths::PLAN.with(found.id)),
        find_by_id(view, query, Endpoint::get)?.map(|found| paths::WEBHOOK.with(found.id)),
        find_by_id(view, query, Delivery::get)?.map(|found| paths::DELIVERY.with(found.id)),
        find_by_id(view, query, deliveries::first_of_event)?.map(|found| paths::DELIVERY.with(found)),
        find_by_id(view, query, |view, receipt: ReceiptId| Payment::get(view, receipt.cast()))?
            .map(|found| paths::PAYMENT.with(found.id)),
        find_by_id(view, query, ApiKey::get)?.map(|_| paths::API_KEYS.into()),
        find_by_id(view, query, Price::get)?.map(|found| paths::PLAN.with(found.plan_id)),
        find_by_id(view, query, templates::Template::get)?.map(|found| paths::TEMPLATE.with(found.id)),
        find_by_id(view, query, Membership::of)?.flatten().map(|found| paths::MEMBER.with(found.user_id)),
        find_by_id(view, query, invitations::get)?.map(|_| paths::TEAM.into()),
        query.eq_ignore_ascii_case(view.workspace.id.as_str()).then(|| paths::WORKSPACE_SETTINGS.into()),
    ];
    let upper_case = query.to_ascii_uppercase();
    let by_number = [
        invoices::by_number(view, &upper_case)?.map(|found| paths::INVOICE.with(found)),
        payment::by_receipt_number(view, &upper_case)?.map(|found| paths::PAYMENT.with(found)),
        checkout::by_reference(view, &upper_case)?.map(|found| paths::CHECKOUT.with(found)),
        page_of_order(view, query)?,
    ];
    Ok(by_id.into_iter().chain(by_number).flatten().next())
}

/// The page for a provider's order id: its payment, or its checkout if it is unpaid.
fn page_of_order(view: &mut View, order_id: &str) -> Result<Option<String>> {
    if !order_id.starts_with(view.workspace.id.without_prefix()) {
        return Ok(None);
    } else if let Some(payment) = payment::of_order(view, order_id)? {
        return Ok(Some(paths::PAYMENT.with(payment.id)));
    }
    match Charge::get(view, order_id) {
        Err(Error::NotFound) => Ok(None),
        charge => Ok(Some(paths::CHECKOUT.with(charge?.session_id))),
    }
}

/// Loads an object with `get`. Returns `None` if `text` is not an id of that kind, or there is no such object.
fn find_by_id<K: IdKind, T>(view: &mut View, text: &str, get: fn(&mut View, Id<K>) -> Result<T>) -> Result<Option<T>> {
    match text.to_ascii_lowercase().parse().ok().map(|id| get(view, id)) {
        Some(Err(Error::NotFound)) => Ok(None),
        found => found.transpose(),
    }
}
