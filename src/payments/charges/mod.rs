//! A charge is one attempt to collect a session's money through a provider.
//!
//! Its row is written before the provider hears of it, and only the provider's answer to our own status request
//! turns it into a payment. So no callback, whether forged, repeated, late or lost, can make a wrong one.

mod settling;
mod starting;

use std::sync::Arc;

use diesel::prelude::*;
pub use settling::{check, poll, take_callback};
pub use starting::start;

use super::methods::{self, Method};
use crate::{
    config::ProviderAccount,
    error::{Error, Result},
    platform::Platform,
    store::schema::provider_charges,
    values::{Instant, Region, SessionId, WorkspaceId, text_enum},
    workspaces::{Scope, View, slugs, stored},
};

text_enum! {
    pub enum State { Open = "open" as "Open", Paid = "paid" as "Paid", Closed = "closed" as "Closed", WrongAmount = "wrong_amount" as "Wrong amount" }
}

#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset)]
#[diesel(table_name = provider_charges)]
pub struct Charge {
    /// As in `<workspace's ULID>-live-<random>`: within Midtrans's 50 characters, and enough to find it by.
    id: String,
    pub session_id: SessionId,
    provider: Method,
    /// The region whose managed account took it.
    managed_in: Option<Region>,
    sealed_account: String,
    state: State,
    pub(super) provider_ref: Option<String>,
    /// Set once the buyer may be sent there. Without it, nobody can pay this charge.
    pay_url: Option<String>,
    created_at: Instant,
}

stored!(Charge, provider_charges, &str, editable);

impl Charge {
    /// The present credentials for its provider, which follow a changed key, or else those that it was made with.
    pub(super) fn account(&self, view: &mut View) -> Result<ProviderAccount> {
        let present = match self.managed_in {
            Some(region) => view
                .platform
                .config
                .providers
                .managed(region)
                .cloned()
                .filter(|account| Method::of(account) == self.provider),
            None => methods::routes(view)?
                .into_iter()
                .find(|route| route.managed_in.is_none() && Method::of(&route.account) == self.provider)
                .map(|route| route.account),
        };
        present.map_or_else(|| view.platform.key.decrypt(&self.sealed_account), Ok)
    }
}

/// The charge with that order id, and the system's scope on it.
pub fn find(platform: &Arc<Platform>, order_id: &str) -> Result<(Scope, Charge)> {
    let [workspace, mode, random] = order_id.split('-').collect::<Vec<_>>()[..] else { return Err(Error::NotFound) };
    let is_plain =
        random.bytes().all(|byte| byte.is_ascii_alphanumeric()) && workspace.is_ascii() && !workspace.contains('\0');
    let (workspace, mode) =
        WorkspaceId::at_end_of(workspace).zip(mode.parse().ok()).filter(|_| is_plain).ok_or(Error::NotFound)?;
    let scope = Scope::of_system(platform, slugs::region_of(platform, workspace)?.ok_or(Error::NotFound)?, workspace)?
        .in_mode(mode);
    let charge = Charge::get(&mut scope.view()?, order_id)?;
    Ok((scope, charge))
}
