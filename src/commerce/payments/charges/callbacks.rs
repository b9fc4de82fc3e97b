//! Receives a provider's callback: finds its order, and verifies its sender.

use std::sync::Arc;

use diesel::prelude::*;
use serde_json::Value;

use super::confirm::{self, Outcome};
use super::lookup::CandidateAccount;
use super::{Charge, find, unmatched};
use crate::commerce::gateways::Callback;
use crate::commerce::payments::methods::Method;
use crate::infra::db::OrNotFound;
use crate::infra::db::schema::provider_charges;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::Scope;
use crate::types::error::{Error, Result};
use crate::types::values::Region;

/// Handles a callback. A callback about an unknown order is acknowledged, since a merchant's account can serve other
/// shops too. If the payment cannot be confirmed, this fails, so that the provider sends the callback again.
pub fn handle_callback(platform: &Arc<Platform>, provider: Method, body: &Value, token_header: &str) -> Result<()> {
    let callback = if provider == Method::Midtrans { Callback::FROM_MIDTRANS } else { Callback::FROM_XENDIT }(body);
    let (scope, charge) = match find_charge(platform, &callback) {
        Err(Error::NotFound) => return unmatched::add_if_ours(platform, provider, &callback, body, token_header),
        found => found?,
    };
    if scope.workspace().is_being_purged() {
        return unmatched::add_if_ours(platform, provider, &callback, body, token_header);
    }
    let is_signed = |candidate: &CandidateAccount| candidate.gateway(&scope).is_authentic(body, token_header);
    if charge.provider != provider || !charge.candidate_accounts(&scope)?.iter().any(is_signed) {
        return Err(Error::Forbidden(english!(
            "This callback is not signed by the account that the order was made with."
        )));
    }
    let outcome = confirm::look_up(&scope, &charge, &callback);
    if !callback.says_paid {
        return outcome.map(drop);
    }
    match outcome {
        Ok(Outcome::Recorded) => Ok(()),
        Ok(Outcome::Unrecordable) => confirm::escalate(&scope, &charge, &callback),
        outcome => {
            confirm::schedule_confirmation(&scope, &charge, callback)?;
            // An unconfirmed first payment fails, so that the callback is sent again. An unconfirmed second payment is
            // acknowledged, since it may be forged: Midtrans does not sign the transaction id.
            if outcome.is_ok() && !charge.was_paid() {
                return Err(Error::Unavailable(english!("{} does not confirm this payment yet.", provider.label())));
            }
            outcome.map(drop)
        }
    }
}

/// Finds the callback's charge by its order id, or failing that by the provider's payment id, in any region.
fn find_charge(platform: &Arc<Platform>, callback: &Callback) -> Result<(Scope, Charge)> {
    let mut found = find(platform, &callback.order_id);
    for &region in Region::ALL {
        if matches!(found, Err(Error::NotFound)) && !callback.payment_refs.is_empty() {
            let matching = provider_charges::table.filter(provider_charges::payment_ref.eq_any(&callback.payment_refs));
            let order_id =
                matching.select(provider_charges::id).first::<String>(&mut *platform.store.region(region).reader()?);
            found = order_id.or_not_found().and_then(|order_id| find(platform, &order_id));
        }
    }
    found
}
