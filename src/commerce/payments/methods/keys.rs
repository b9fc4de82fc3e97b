//! The merchant's own API keys at a payment provider. A key is tested when it is saved, and monitored on every use.

use serde_json::{Value, json};

use super::edit::{Edit, apply_or_request_approval};
use super::online::Route;
use super::{Method, PaymentMethod, Setup, list, store};
use crate::commerce::gateways::{self, GatewayError, KeyProblem};
use crate::commerce::payments::new_mail;
use crate::infra::config::ProviderAccount;
use crate::tenancy::approvals::Approvable;
use crate::tenancy::team::notify;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Scope, View};
use crate::types::error::{Error, Parsed, Result, parse_fields};
use crate::types::i18n::Phrase;
use crate::types::paths::{self, PathPattern};
use crate::types::values::{Mode, text};

pub struct Connected {
    pub method: PaymentMethod,
    /// Set if the provider could not be reached to test the key.
    pub warning: Option<Phrase>,
}

/// Saves Midtrans keys. Test mode uses its sandbox. The client key and merchant id are stored only for reference.
pub fn set_midtrans(
    scope: &Scope,
    server_key: &str,
    client_key: &str,
    merchant_id: &str,
) -> Result<Approvable<Connected>> {
    scope.require(Action::EditCheckout)?;
    let is_live = scope.mode() == Mode::Live;
    parse_fields! {
        // A key that starts with `SB-` is a sandbox key, so live mode refuses it.
        server_key = parse_key(server_key, is_live.then_some("SB-")),
        client_key = text::optional(client_key, |key| parse_key(key, None)),
        merchant_id = text::optional(merchant_id, |id| parse_key(id, None)),
    }
    let public = json!({ "clientKey": client_key, "merchantId": merchant_id, "env": midtrans_env(scope.mode()) });
    connect(scope, "server_key", ProviderAccount::Midtrans { server_key }, public)
}

pub fn midtrans_env(mode: Mode) -> &'static str {
    if mode == Mode::Live { "production" } else { "sandbox" }
}

/// Saves Xendit keys. Without a callback token, payments are found only by polling, which takes a minute or more.
pub fn set_xendit(scope: &Scope, secret_key: &str, callback_token: &str) -> Result<Approvable<Connected>> {
    scope.require(Action::EditCheckout)?;
    let other_mode_prefix = if scope.mode() == Mode::Live { "xnd_development_" } else { "xnd_production_" };
    parse_fields! {
        secret_key = parse_key(secret_key, Some(other_mode_prefix)),
        callback_token = text::optional(callback_token, |token| parse_key(token, None)),
    }
    let uses_sessions = !list(&mut scope.view()?)?.iter().any(PaymentMethod::uses_xendit_invoices);
    let public = json!({ "hasCallbackToken": callback_token.is_some() });
    connect(scope, "secret_key", ProviderAccount::Xendit { secret_key, callback_token, uses_sessions }, public)
}

/// Tests the account's key and saves the method. A refused key is reported as an error on the input named `field`.
/// `public` holds the details that are not secret.
fn connect(scope: &Scope, field: &str, account: ProviderAccount, public: Value) -> Result<Approvable<Connected>> {
    let kind = Method::of(&account);
    let warning = match gateways::for_account(&account, &scope.platform().config.providers, scope.mode()).test_key() {
        Ok(()) => None,
        Err(GatewayError::Key(problem)) => {
            let provider = kind.label();
            let why = match problem {
                KeyProblem::Invalid => t!("{provider} refuses this key. Copy it from there again.", provider),
                _ => t!("{provider} refuses this key.", provider).then(problem.label()),
            };
            return Err(Error::invalid(field, why));
        }
        Err(GatewayError::Other(_)) => {
            Some(t!("{provider} could not be reached, so the key has not been checked.", provider = kind.label()))
        }
    };
    let method = scope.write(Action::EditCheckout, |change| {
        apply_or_request_approval(change, Edit::Set(kind, Setup::Provider { account, public }))
    })?;
    Ok(method.map(|method| Connected { method, warning }))
}

