//! API keys. Each belongs to one workspace and one mode, and keeps working if its creator leaves.

mod authenticate;
mod issue;
pub mod review;

use std::collections::BTreeMap;

pub use authenticate::{Credentials, authenticate};
use diesel::prelude::*;
pub use issue::{Issued, NewKey, create, replace, revoke, revoke_all, roll};

use super::key_validity::KeyValidity;
use super::{Change, View, impl_row, in_mode};
use crate::infra::db::schema::api_keys;
use crate::infra::db::{Page, Paging, filter_by, load_page};
use crate::types::error::{Rejection, Result};
use crate::types::values::{Json, KeyId, Timestamp, UserId, text_enum};

text_enum! {
    pub enum Kind { Bearer = "bearer" as "Bearer token", Signing = "signing" as "Signing key" }
}

text_enum! {
    pub enum Access { Full = "full" as "Full", ReadOnly = "read_only" as "Read-only", Restricted = "restricted" as "Restricted" }
}

text_enum! {
    /// `Write` includes `Read`.
    pub enum Level { Read = "read" as "Read", Write = "write" as "Read and write" }
}

text_enum! {
    /// A group of resources that a restricted key can be given access to.
    pub enum Area {
        Customers = "customers" as "Customers",
        CheckoutSessions = "checkout_sessions" as "Checkout sessions",
        Payments = "payments" as "Payments and receipts",
        Refunds = "refunds" as "Refunds",
        Invoices = "invoices" as "Invoices",
        Plans = "plans" as "Plans",
        Subscriptions = "subscriptions" as "Subscriptions",
        Templates = "templates" as "Templates",
        Adapters = "adapters" as "Payment methods",
        Payouts = "payouts" as "Payouts",
        Ledger = "ledger" as "Ledger and reports",
        Webhooks = "webhooks" as "Webhooks",
        Events = "events" as "Events",
    }
}

#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset, serde::Serialize)]
#[diesel(table_name = api_keys)]
pub struct ApiKey {
    pub id: KeyId,
    pub name: String,
    pub kind: Kind,
    pub access: Access,
    pub grants: Json<BTreeMap<Area, Level>>,
    /// The start of a bearer token, or the whole id of a signing key.
    pub prefix: String,
    /// The hash of what a request presents: the bearer token, or the signing key's public id.
    #[serde(skip)]
    lookup_hash: String,
    /// A signing key's secret, encrypted. A bearer token has none.
    #[serde(skip)]
    sealed_secret: Option<String>,
    pub creator_id: UserId,
    pub creator_name: String,
    pub created_at: Timestamp,
    pub last_used_at: Option<Timestamp>,
    /// When the key was revoked, or when its overlap with a replacement ends.
    pub ends_at: Option<Timestamp>,
    /// Whether the key was revoked because its workspace was archived.
    ended_by_archive: bool,
    /// Whether the key's creator has left, and nobody has rolled the key or confirmed keeping it.
    pub needs_review: bool,
    /// Whether an archive revoked the key, and nobody has replaced it or declined to.
    awaits_replacement: bool,
}

impl_row!(ApiKey, api_keys, KeyId, editable);

impl ApiKey {
    fn validity(&self) -> KeyValidity {
        KeyValidity { ends_at: self.ends_at, ended_by_archive: self.ended_by_archive }
    }

    pub fn is_valid(&self, view: &View) -> bool {
        self.validity().is_valid(view)
    }

    /// Fails unless the key has at least `level` access to `area`.
    pub fn require(&self, area: Area, level: Level) -> Result<()> {
        let granted = match self.access {
            Access::Full => Some(Level::Write),
            Access::ReadOnly => Some(Level::Read),
            Access::Restricted => self.grants.get(&area).copied(),
        };
        if granted >= Some(level) {
            Ok(())
        } else {
            Err(Rejection::InsufficientScope.with_message(format!("This key cannot {level} {area}.")))
        }
    }
}

/// A page of the mode's keys, including revoked ones. If `needs_review` is given, it filters on that flag.
pub fn list(view: &mut View, needs_review: Option<bool>, paging: Paging<KeyId>) -> Result<Page<ApiKey>> {
    let query = filter_by!(in_mode!(view, api_keys).into_boxed(), api_keys::needs_review = needs_review);
    Ok(load_page!(query, api_keys, ApiKey, paging, view.db()))
}

/// The valid keys of the view's mode.
pub fn valid(view: &mut View) -> Result<Vec<ApiKey>> {
    let valid_keys = in_mode!(view, api_keys).filter(api_keys::ends_at.is_null().or(api_keys::ends_at.gt(view.now)));
    Ok(valid_keys.select(ApiKey::as_select()).load(view.db())?)
}

pub fn awaiting_replacement(view: &mut View) -> Result<Vec<ApiKey>> {
    Ok(in_mode!(view, api_keys)
        .filter(api_keys::awaits_replacement)
        .order(api_keys::id)
        .select(ApiKey::as_select())
        .load(view.db())?)
}

pub fn decline_replacements(change: &mut Change) -> Result<()> {
    let awaiting = in_mode!(change, api_keys).filter(api_keys::awaits_replacement);
    Ok(diesel::update(awaiting).set(api_keys::awaits_replacement.eq(false)).execute(change.db()).map(drop)?)
}
