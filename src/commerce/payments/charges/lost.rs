//! Records a payment whose order is missing because it was created after the backup that was restored. The order id
//! identifies the workspace and the provider confirms the amount, so nothing depends on what the Owner claims.

use diesel::prelude::*;

use super::confirm::{self, Outcome};
use super::{Charge, State, parse_order_id, status, unmatched};
use crate::commerce::gateways::{self, Callback, GatewayError, OrderStatus, Paid, PlacedOrder};
use crate::commerce::payments::methods::{self, Method, Route};
use crate::commerce::payments::{checkout, invoices};
use crate::infra::db::schema::provider_charges;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Scope, in_mode};
use crate::types::error::{Error, Result};
use crate::types::values::{Mode, Region, SessionId};

pub struct LostPayment<'a> {
    pub order_id: &'a str,
    /// The provider's own id, or blank. It is needed where our order id cannot find the payment: a Xendit session or
    /// late payment, DANA at Midtrans, or a second payment of the order.
    pub provider_ref: &'a str,
    /// The number of the open invoice that was paid, or blank.
    pub invoice_number: &'a str,
}

struct PaidOrder {
    route: Route,
    /// The provider's id for the payment page. It is empty if unknown.
    page_ref: String,
    paid: Paid,
}

/// Records the payment, and returns the mode and id of its checkout.
pub fn record_lost(scope: &Scope, input: &LostPayment) -> Result<(Mode, SessionId)> {
    scope.require(Action::Recover)?;
    let order_id = input.order_id.trim();
    let (_, mode) =
        parse_order_id(order_id).filter(|(workspace, _)| *workspace == scope.workspace().id).ok_or_else(|| {
            Error::invalid(
                "order_id",
                t!("This is not an order ID of this workspace. Copy it from your provider's dashboard."),
            )
        })?;
    if !input.provider_ref.trim().bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-') {
        return Err(Error::invalid("provider_ref", t!("This ID has only letters, digits and hyphens.")));
    }
    let scope = &scope.in_mode(mode);
    let known = Charge::get(&mut scope.view()?, order_id);
    let charge = match known {
        Err(Error::NotFound) => add_charge(scope, order_id, input)?,
        known => known?,
    };
    if !matches!(status::refresh(&scope.as_system(), &charge)?, State::Paid | State::InSuspense) {
        return Err(not_paid_error());
    }
    // The buyer may have paid the order twice, and only the provider's id finds the second payment.
    if !input.provider_ref.trim().is_empty() {
        record_payment(scope, order_id, input.provider_ref.trim())?;
    }
    for callback in unmatched::unresolved(scope.platform(), Some(order_id))? {
        if callback.transaction_id.map_or(Ok(true), |id| record_payment(scope, order_id, &id))? {
            unmatched::resolve(scope.platform(), callback.id, "The Owner recorded the payment.")?;
        }
    }
    Ok((mode, charge.session_id))
}

/// Looks up the order's payment with that transaction id, and returns whether it is now recorded.
fn record_payment(scope: &Scope, order_id: &str, transaction_id: &str) -> Result<bool> {
    let charge = Charge::get(&mut scope.view()?, order_id)?;
    let synthetic_callback = Callback {
        order_id: order_id.into(),
        transaction_id: Some(transaction_id.into()),
        says_paid: true,
        ..Callback::default()
    };
    Ok(matches!(confirm::look_up(&scope.as_system(), &charge, &synthetic_callback)?, Outcome::Recorded))
}

