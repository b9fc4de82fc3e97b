use std::sync::Arc;

use diesel::prelude::*;
use serde_json::Value;

use super::{Charge, State, asking::Candidate, find, settling::check, unmatched};
use crate::{
    error::{Error, Result},
    payments::methods::Method,
    platform::Platform,
    providers::Callback,
    store::schema::provider_charges,
    values::Region,
    workspaces::{Action, Scope},
};

/// A callback about an order that is not ours is acknowledged, since a merchant's account can serve other shops too.
/// One that cannot be confirmed fails, so that the provider sends it again.
pub fn take_callback(platform: &Arc<Platform>, provider: Method, body: &Value, token_header: &str) -> Result<()> {
    let callback = if provider == Method::Midtrans { Callback::FROM_MIDTRANS } else { Callback::FROM_XENDIT }(body);
    let (scope, mut charge) = match locate(platform, &callback) {
        Err(Error::NotFound) => return unmatched::keep_if_managed(platform, provider, &callback, body, token_header),
        found => found?,
    };
    if scope.workspace().is_being_purged() {
        return unmatched::keep_if_managed(platform, provider, &callback, body, token_header);
    }
    let is_signed = |candidate: &Candidate| candidate.provider(&scope).sent(body, token_header);
    if charge.provider != provider || !charge.candidates(&scope)?.iter().any(is_signed) {
        return Err(Error::Forbidden(english!(
            "This callback is not signed by the account that the order was made with."
        )));
    }
    let is_better = !charge.was_paid() && (callback.says_paid || charge.payment_ref.is_none());
    if let Some(id) = callback.transaction_id.filter(|id| is_better && charge.payment_ref.as_ref() != Some(id)) {
        charge = keep_id(&scope, &charge.id, id)?;
    }
    match check(&scope, &charge)? {
        State::Open | State::Closed if callback.says_paid => {
            Err(Error::Unavailable(english!("{} does not confirm this payment yet.", provider.label())))
        }
        _ => Ok(()),
    }
}

fn locate(platform: &Arc<Platform>, callback: &Callback) -> Result<(Scope, Charge)> {
    let mut found = find(platform, &callback.order_id);
    for &region in Region::ALL {
        if matches!(found, Err(Error::NotFound)) && !callback.payment_refs.is_empty() {
            let named = provider_charges::table.filter(provider_charges::payment_ref.eq_any(&callback.payment_refs));
            let order_id =
                named.select(provider_charges::id).first::<String>(&mut *platform.store.region(region).reader()?);
            found = order_id.map_err(Error::from).and_then(|order_id| find(platform, &order_id));
        }
    }
    found
}

/// Once it is paid its id is fixed, or a late callback about an earlier, denied attempt would pass for a reversal.
fn keep_id(scope: &Scope, order_id: &str, transaction_id: String) -> Result<Charge> {
    scope.write(Action::RunJob, |change| {
        let charge = Charge::get(change, order_id)?;
        if charge.was_paid() { Ok(()) } else { Charge { payment_ref: Some(transaction_id), ..charge }.save(change) }
    })?;
    Charge::get(&mut scope.view()?, order_id)
}
