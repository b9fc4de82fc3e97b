//! Providers as payment methods: the merchant's own accounts, or the operator's.

use diesel::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{Method, PaymentMethod, Setup, alert_if_live, list, set, store};
use crate::{
    config::{ProviderAccount, Providers},
    error::{Error, Parsed, Result, parse_fields},
    store::schema::payment_methods,
    values::{Mode, Region, text},
    workspaces::{Action, Change, Scope, View, Workspace, audit::Entry, in_mode},
};

/// An account that a payment can go through.
#[derive(Serialize, Deserialize)]
pub struct Route {
    pub account: ProviderAccount,
    pub managed_in: Option<Region>,
}

impl Method {
    pub fn of(account: &ProviderAccount) -> Self {
        match account {
            ProviderAccount::Midtrans { .. } => Self::Midtrans,
            ProviderAccount::Xendit { .. } => Self::Xendit,
        }
    }

    pub(super) fn usual_position(self, region: Region) -> i64 {
        match (self, region) {
            (Self::Midtrans, Region::Jakarta) | (Self::Xendit, Region::Singapore) => 1,
            (Self::Midtrans | Self::Xendit, _) => 2,
            (Self::Managed, _) => 3,
            _ => 4,
        }
    }
}

/// In the order in which they are tried.
pub fn routes(view: &mut View) -> Result<Vec<Route>> {
    routes_in(view, view.workspace.region)
}

pub fn awaits_approval(workspace: &Workspace, providers: &Providers) -> bool {
    providers.managed_needs_approval && !workspace.is_approved_for_managed
}

/// As they would be if the workspace were in that region.
pub fn routes_in(view: &mut View, region: Region) -> Result<Vec<Route>> {
    let methods = list(view)?;
    let route = |method: PaymentMethod| match method.setup {
        Setup::Provider { account, .. } => Some(Route { account, managed_in: None }),
        Setup::Managed if awaits_approval(&view.workspace, &view.platform.config.providers) => None,
        Setup::Managed => {
            Some(Route { account: view.platform.config.providers.managed(region)?.clone(), managed_in: Some(region) })
        }
        Setup::BankTransfer(_) => None,
    };
    Ok(methods.into_iter().filter_map(route).collect())
}

/// Test mode uses Midtrans's sandbox. The client key and merchant id are only kept for the merchant's reference.
pub fn set_midtrans(scope: &Scope, server_key: &str, client_key: &str, merchant_id: &str) -> Result<PaymentMethod> {
    scope.write(Action::EditCheckout, |change| {
        parse_fields! {
            server_key = parse_key(server_key, (change.mode == Mode::Live).then_some("SB-")),
            client_key = text::optional(client_key, |key| parse_key(key, None)),
            merchant_id = text::optional(merchant_id, |id| parse_key(id, None)),
        }
        let env = if change.mode == Mode::Live { "production" } else { "sandbox" };
        let public = json!({ "clientKey": client_key, "merchantId": merchant_id, "env": env });
        set(change, Method::Midtrans, Setup::Provider { account: ProviderAccount::Midtrans { server_key }, public })
    })
}

/// With no callback token, payments are found by status checks alone, which takes a minute or more.
pub fn set_xendit(scope: &Scope, secret_key: &str, callback_token: &str) -> Result<PaymentMethod> {
    scope.write(Action::EditCheckout, |change| {
        parse_fields! {
            secret_key = parse_key(secret_key, Some(if change.mode == Mode::Live { "xnd_development_" } else { "xnd_production_" })),
            callback_token = text::optional(callback_token, |token| parse_key(token, None)),
        }
        let public = json!({ "hasCallbackToken": callback_token.is_some() });
        set(change, Method::Xendit, Setup::Provider { account: ProviderAccount::Xendit { secret_key, callback_token }, public })
    })
}

pub fn set_managed(scope: &Scope) -> Result<PaymentMethod> {
    scope.write(Action::EditCheckout, |change| {
        if change.mode == Mode::Test || change.platform.config.providers.managed(change.workspace.region).is_none() {
            return Err(Error::conflict(
                "Managed payments are for live mode, in a region where the operator offers them.",
            ));
        }
        set(change, Method::Managed, Setup::Managed)
    })
}

pub fn try_first(scope: &Scope, kind: Method) -> Result<()> {
    scope.write(Action::EditCheckout, |change| {
        let methods = list(change)?;
        let method = methods.iter().find(|method| method.kind == kind).ok_or(Error::NotFound)?;
        store(change, &PaymentMethod { position: methods[0].position.min(1) - 1, ..method.clone() })?;
        let deed = format!("put {} first", kind.label());
        change.audit(Entry::in_mode("payment_method.reordered", kind, &deed))?;
        alert_if_live(change, deed, Vec::new())
    })
}

/// For a move, in one mode: the providers take the new region's order, unless someone has put one first.
pub fn follow_region(change: &mut Change) -> Result<()> {
    let methods = list(change)?;
    if methods.iter().any(|method| method.position < 1) {
        return Ok(());
    }
    for PaymentMethod { kind, .. } in methods {
        let usual = payment_methods::position.eq(kind.usual_position(change.workspace.region));
        diesel::update(in_mode!(change, payment_methods).filter(payment_methods::kind.eq(kind)))
            .set(usual)
            .execute(change.db())?;
    }
    Ok(())
}

fn parse_key(input: &str, prefix_of_other_mode: Option<&str>) -> Parsed<String> {
    let key = text::line(input, 300)?;
    if !key.bytes().all(|byte| byte.is_ascii_graphic() && byte != b':') {
        Err("Paste it as the provider shows it, without spaces.".into())
    } else if prefix_of_other_mode.is_some_and(|prefix| key.starts_with(prefix)) {
        Err("This key is for the other of test and live mode.".into())
    } else {
        Ok(key)
    }
}
