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
    /// The provider's id for the payment page.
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

/// Adds a signed callback that matches no charge to the operator's list. If the operator's account signed it, any
/// callback about money is added. A merchant's account can serve other shops too, so its callback is added only if it
/// reports a live payment with one of our order ids.
pub(super) fn add_if_ours(
    platform: &Arc<Platform>,
    provider: Method,
    callback: &Callback,
    body: &Value,
    token_header: &str,
) -> Result<()> {
    let providers = &platform.config.providers;
    let is_signed_by = |account: &ProviderAccount| {
        Method::of(account) == provider
            && gateways::for_account(account, providers, Mode::Live).is_authentic(body, token_header)
    };
    let parsed_order_id = parse_order_id(&callback.order_id);
    let home_region =
        parsed_order_id.map(|(workspace, _)| slugs::region_of(platform, workspace)).transpose()?.flatten();
    // Both regions may share one account, so the workspace's own region is tried first.
    let mut region = home_region
        .iter()
        .chain(Region::ALL)
        .copied()
        .find(|region| providers.managed(*region).is_some_and(is_signed_by));
    if let (None, Some(home_region), Some((workspace, Mode::Live)), true) =
        (region, home_region, parsed_order_id, callback.says_paid)
    {
        let routes = match Scope::of_system(platform, home_region, workspace) {
            Err(Error::NotFound) => Vec::new(),
            scope => methods::routes(&mut scope?.in_mode(Mode::Live).view()?)?,
        };
        region = routes.iter().any(|route| is_signed_by(&route.account)).then_some(home_region);
    }
    region.map_or(Ok(()), |region| insert(platform, region, callback, hash_token(body.to_string())).map(drop))
}

/// Adds an unconfirmed live payment of a known order to the operator's list. Returns whether it is new there.
pub(super) fn add_unconfirmed(scope: &Scope, callback: &Callback) -> Result<bool> {
    Ok(scope.mode() == Mode::Live
        && insert(scope.platform(), scope.workspace().region, callback, fingerprint_of_payment(callback))?)
}

/// Resolves the entry that [`add_unconfirmed`] made for this callback, once its payment has been recorded.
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

/// Adds the callback to the list, and returns whether it was added. A repeat, or a callback not about money, is
/// skipped.
fn insert(platform: &Platform, region: Region, callback: &Callback, fingerprint: String) -> Result<bool> {
    let Some(status) = callback.money_event.clone() else { return Ok(false) };
    let has_our_order_id = parse_order_id(&callback.order_id).is_some();
    let listed_id = callback.payment_refs.first().filter(|_| !has_our_order_id).unwrap_or(&callback.order_id);
    let row = UnmatchedCallback {
        id: UnmatchedCallbackId::new(platform.now()),
        order_id: listed_id.chars().filter(|character| !character.is_control()).take(MAX_ORDER_ID_LENGTH).collect(),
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
    let mut rows_updated = 0;
    for &region in Region::ALL {
        let update = diesel::update(table::table.find(id).filter(table::resolution.is_null()));
        rows_updated +=
            update.set(table::resolution.eq(resolution)).execute(&mut *platform.store.region(region).writer()?)?;
    }
    Ok(rows_updated > 0)
}
