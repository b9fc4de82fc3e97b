//! Online payment methods: the merchant's own provider accounts, and the operator's managed account.

use diesel::prelude::*;
use serde::{Deserialize, Serialize};

use super::edit::{Edit, apply_or_request_approval};
use super::{Method, PaymentMethod, Setup, awaits_approval, list};
use crate::commerce::gateways::{self, Channel, ChannelKind, KeyProblem};
use crate::infra::config::{ProviderAccount, Providers};
use crate::infra::db::schema::payment_methods;
use crate::tenancy::approvals::Approvable;
use crate::tenancy::workspaces::{Action, Change, Scope, View, Workspace, in_mode};
use crate::types::error::{Error, Result};
use crate::types::values::{Currency, Mode, Money, Region};

/// A provider account that a payment can be routed through.
#[derive(Serialize, Deserialize)]
pub struct Route {
    pub account: ProviderAccount,
    /// The region whose managed account this is. `None` for the merchant's own account.
    pub managed_in: Option<Region>,
    pub key_problem: Option<KeyProblem>,
}

impl Method {
    pub fn of(account: &ProviderAccount) -> Self {
        match account {
            ProviderAccount::Midtrans { .. } => Self::Midtrans,
            ProviderAccount::Xendit { .. } => Self::Xendit,
        }
    }

    /// Where the method goes in the order of trying, lowest first: the region's preferred provider, the other provider,
    /// the managed account, then bank transfer.
    pub(super) fn default_position(self, region: Region) -> i64 {
        match (self, region) {
            (Self::Midtrans, Region::Jakarta) | (Self::Xendit, Region::Singapore) => 1,
            (Self::Midtrans | Self::Xendit, _) => 2,
            (Self::Managed, _) => 3,
            _ => 4,
        }
    }
}

/// The workspace's routes, in the order in which they are tried.
pub fn routes(view: &mut View) -> Result<Vec<Route>> {
    routes_in(view, view.workspace.region)
}

/// Whether the workspace's region has a managed account that takes its default currency.
pub fn is_managed_available(workspace: &Workspace, config: &Providers) -> bool {
    managed_takes(config, workspace.region, workspace.default_currency)
}

fn managed_takes(config: &Providers, region: Region, currency: Currency) -> bool {
    config
        .managed(region)
        .is_some_and(|account| !gateways::for_account(account, config, Mode::Live).channels(currency, &[]).is_empty())
}

/// Whether live buyers have lost every way to pay in that currency: no method is left, or managed payments have stopped
/// and nothing else takes it. A currency that was never accepted does not count, since it may be collected by hand.
pub fn has_lost_every_way_to_pay(view: &mut View, currency: Currency) -> Result<bool> {
    if view.mode == Mode::Test {
        return Ok(false);
    }
    let methods = list(view)?;
    let config = &view.platform.config.providers;
    let is_managed_somewhere = Region::ALL.iter().any(|region| managed_takes(config, *region, currency));
    // The currency counts as once accepted if managed payments are set up, and either some region's managed account
    // takes it or managed payments have stopped in this region.
    let relied_on_managed =
        has_managed(&methods) && (is_managed_somewhere || !is_managed_available(&view.workspace, config));
    Ok(methods.is_empty() || (relied_on_managed && !methods.iter().any(|method| method.takes(view, currency))))
}

/// Whether managed payments are set up, but the region has no managed account that takes the default currency.
pub fn has_managed_stopped(view: &mut View) -> Result<bool> {
    Ok(!is_managed_available(&view.workspace, &view.platform.config.providers) && has_managed(&list(view)?))
}

fn has_managed(methods: &[PaymentMethod]) -> bool {
    methods.iter().any(|method| method.kind == Method::Managed)
}

impl Route {
    pub fn takes(&self, view: &View, currency: Currency) -> bool {
        !self.channels(view, currency, &[]).is_empty()
    }

    /// The route's channels of those kinds, for any amount. An empty `kinds` means any kind.
    pub fn channels(&self, view: &View, currency: Currency, kinds: &[ChannelKind]) -> Vec<&'static Channel> {
        gateways::for_account(&self.account, &view.platform.config.providers, view.mode).channels(currency, kinds)
    }

    /// The route's channels of those kinds that accept this amount.
    pub fn channels_for_amount(&self, view: &View, money: Money, kinds: &[ChannelKind]) -> Vec<&'static Channel> {
        self.channels(view, money.currency, kinds).into_iter().filter(|channel| channel.accepts_amount(money)).collect()
    }
}

/// The routes that the workspace would have in that region.
pub fn routes_in(view: &mut View, region: Region) -> Result<Vec<Route>> {
    Ok(list(view)?.iter().filter_map(|method| method.route(view, region)).collect())
}

impl PaymentMethod {
    /// The provider account that this method would use in that region. `None` for a bank transfer, and for managed
    /// payments that are unapproved or unavailable there.
    pub fn route(&self, view: &View, region: Region) -> Option<Route> {
        let providers = &view.platform.config.providers;
        let (account, managed_in) = match &self.setup {
            Setup::Provider { account, .. } => (account, None),
            Setup::Managed if !awaits_approval(&view.workspace, providers) => {
                (providers.managed(region)?, Some(region))
            }
            Setup::Managed | Setup::BankTransfer(_) => return None,
        };
        Some(Route { account: account.clone(), managed_in, key_problem: self.key_problem })
    }
}

pub fn set_managed(scope: &Scope) -> Result<Approvable<PaymentMethod>> {
    scope.write(Action::EditCheckout, |change| {
        if change.mode == Mode::Test || change.platform.config.providers.managed(change.workspace.region).is_none() {
            return Err(Error::conflict(t!(
                "Managed payments are for live mode, in a region where the operator offers them."
            )));
        }
        apply_or_request_approval(change, Edit::Set(Method::Managed, Setup::Managed))
    })
}

/// Applies the new region's default order of providers after a move, unless someone has chosen the order.
pub fn on_region_moved(change: &mut Change) -> Result<()> {
    let methods = list(change)?;
    if methods.iter().any(|method| method.position < 1) {
        return Ok(());
    }
    for PaymentMethod { kind, .. } in methods {
        let set_position = payment_methods::position.eq(kind.default_position(change.workspace.region));
        diesel::update(in_mode!(change, payment_methods).filter(payment_methods::kind.eq(kind)))
            .set(set_position)
            .execute(change.db())?;
    }
    Ok(())
}

/// Whether a buyer has any way to pay in that currency. In test mode there is always the simulator.
pub fn can_take(view: &mut View, currency: Currency) -> Result<bool> {
    Ok(view.mode == Mode::Test || list(view)?.iter().any(|method| method.takes(view, currency)))
}

impl PaymentMethod {
    fn takes(&self, view: &View, currency: Currency) -> bool {
        matches!(&self.setup, Setup::BankTransfer(transfer) if transfer.takes(currency))
            || self.route(view, view.workspace.region).is_some_and(|route| route.takes(view, currency))
    }
}
