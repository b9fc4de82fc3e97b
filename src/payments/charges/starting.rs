use chrono::TimeDelta;
use diesel::prelude::*;

use super::{Charge, State};
use crate::{
    error::{Error, Result},
    jobs::Job,
    payments::{
        checkout::{self, Session},
        methods::{Method, Route},
    },
    providers::{self, Order, Started},
    store::schema::provider_charges,
    values::{SessionId, random_token},
    workspaces::{Action, Change, Scope, audit::Entry, in_mode},
};

const MOST_CHARGES: usize = 30;
/// Providers refuse a very short time to pay.
const FEWEST_MINUTES: i64 = 15;

/// Returns the provider's page for the buyer, trying each provider in turn. Everyone who asks gets the same page, and
/// a page whose answer never reached us is never shown, so neither a repeat nor a timeout can charge twice.
pub fn start(scope: &Scope, id: SessionId, email: &str) -> Result<String> {
    let scope = &scope.clone().acting_once(None);
    let (session, routes, page): (Session, Vec<Route>, _) = scope.write(Action::Pay, |change| {
        let (session, routes) = checkout::begin_paying(change, id, email, |options| {
            Some(options.providers).filter(|routes| !routes.is_empty())
        })?;
        session.note_buyer(change)?;
        Ok((session, routes, open_page(change, id)?))
    })?;
    if let Some(page) = page {
        return Ok(page);
    }
    for route in &routes {
        let order_id = scope.write(Action::Pay, |change| add(change, id, route))?;
        match ask(scope, &session, route, &order_id)? {
            Ok(started) => return scope.write(Action::Pay, |change| publish(change, &order_id, started)),
            Err(fault) => scope.write(Action::Pay, |change| {
                let deed = format!(
                    "could not be sent to {} to pay {}: {fault}",
                    Method::of(&route.account).label(),
                    session.money()
                );
                change.audit(Entry::in_mode("charge.failed", id, deed))
            })?,
        }
    }
    Err(Error::Unavailable(
        "The payment provider cannot be reached just now. Nothing was charged. Try again in a moment.".into(),
    ))
}

fn of_session(change: &mut Change, id: SessionId) -> Result<Vec<Charge>> {
    Ok(in_mode!(change, provider_charges)
        .filter(provider_charges::session_id.eq(id))
        .select(Charge::as_select())
        .load(change.db())?)
}

fn open_page(change: &mut Change, id: SessionId) -> Result<Option<String>> {
    Ok(of_session(change, id)?
        .into_iter()
        .filter(|charge| charge.state == State::Open)
        .find_map(|charge| charge.pay_url))
}

fn add(change: &mut Change, session_id: SessionId, route: &Route) -> Result<String> {
    if of_session(change, session_id)?.len() >= MOST_CHARGES {
        return Err(Error::conflict("This checkout has been tried too many times. Ask the business for a new link."));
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
    };
    charge.insert(change).map(|()| charge.id)
}

fn ask(scope: &Scope, session: &Session, route: &Route, order_id: &str) -> Result<Result<Started, providers::Fault>> {
    let (platform, customer) = (scope.platform(), session.customer(&mut scope.view()?)?);
    let order = Order {
        id: order_id,
        money: session.money(),
        description: session.title(),
        channels: &session.methods,
        email: session.buyer_email.as_ref().or(customer.as_ref().and_then(|customer| customer.email.as_ref())),
        minutes_to_pay: (session.expires_at - platform.now()).num_minutes().max(FEWEST_MINUTES),
        return_url: platform.config.url(&format!("/return/{order_id}")),
        callback_url: platform.config.url(&format!("/callbacks/{}", Method::of(&route.account))),
    };
    Ok(providers::of(&route.account, &platform.config.providers, scope.mode()).start(&order))
}

fn publish(change: &mut Change, order_id: &str, started: Started) -> Result<String> {
    let charge = Charge::get(change, order_id)?;
    // The session may have been paid or cancelled, or another request may have got its page first.
    let (session, ()) = checkout::begin_paying(change, charge.session_id, "", |_| Some(()))?;
    if let Some(page) = open_page(change, session.id)? {
        return Ok(page);
    }
    Charge { provider_ref: Some(started.reference), pay_url: Some(started.pay_url.clone()), ..charge.clone() }
        .save(change)?;
    change.schedule(&Job::PollCharge { order_id: order_id.into() }, order_id, change.now + TimeDelta::minutes(1))?;
    change.audit(Entry::in_mode(
        "charge.started",
        session.id,
        format!("went to {} to pay {}", charge.provider.label(), session.money()),
    ))?;
    Ok(started.pay_url)
}
