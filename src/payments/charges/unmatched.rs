//! Callbacks about the operator's own account that fit no order, as after a purge or a restore. Money has moved in
//! that account, so they are kept for the operator.

use diesel::prelude::*;
use serde_json::Value;

use super::parse_order_id;
use crate::{
    error::Result,
    payments::methods::Method,
    platform::Platform,
    providers::{self, Callback},
    store::{matching, schema::unmatched_callbacks as table, unless_duplicate},
    values::{Currency, Mode, Money, Region, UnmatchedCallbackId, WorkspaceId, hash_token},
    workspaces::slugs,
};

const MAX_ORDER_ID_LENGTH: usize = 100;

#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = table)]
pub struct UnmatchedCallback {
    pub id: UnmatchedCallbackId,
    /// Or the provider's id for the payment, where the callback has no other.
    pub order_id: String,
    pub status: String,
    amount: Option<i64>,
    currency: Option<Currency>,
    pub(super) page_ref: Option<String>,
    pub(super) transaction_id: Option<String>,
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

pub(super) fn keep_if_managed(
    platform: &Platform,
    provider: Method,
    callback: &Callback,
    body: &Value,
    token_header: &str,
) -> Result<()> {
    let settings = &platform.config.providers;
    let is_signed_for = |region: &Region| {
        settings.managed(*region).is_some_and(|account| {
            Method::of(account) == provider && providers::of(account, settings, Mode::Live).sent(body, token_header)
        })
    };
    let Some(status) = callback.money_event.clone() else { return Ok(()) };
    let ours = parse_order_id(&callback.order_id);
    // Both regions may have one account, and then the workspace's own region is meant.
    let home = ours.map(|(workspace, _)| slugs::region_of(platform, workspace)).transpose()?.flatten();
    let Some(region) = home.iter().chain(Region::ALL).copied().find(is_signed_for) else { return Ok(()) };
    let named = callback.payment_refs.first().filter(|_| ours.is_none()).unwrap_or(&callback.order_id);
    let row = UnmatchedCallback {
        id: UnmatchedCallbackId::new(platform.now()),
        order_id: named.chars().filter(|character| !character.is_control()).take(MAX_ORDER_ID_LENGTH).collect(),
        status,
        amount: callback.money.map(|money| money.minor),
        currency: callback.money.map(|money| money.currency),
        page_ref: callback.page_ref.clone(),
        transaction_id: callback.transaction_id.clone(),
        fingerprint: hash_token(body.to_string()),
    };
    let insert = diesel::insert_into(table::table).values(&row);
    unless_duplicate(insert.execute(&mut *platform.store.region(region).writer()?)).map(drop)
}

/// Of one order or of all, the oldest of each region first.
pub fn unresolved(platform: &Platform, order_id: Option<&str>) -> Result<Vec<UnmatchedCallback>> {
    let mut all = Vec::new();
    for &region in Region::ALL {
        let open = table::table.filter(table::resolution.is_null()).order(table::id).into_boxed();
        let open = matching!(open, table::order_id = order_id);
        all.extend(open.select(UnmatchedCallback::as_select()).load(&mut *platform.store.region(region).reader()?)?);
    }
    Ok(all)
}

/// Takes one off the list, and returns whether it was on it.
pub fn resolve(platform: &Platform, id: UnmatchedCallbackId, resolution: &str) -> Result<bool> {
    let mut changed = 0;
    for &region in Region::ALL {
        let update = diesel::update(table::table.find(id).filter(table::resolution.is_null()));
        changed +=
            update.set(table::resolution.eq(resolution)).execute(&mut *platform.store.region(region).writer()?)?;
    }
    Ok(changed > 0)
}