/// Recreates the lost order's checkout and charge from what the provider reports, and records its payment.
fn add_charge(scope: &Scope, order_id: &str, input: &LostPayment) -> Result<Charge> {
    let PaidOrder { route, page_ref, paid } = find_paid_order(scope, order_id, input.provider_ref.trim())?;
    scope.write(Action::Recover, |change| {
        let same_order = in_mode!(change, provider_charges).filter(provider_charges::id.eq(order_id));
        if same_order.count().get_result::<i64>(change.db())? > 0 {
            return Ok(());
        }
        let invoice = match input.invoice_number.trim() {
            "" => None,
            number => Some(
                invoices::by_number(change, number)?
                    .ok_or_else(|| Error::invalid("invoice_number", t!("No invoice has this number.")))?,
            ),
        };
        let session = checkout::for_lost_order(change, paid.money, invoice)?;
        let mut charge = Charge {
            id: order_id.into(),
            session_id: session.id,
            provider: Method::of(&route.account),
            managed_in: route.managed_in,
            sealed_account: change.platform.key.encrypt(&route.account)?,
            state: State::Open,
            provider_ref: Some(page_ref),
            pay_url: None,
            created_at: change.now,
            payment_ref: None,
            closes_at: Some(change.now),
            transaction_id: None,
        };
        charge.insert(change)?;
        let message = audit_msg!("{actor} recorded the order {order_id}, which a restored backup had lost.", order_id);
        change.audit(Entry::in_mode(AuditAction::ChargeRecovered, session.id, message))?;
        status::record_paid(change, &mut charge, &paid)?;
        charge.save(change)
    })?;
    Charge::get(&mut scope.view()?, order_id)
}

/// Asks each provider account in turn, and returns the first answer that shows the order as paid.
fn find_paid_order(scope: &Scope, order_id: &str, provider_ref: &str) -> Result<PaidOrder> {
    let providers = &scope.platform().config.providers;
    let callbacks = unmatched::unresolved(scope.platform(), Some(order_id))?;
    let given_ref = Some(provider_ref.to_owned()).filter(|given| !given.is_empty());
    let known_ref = given_ref.clone().or_else(|| callbacks.iter().find_map(|callback| callback.page_ref.clone()));
    let transaction_id =
        given_ref.as_deref().or_else(|| callbacks.iter().rev().find_map(|callback| callback.transaction_id.as_deref()));
    let mut failure = not_paid_error();
    for route in routes_to_try(scope)? {
        let gateway = gateways::for_account(&route.account, providers, scope.mode());
        let answer = gateway.find_page(order_id).and_then(|found| {
            let page_ref = found.or_else(|| known_ref.clone()).unwrap_or_default();
            let order = PlacedOrder {
                id: order_id,
                reference: &page_ref,
                payment_ref: None,
                transaction_id,
                is_second_payment: false,
                was_paid: false,
            };
            gateway.status(order).map(|status| (page_ref.clone(), status))
        });
        drop(gateway);
        match answer {
            Ok((page_ref, OrderStatus::Paid(paid))) => return Ok(PaidOrder { route, page_ref, paid: *paid }),
            Ok((page_ref, _)) if page_ref.is_empty() && Method::of(&route.account) == Method::Xendit => {
                failure = Error::invalid(
                    "provider_ref",
                    t!("The order was not found. If it was paid through Xendit, enter its session ID too."),
                );
            }
            Ok(_) | Err(GatewayError::Key(_)) => {}
            Err(error) => {
                failure = Error::Unavailable(t!(
                    "{provider} gave no status: {fault}",
                    provider = Method::of(&route.account).label(),
                    fault = error
                ));
            }
        }
    }
    Err(failure)
}

/// The workspace's own accounts, then the operator's. The workspace may have turned on managed payments after the
/// backup was made.
fn routes_to_try(scope: &Scope) -> Result<Vec<Route>> {
    let mut routes = methods::routes(&mut scope.view()?)?;
    routes.retain(|route| route.managed_in.is_none());
    let home: Region = scope.workspace().region;
    for region in [home, home.other()].into_iter().filter(|_| scope.mode() == Mode::Live) {
        let account = scope.platform().config.providers.managed(region).cloned();
        routes.extend(account.map(|account| Route { account, managed_in: Some(region), key_problem: None }));
    }
    Ok(routes)
}

fn not_paid_error() -> Error {
    Error::invalid("order_id", t!("None of this workspace's payment providers shows this order as paid."))
}
