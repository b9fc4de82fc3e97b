//! The operator's list of callbacks about money that is in no ledger: those that match no order, as after a purge or a
//! restore, and those that the provider does not confirm.

use std::sync::Arc;

use diesel::prelude::*;
use serde_json::Value;

use super::parse_order_id;
use crate::commerce::gateways::{self, Callback};
use crate::commerce::payments::methods::{self, Method};
use crate::infra::config::ProviderAccount;
use crate::infra::db::schema::unmatched_callbacks as table;
use crate::infra::db::{filter_by, unless_duplicate};
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::{Scope, slugs};
use crate::types::error::{Error, Result};
use crate::types::values::{Currency, Mode, Money, Region, UnmatchedCallbackId, WorkspaceId, hash_token};

const MAX_ORDER_ID_LENGTH: usize = 100;

#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = table)]
pub struct UnmatchedCallback {
    pub id: UnmatchedCallbackId,
    /// Our order id, or the provider's id for the payment if the callback has no other.
    pub order_id: String,
    /// The provider's name for the event.
    pub status: String,
    amount: Option<i64>,
    currency: Option<Currency>,
    pub(super) page_ref: Option<String>,
    pub(super) transaction_id: Option<String>,
    /// A hash of the body, or of the order and transaction ids, so that a repeated callback is listed once.
    fingerprint: String,
}

impl UnmatchedCallback {
    pub fn money(&self) -> Option<Money> {
        Some(self.currency?.of(self.amount?))
    }

    pub fn workspace(&self) -> Option<WorkspaceId> {
        parse_order_id(&self.order_id).map(|(workspace, _)| workspace)
    }
}

/// Adds a signed callback that matches no charge to the operator's list. From the operator's account, any callback
/// about money is added. From a merchant's, which can serve other shops too, only a live payment with one of our order
/// ids is.
pub(super) fn add_if_ours(
    platform: &Arc<Platform>,
    provider: Method,
    callback: &Callback,
    body: &Value,
    token_header: &str,
) -> Result<()> {
    let settings = &platform.config.providers;
    let has_signed = |account: &ProviderAccount| {
        Method::of(account) == provider
            && gateways::for_account(account, settings, Mode::Live).is_authentic(body, token_header)
    };
    let ours = parse_order_id(&callback.order_id);
    let home = ours.map(|(workspace, _)| slugs::region_of(platform, workspace)).transpose()?.flatten();
    // Both regions may share one account, so the workspace's own region is tried first.
    let mut region =
        home.iter().chain(Region::ALL).copied().find(|region| settings.managed(*region).is_some_and(has_signed));
    if let (None, Some(home), Some((workspace, Mode::Live)), true) = (region, home, ours, callback.says_paid) {
        let routes = match Scope::of_system(platform, home, workspace) {
            Err(Error::NotFound) => Vec::new(),
            scope => methods::routes(&mut scope?.in_mode(Mode::Live).view()?)?,
        };
        region = routes.iter().any(|route| has_signed(&route.account)).then_some(home);
    }
    region.map_or(Ok(()), |region| insert(platform, region, callback, hash_token(body.to_string())).map(drop))
}

/// Adds an unconfirmed live payment of a known order to the operator's list. Returns whether it is new there.
pub(super) fn add_unconfirmed(scope: &Scope, callback: &Callback) -> Result<bool> {
    Ok(scope.mode() == Mode::Live
        && insert(scope.platform(), scope.workspace().region, callback, fingerprint_of_payment(callback))?)
}

pub(super) fn resolve_confirmed(scope: &Scope, callback: &Callback) -> Result<()> {
    let listed = unresolved(scope.platform(), Some(&callback.order_id))?;
    for entry in listed.iter().filter(|entry| entry.fingerprint == fingerprint_of_payment(callback)) {
        resolve(scope.platform(), entry.id, "The provider has confirmed it, and it is recorded.")?;
    }
    Ok(())
}

fn fingerprint_of_payment(callback: &Callback) -> String {
    hash_token(format!("{} {}", callback.order_id, callback.transaction_id.as_deref().unwrap_or_default()))
}

/// Adds the callback to the list, and returns whether it is new.
fn insert(platform: &Platform, region: Region, callback: &Callback, fingerprint: String) -> Result<bool> {
    let Some(status) = callback.money_event.clone() else { return Ok(false) };
    let is_ours = parse_order_id(&callback.order_id).is_some();
    let named = callback.payment_refs.first().filter(|_| !is_ours).unwrap_or(&callback.order_id);
    let row = UnmatchedCallback {
        id: UnmatchedCallbackId::new(platform.now()),
        order_id: named.chars().filter(|character| !character.is_control()).take(MAX_ORDER_ID_LENGTH).collect(),
        status,
        amount: callback.money.map(|money| money.minor),
        currency: callback.money.map(|money| money.currency),
        page_ref: callback.page_ref.clone(),
        transaction_id: callback.transaction_id.clone(),
        fingerprint,
    };
    let insert = diesel::insert_into(table::table).values(&row);
    Ok(unless_duplicate(insert.execute(&mut *platform.store.region(region).writer()?))?.is_some())
}

/// The unresolved callbacks of one order, or of all orders, oldest first in each region.
pub fn unresolved(platform: &Platform, order_id: Option<&str>) -> Result<Vec<UnmatchedCallback>> {
    let mut all = Vec::new();
    for &region in Region::ALL {
        let open = table::table.filter(table::resolution.is_null()).order(table::id).into_boxed();
        let open = filter_by!(open, table::order_id = order_id);
        all.extend(open.select(UnmatchedCallback::as_select()).load(&mut *platform.store.region(region).reader()?)?);
    }
    Ok(all)
}

/// Resolves an entry, and returns whether it was on the list.
pub fn resolve(platform: &Platform, id: UnmatchedCallbackId, resolution: &str) -> Result<bool> {
    let mut changed = 0;
    for &region in Region::ALL {
        let update = diesel::update(table::table.find(id).filter(table::resolution.is_null()));
        changed +=
            update.set(table::resolution.eq(resolution)).execute(&mut *platform.store.region(region).writer()?)?;
    }
    Ok(changed > 0)
}
