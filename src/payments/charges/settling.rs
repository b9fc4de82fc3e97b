use std::sync::Arc;

use chrono::TimeDelta;
use serde_json::Value;

use super::{Charge, State, find};
use crate::{
    error::{Error, Result},
    mail::Letter,
    payments::{checkout, checkout::Session, letter, methods::Method, payment::Means},
    platform::Platform,
    providers,
    providers::Standing,
    team::mailing,
    values::Instant,
    workspaces::{Action, Change, Scope, audit::Entry},
};

/// A provider can settle a payment some time after its page has closed.
const WATCHED_AFTER_EXPIRY: TimeDelta = TimeDelta::days(1);

/// A callback about an order that is not ours is let pass, since a merchant's account can serve other shops too.
pub fn take_callback(platform: &Arc<Platform>, provider: Method, callback: &Value, token_header: &str) -> Result<()> {
    let order_id = callback["order_id"].as_str().or(callback["external_id"].as_str()).unwrap_or_default();
    let (scope, charge) = match find(platform, order_id) {
        Err(Error::NotFound) => return Ok(()),
        found => found?,
    };
    let signed =
        |account| providers::of(account, &platform.config.providers, scope.mode()).sent(callback, token_header);
    let accounts = charge.accounts(&scope)?;
    if charge.provider != provider || !accounts.iter().any(signed) {
        return Err(Error::Forbidden(
            "This callback is not signed by the account that the order was made with.".into(),
        ));
    }
    check(&scope, &charge).map(drop)
}

/// Makes good a lost callback. Returns when to look again: often at first, and hourly in the end.
pub fn poll(platform: &Arc<Platform>, order_id: &str) -> Result<Option<Instant>> {
    let (scope, charge) = find(platform, order_id)?;
    let is_open = check(&scope, &charge)? == State::Open;
    let (now, session) = (platform.now(), Session::get(&mut scope.view()?, charge.session_id)?);
    let wait = ((now - charge.created_at) / 2).clamp(TimeDelta::minutes(1), TimeDelta::hours(1));
    Ok((is_open && now < session.expires_at + WATCHED_AFTER_EXPIRY).then_some(now + wait))
}

/// Asks the provider how the charge stands, and acts on the answer.
pub fn check(scope: &Scope, charge: &Charge) -> Result<State> {
    if charge.provider_ref.is_none() || is_final(charge.state) {
        return Ok(charge.state);
    }
    match charge.standing(scope)? {
        Standing::Unpaid => Ok(charge.state),
        standing => scope.write(Action::RunJob, |change| conclude(change, &charge.id, &standing)),
    }
}

/// A closed charge is not final: money can still turn up for it.
fn is_final(state: State) -> bool {
    matches!(state, State::Paid | State::WrongAmount)
}

fn conclude(change: &mut Change, order_id: &str, standing: &Standing) -> Result<State> {
    let mut charge = Charge::get(change, order_id)?;
    let session = Session::get(change, charge.session_id)?;
    charge.state = match standing {
        _ if is_final(charge.state) => return Ok(charge.state),
        Standing::Paid(paid) if *paid == Some(session.money()) => {
            let means = Means {
                order_id: Some(order_id.into()),
                is_managed: charge.managed_in.is_some(),
                ..charge.provider.into()
            };
            checkout::take_unasked(change, session.id, means).map(|_| State::Paid)?
        }
        Standing::Paid(paid) => {
            let paid = paid.map_or("an unreadable amount".into(), |paid| paid.to_string());
            let deed = format!("was told of {paid} in place of {} for the order {order_id}", session.money());
            change.audit(Entry::in_mode("charge.wrong_amount", session.id, deed))?;
            let letter = wrong_amount_letter(change, &session, order_id, &paid);
            mailing::to_owner(change, session.id.as_str(), letter).map(|()| State::WrongAmount)?
        }
        Standing::Closed | Standing::Unpaid => State::Closed,
    };
    change.cancel_jobs(order_id)?;
    charge.save(change).map(|()| charge.state)
}

fn wrong_amount_letter(change: &Change, session: &Session, order_id: &str, reported: &str) -> Letter {
    letter(change, format!("A provider reports another amount than {} asked for", change.workspace.name))
        .say("No payment has been recorded. Look the order up at the provider.")
        .fact("Asked for", session.money())
        .fact("Reported", reported)
        .fact("Order id", order_id)
}
