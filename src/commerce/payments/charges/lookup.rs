//! Looks up a charge at its provider, trying each set of credentials that may know it.

use super::Charge;
use crate::commerce::gateways::{self, Gateway, GatewayError, KeyProblem, OrderStatus};
use crate::commerce::payments::methods::{self, Method, Route};
use crate::infra::config::ProviderAccount;
use crate::infra::rate_limit::LookupPriority;
use crate::tenancy::workspaces::{Scope, View};
use crate::types::error::{Error, Result};
use crate::types::values::Timestamp;

/// A provider account that may know the order.
pub struct CandidateAccount {
    pub account: ProviderAccount,
    /// Set if the workspace currently uses this account.
    current_route: Option<Route>,
}

impl CandidateAccount {
    pub fn gateway<'a>(&'a self, scope: &'a Scope) -> Box<dyn Gateway + 'a> {
        gateways::for_account(&self.account, &scope.platform().config.providers, scope.mode())
    }

    /// Records on the payment method that its key was rejected, if the workspace still uses this key.
    pub fn record_key_error(&self, scope: &Scope, error: &GatewayError) -> Result<()> {
        self.current_route.as_ref().map_or(Ok(()), |route| methods::record_key_status(scope, route, Some(error)))
    }
}

impl Charge {
    /// Whether the workspace still takes payments through this charge's account. A different key may be another
    /// merchant's.
    pub(super) fn uses_current_account(&self, view: &mut View) -> Result<bool> {
        let original: ProviderAccount = view.platform.key.decrypt(&self.sealed_account)?;
        let is_same_account = |route: &Route| route.managed_in.is_some() || route.account.key() == original.key();
        Ok(self.current_route(view)?.as_ref().is_some_and(is_same_account))
    }

    /// The workspace's current route with this charge's provider and managed region. Its key may have changed.
    fn current_route(&self, view: &mut View) -> Result<Option<Route>> {
        let is_same_provider =
            |route: &Route| route.managed_in == self.managed_in && Method::of(&route.account) == self.provider;
        Ok(methods::routes(view)?.into_iter().find(is_same_provider))
    }

    /// The credentials that the charge was created with, then the current ones if they differ. A new key may belong to
    /// the same account, with the old one revoked, or to another account that does not know this order.
    pub(super) fn candidate_accounts(&self, scope: &Scope) -> Result<Vec<CandidateAccount>> {
        let view = &mut scope.view()?;
        let original: ProviderAccount = view.platform.key.decrypt(&self.sealed_account)?;
        let current_route = self.current_route(view)?;
        // The operator's account still holds the money after the workspace has stopped using it.
        let managed_account = self.managed_in.and_then(|region| view.platform.config.providers.managed(region));
        let account = current_route
            .as_ref()
            .map(|route| &route.account)
            .or(managed_account)
            .filter(|account| Method::of(account) == self.provider)
            .map(|account| account.clone().with_xendit_api_of(&original));
        let superseded = (account.as_ref() != Some(&original))
            .then_some(CandidateAccount { account: original, current_route: None });
        Ok(superseded.into_iter().chain(account.map(|account| CandidateAccount { account, current_route })).collect())
    }

    /// The status from the first candidate account that says more than "unpaid", and that account. Failing that, an
    /// outage takes priority over "unpaid", and "unpaid" over a refused key. The inner error is the provider's, and the
    /// outer error is ours.
    pub(super) fn fetch_status(&self, scope: &Scope) -> Result<Result<(CandidateAccount, OrderStatus), GatewayError>> {
        let mut unpaid = None;
        let mut outage = None;
        let mut key_problem = KeyProblem::Invalid;
        for candidate in self.candidate_accounts(scope)? {
            let result = candidate.gateway(scope).status(self.placed_order());
            if let Some(route) = &candidate.current_route {
                // A read-only key succeeds at a lookup, so success does not clear a missing permission.
                if result.is_err() || route.key_problem != Some(KeyProblem::MissingPermission) {
                    methods::record_key_status(scope, route, result.as_ref().err())?;
                }
            }
            match result {
                Ok(OrderStatus::Unpaid) => drop(unpaid.get_or_insert((candidate, OrderStatus::Unpaid))),
                Ok(status) => return Ok(Ok((candidate, status))),
                Err(GatewayError::Key(problem)) => key_problem = problem,
                Err(error) => outage = Some(error),
            }
        }
        Ok(outage.map_or(unpaid.ok_or(GatewayError::Key(key_problem)), Err))
    }

    /// Paces a job's lookup. Returns when to retry if the provider account has had enough lookups for now.
    pub(super) fn defer_lookup(&self, scope: &Scope, priority: LookupPriority) -> Result<Option<Timestamp>> {
        let platform = scope.platform();
        // Nothing is deferred once a purge is due: the purge would not wait, and could miss a refund or a chargeback.
        if scope.workspace().is_past_purge_date(platform.earliest_possible_now()) {
            return Ok(None);
        }
        let account: ProviderAccount = platform.key.decrypt(&self.sealed_account)?;
        Ok(platform.rate_limits.lookups.admit_or_defer(account.key(), scope.mode(), priority, platform.now()))
    }

    pub(super) fn unavailable_error(&self, error: &GatewayError) -> Error {
        Error::Unavailable(t!("{provider} gave no status: {fault}", provider = self.provider.label(), fault = error))
    }
}