/// Switches a Xendit connection from Xendit's Invoices API to its payment sessions, once the merchant has set up the
/// webhooks for those. Existing orders keep using the Invoices API.
pub fn use_xendit_sessions(scope: &Scope) -> Result<()> {
    scope.write(Action::EditCheckout, |change| {
        let old = list(change)?.into_iter().find(PaymentMethod::uses_xendit_invoices);
        let mut method = old.ok_or_else(|| Error::conflict(t!("No Xendit connection here still uses invoices.")))?;
        if let Setup::Provider { account: ProviderAccount::Xendit { uses_sessions, .. }, .. } = &mut method.setup {
            *uses_sessions = true;
        }
        store(change, &method)?;
        change.audit(Entry::in_mode(
            AuditAction::PaymentMethodSaved,
            method.kind,
            audit_msg!("{actor} changed Xendit over to payment sessions."),
        ))
    })
}

/// Records that a key has stopped working, or works again. `error` comes from a call made with the key, and is `None`
/// if that call succeeded.
pub fn record_key_status(scope: &Scope, route: &Route, error: Option<&GatewayError>) -> Result<()> {
    let key_problem = match error {
        Some(GatewayError::Other(_)) => return Ok(()),
        Some(GatewayError::Key(problem)) => Some(*problem),
        None => None,
    };
    if let Some((region, problem)) = route.managed_in.zip(key_problem) {
        tracing::error!(%region, %problem, "the provider refuses the managed account's key");
    }
    if key_problem == route.key_problem {
        return Ok(());
    }
    scope.as_system().write(Action::RunJob, |change| {
        let Some(method) = method_for_route(change, route)?.filter(|method| method.key_problem != key_problem) else {
            return Ok(());
        };
        store(change, &PaymentMethod { key_problem, ..method.clone() })?;
        let Some(problem) = key_problem else { return Ok(()) };
        let provider = Method::of(&route.account).label();
        change.audit(Entry::in_mode(
            AuditAction::PaymentMethodRefused,
            method.kind,
            audit_msg!("{actor} found that {provider} refuses the key.", provider),
        ))?;
        let advice = if route.managed_in.is_some() {
            t!("It is the operator's key, so tell them.")
        } else if problem == KeyProblem::Invalid {
            t!("Save a new one.")
        } else {
            t!("Change that in the provider's dashboard.")
        };
        let mail = new_mail(
            change,
            t!("{provider} refuses the key of {workspace}", provider, workspace = change.workspace.name),
        )
        .paragraph(
            problem
                .label()
                .then(t!("Until that is fixed, buyers cannot pay through it and refunds wait."))
                .then(advice),
        )
        .button(t!("Open the payment methods"), change.link_to(&paths::PAYMENT_METHODS.query("mode", change.mode)));
        let mail = if route.managed_in.is_some() { mail.with_support_contact() } else { mail };
        notify::to_those_who_may(change, Action::EditCheckout, method.kind.as_str(), mail)
    })
}

/// The payment method behind a route, or `None` if its key has been replaced meanwhile.
fn method_for_route(view: &mut View, route: &Route) -> Result<Option<PaymentMethod>> {
    let methods = list(view)?;
    let has_same_account = |method: &PaymentMethod| {
        method.route(view, view.workspace.region).is_some_and(|method_route| method_route.account == route.account)
    };
    Ok(methods.into_iter().find(has_same_account))
}

fn parse_key(input: &str, prefix_of_other_mode: Option<&str>) -> Parsed<String> {
    let key = text::line(input, 300)?;
    if !key.bytes().all(|byte| byte.is_ascii_graphic() && byte != b':') {
        Err(t!("Paste it as the provider shows it, without spaces."))
    } else if prefix_of_other_mode.is_some_and(|prefix| key.starts_with(prefix)) {
        Err(t!("This key is for the other mode. Test and live mode each need their own key."))
    } else {
        Ok(key)
    }
}
