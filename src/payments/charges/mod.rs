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
    providers::{self, Standing},
    store::schema::provider_charges,
    values::{Instant, Region, SessionId, WorkspaceId, text_enum},
    workspaces::{Scope, slugs, stored},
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
    /// The credentials that it was made with, then the present ones if they differ. A new key may be of the same
    /// account, with the old one revoked, or of another account that does not know this order.
    fn accounts(&self, scope: &Scope) -> Result<Vec<ProviderAccount>> {
        let view = &mut scope.view()?;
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
        let original: ProviderAccount = view.platform.key.decrypt(&self.sealed_account)?;
        let present = present.filter(|present| *present != original);
        Ok([original].into_iter().chain(present).collect())
    }

    fn status_at(&self, scope: &Scope, account: &ProviderAccount) -> Result<Standing> {
        let provider = providers::of(account, &scope.platform().config.providers, scope.mode());
        let standing = provider.status(&self.id, self.provider_ref.as_deref().unwrap_or_default());
        standing.map_err(|fault| Error::Unavailable(format!("{} gave no status: {fault}", self.provider.label())))
    }

    /// The most telling answer that any of its accounts gives.
    fn standing(&self, scope: &Scope) -> Result<Standing> {
        let answers = self.accounts(scope)?.into_iter().map(|account| self.status_at(scope, &account));
        answers
            .max_by_key(|answer| answer.as_ref().ok().map(|standing| !matches!(standing, Standing::Unpaid)))
            .ok_or(Error::NotFound)?
    }

    /// The account that has the money of a paid charge.
    pub(super) fn holder(&self, scope: &Scope) -> Result<ProviderAccount> {
        let accounts = self.accounts(scope)?;
        let is_only = accounts.len() == 1;
        let holds =
            |account: &ProviderAccount| is_only || matches!(self.status_at(scope, account), Ok(Standing::Paid(_)));
        accounts
            .into_iter()
            .find(holds)
            .ok_or_else(|| Error::Unavailable("Neither the old key nor the new one finds the order.".into()))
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
