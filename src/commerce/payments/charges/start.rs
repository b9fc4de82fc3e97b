//! Starts a charge by creating a payment page at a provider.

use chrono::TimeDelta;

use super::{Charge, State, of_session};
use crate::commerce::gateways::channels::MAX_PAGE_LIFETIME;
use crate::commerce::gateways::{self, Order, PaymentPage};
use crate::commerce::payments::checkout::{self, Session};
use crate::commerce::payments::methods::{self, Method, Route};
use crate::infra::jobs::Job;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope};
use crate::types::error::{Error, Result};
use crate::types::i18n::Language;
use crate::types::paths::{self, PathPattern};
use crate::types::values::{SessionId, Timestamp, random_token};

/// The most attempts to pay one checkout through a provider.
const MAX_CHARGES: usize = 30;
/// Providers reject a very short expiry.
const MIN_PAGE_LIFETIME: TimeDelta = TimeDelta::minutes(15);

/// Returns the URL of a payment page, trying each provider in turn. Repeated calls get the same page, and a page whose
/// response was lost is never shown, so neither a repeat nor a timeout can charge twice.
pub fn start(scope: &Scope, id: SessionId, email: &str, language: Language) -> Result<String> {
    // Starting a charge takes several writes. With an idempotency key, the later writes would replay the first's
    // result.
    let scope = &scope.clone().with_idempotency_key(None);
    let (session, routes, page_url): (Session, Vec<Route>, _) = scope.write(Action::Pay, |change| {
        let (session, routes) = checkout::begin_paying(change, id, email, |options| {
            Some(options.providers).filter(|routes| !routes.is_empty())
        })?;
        session.save_buyer_email(change)?;
        Ok((session, routes, reusable_page_url(change, id)?))
    })?;
    if let Some(page_url) = page_url {
        return Ok(page_url);
    }
    for route in &routes {
        let (order_id, page_window) = scope.write(Action::Pay, |change| insert_charge(change, &session, route))?;
        let result = create_page(scope, &session, route, &order_id, page_window, language)?;
        methods::record_key_status(scope, route, result.as_ref().err())?;
        match result {
            Ok(created) => {
                let page_url = scope.write(Action::Pay, |change| store_page(change, &order_id, created))?;
                // There is no URL if the provider account was replaced meanwhile, so the charge starts again.
                return page_url.map_or_else(|| start(scope, id, email, language), Ok);
            }
            Err(error) => scope.write(Action::Pay, |change| {
                let message = audit_msg!(
                    "{actor} could not be sent to {provider} to pay {amount}: {fault}.",
                    provider = Method::of(&route.account).label(),
                    amount = session.money(),
                    fault = error
                );
                change.audit(Entry::in_mode(AuditAction::ChargeFailed, id, message))
            })?,
        }
    }
    Err(Error::Unavailable(t!(
        "The payment provider cannot be reached right now. Nothing was charged. Try again in a moment."
    )))
}

/// The URL of a payment page for this checkout that is still open, at an account that the workspace still uses.
fn reusable_page_url(change: &mut Change, id: SessionId) -> Result<Option<String>> {
    for charge in of_session(change, id)? {
        let is_open = charge.state == State::Open && charge.closes_at.is_none_or(|closes_at| change.now < closes_at);
        if is_open && charge.pay_url.is_some() && charge.uses_current_account(change)? {
            return Ok(charge.pay_url);
        }
    }
    Ok(None)
}

/// Inserts a charge. Returns its order id, and when its page opens and closes.
fn insert_charge(change: &mut Change, session: &Session, route: &Route) -> Result<(String, [Timestamp; 2])> {
    let session_id = session.id;
    let channels = route.channels_for_amount(change, session.money(), &session.methods);
    let max_lifetime = channels.iter().map(|channel| channel.max_page_lifetime).min().unwrap_or(MAX_PAGE_LIFETIME);
    let closes_at = change.now + (session.expires_at - change.now).clamp(MIN_PAGE_LIFETIME, max_lifetime);
    if of_session(change, session_id)?.len() >= MAX_CHARGES {
        return Err(Error::conflict(t!(
            "This checkout has been tried too many times. Ask the business for a new link."
        )));
    }
    let charge = Charge {
        id: format!("{}-{}-{}", change.workspace.id.without_prefix(), change.mode, &random_token()[..16]),
        session_id,
        provider: Method::of(&route.account),
        managed_in: route.managed_in,
        sealed_account: change.platform.key.encrypt(&route.account)?,
        state: State::Open,
        provider_ref: None,
        pay_url: None,
        created_at: change.now,
        payment_ref: None,
        closes_at: Some(closes_at),
        transaction_id: None,
    };
    charge.insert(change).map(|()| (charge.id, [change.now, closes_at]))
}

fn create_page(
    scope: &Scope,
    session: &Session,
    route: &Route,
    order_id: &str,
    [opens_at, closes_at]: [Timestamp; 2],
    language: Language,
) -> Result<Result<PaymentPage, gateways::GatewayError>> {
    let platform = scope.platform();
    let mut view = scope.view()?;
    let customer = session.customer(&mut view)?;
    let channels = if session.methods.is_empty() {
        Vec::new()
    } else {
        route.channels_for_amount(&view, session.money(), &session.methods)
    };
    drop(view);
    let order = Order {
        id: order_id,
        money: session.money(),
        description: &scope.workspace().language.translate(session.title()),
        channels: &channels,
        language,
        email: session.buyer_email.as_ref().or(customer.as_ref().and_then(|customer| customer.email.as_ref())),
        region: scope.workspace().region,
        opens_at,
        closes_at,
        return_url: platform.config.url(&paths::BUYER_RETURN.with(order_id)),
        callback_url: platform.config.url(&paths::GATEWAY_CALLBACK.with(Method::of(&route.account))),
    };
    Ok(gateways::for_account(&route.account, &platform.config.providers, scope.mode()).start(&order))
}

/// Stores the payment page, and returns the URL to send the buyer to. `None` if the provider account was replaced
/// meanwhile.
fn store_page(change: &mut Change, order_id: &str, created: PaymentPage) -> Result<Option<String>> {
    let charge = Charge::get(change, order_id)?;
    // The checkout may have been paid or cancelled, or another request may have stored its page first.
    let (session, ()) = checkout::begin_paying(change, charge.session_id, "", |_| Some(()))?;
    let existing_url = reusable_page_url(change, session.id)?;
    if existing_url.is_some() || !charge.uses_current_account(change)? {
        return Ok(existing_url);
    }
    Charge { provider_ref: Some(created.reference), pay_url: Some(created.pay_url.clone()), ..charge.clone() }
        .save(change)?;
    change.schedule(&Job::PollCharge { order_id: order_id.into() }, order_id, change.now + TimeDelta::minutes(1))?;
    change.audit(Entry::in_mode(
        AuditAction::ChargeStarted,
        session.id,
        audit_msg!(
            "{actor} went to {provider} to pay {amount}.",
            provider = charge.provider.label(),
            amount = session.money()
        ),
    ))?;
    Ok(Some(created.pay_url))
}
