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
use crate::types::values::{Id, IdKind, ReceiptId};

pub fn customers(view: &mut View, query: &str) -> Result<Vec<Customer>> {
    let ids = customers::matching_ids(view, query)?;
    let mut found = Customer::by_ids(view, ids.iter().copied())?;
    Ok(ids.iter().filter_map(|id| found.remove(id)).collect())
}

/// The dashboard path of the object whose id, number or reference is `query`, if this workspace has it in this mode.
pub fn page_of(view: &mut View, query: &str) -> Result<Option<String>> {
    let by_id = [
        find_by_id(view, query, Customer::get)?.map(|found| format!("customers/{}", found.id)),
        find_by_id(view, query, Payment::get)?.map(|found| format!("payments/{}", found.id)),
        find_by_id(view, query, Refund::get)?.map(|found| format!("refunds/{}", found.id)),
        find_by_id(view, query, Payout::get)?.map(|found| format!("payouts/{}", found.id)),
        find_by_id(view, query, Suspense::get)?.map(|found| format!("suspense/{}", found.id)),
        find_by_id(view, query, FeeInvoice::get)?.map(|found| format!("settings/billing/invoices/{}", found.id)),
        find_by_id(view, query, Session::get)?.map(|found| format!("checkout-sessions/{}", found.id)),
        find_by_id(view, query, Invoice::get)?.map(|found| format!("invoices/{}", found.id)),
        find_by_id(view, query, Subscription::get)?.map(|found| format!("subscriptions/{}", found.id)),
        find_by_id(view, query, Plan::get)?.map(|found| format!("plans/{}", found.id)),
        find_by_id(view, query, Endpoint::get)?.map(|found| format!("webhooks/{}", found.id)),
        find_by_id(view, query, Delivery::get)?.map(|found| format!("webhooks/deliveries/{}", found.id)),
        find_by_id(view, query, deliveries::first_of_event)?.map(|found| format!("webhooks/deliveries/{found}")),
        find_by_id(view, query, |view, receipt: ReceiptId| Payment::get(view, receipt.cast()))?
            .map(|found| format!("payments/{}", found.id)),
        find_by_id(view, query, ApiKey::get)?.map(|_| "settings/api-keys".into()),
        find_by_id(view, query, Price::get)?.map(|found| format!("plans/{}", found.plan_id)),
        find_by_id(view, query, templates::Template::get)?.map(|found| format!("settings/templates/{}", found.id)),
        find_by_id(view, query, Membership::of)?.flatten().map(|found| format!("team/members/{}", found.user_id)),
        find_by_id(view, query, invitations::get)?.map(|_| "team".into()),
        query.eq_ignore_ascii_case(view.workspace.id.as_str()).then(|| "settings/workspace".into()),
    ];
    let upper_case = query.to_ascii_uppercase();
    let by_number = [
        invoices::by_number(view, &upper_case)?.map(|found| format!("invoices/{found}")),
        payment::by_receipt_number(view, &upper_case)?.map(|found| format!("payments/{found}")),
        checkout::by_reference(view, &upper_case)?.map(|found| format!("checkout-sessions/{found}")),
        page_of_order(view, query)?,
    ];
    Ok(by_id.into_iter().chain(by_number).flatten().next())
}

/// The page for a provider's order id: its payment, or its checkout if it is unpaid.
fn page_of_order(view: &mut View, order_id: &str) -> Result<Option<String>> {
    if !order_id.starts_with(view.workspace.id.without_prefix()) {
        return Ok(None);
    } else if let Some(payment) = payment::of_order(view, order_id)? {
        return Ok(Some(format!("payments/{}", payment.id)));
    }
    match Charge::get(view, order_id) {
        Err(Error::NotFound) => Ok(None),
        charge => Ok(Some(format!("checkout-sessions/{}", charge?.session_id))),
    }
}

/// Loads an object with `get`. Returns `None` if `text` is not an id of that kind, or there is no such object.
fn find_by_id<K: IdKind, T>(view: &mut View, text: &str, get: fn(&mut View, Id<K>) -> Result<T>) -> Result<Option<T>> {
    match text.to_ascii_lowercase().parse().ok().map(|id| get(view, id)) {
        Some(Err(Error::NotFound)) => Ok(None),
        found => found.transpose(),
    }
}
