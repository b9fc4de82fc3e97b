//! Payment methods, which the SDK calls adapters.

use std::collections::BTreeMap;

use serde::Serialize;

use super::input::text;
use super::prelude::*;
use crate::commerce::brand::images;
use crate::commerce::payments::methods::{self, BankAccount, BankTransferInput, Connected, Method, PaymentMethod};
use crate::tenancy::approvals::Approvable;

pub fn operations() -> Vec<Operation> {
    let area = Area::Adapters;
    vec![
        op("GET /adapters", area, "List the payment methods, by kind", list),
        op("PUT /adapters/manual", area, "Set up bank transfer", set_manual),
        op("PUT /adapters/midtrans", area, "Connect your own Midtrans account", set_midtrans),
        op("PUT /adapters/xendit", area, "Connect your own Xendit account", set_xendit),
    ]
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Adapter {
    kind: Method,
    /// `active`, or `awaiting_approval` for a change that has not been made yet.
    status: &'static str,
    /// The settings without their secrets.
    public_config: serde_json::Value,
    configured_at: Timestamp,
    /// Why the provider key may not work.
    warning: Option<String>,
}

impl From<PaymentMethod> for Adapter {
    fn from(method: PaymentMethod) -> Self {
        let public_config = method.setup.public();
        let warning = method
            .key_problem
            .map(|problem| format!("The provider refused the key when it was last used. {}", problem.label()));
        Self { kind: method.kind, status: "active", public_config, configured_at: method.updated_at, warning }
    }
}

impl Adapter {
    /// The response to a change: the saved method, or a placeholder if the change awaits approval.
    fn of(kind: Method, outcome: Approvable<impl Into<Self>>) -> Plain<Self> {
        Plain(match outcome {
            Approvable::Done(method) => method.into(),
            Approvable::Waiting { request } => Self {
                kind,
                status: "awaiting_approval",
                public_config: serde_json::json!({}),
                configured_at: request.created_at(),
                warning: Some(
                    "Nothing has changed yet. An Owner or Admin other than this key's maker must approve it.".into(),
                ),
            },
        })
    }
}

impl From<Connected> for Adapter {
    fn from(Connected { method, warning }: Connected) -> Self {
        Self { warning: warning.as_ref().map(ToString::to_string), ..method.into() }
    }
}

fn list(api: &Api) -> Result<Plain<BTreeMap<String, Adapter>>> {
    Ok(Plain(
        methods::list(&mut api.view()?)?.into_iter().map(|method| (method.kind.to_string(), method.into())).collect(),
    ))
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct ManualBody {
    /// When this is omitted, the accounts stay as they are.
    bank_accounts: Option<Vec<BankAccount>>,
    instructions: Option<String>,
    /// The `url` of an uploaded picture of your QRIS code.
    static_qr_image_url: Option<String>,
    /// The text encoded in your QRIS code, as an alternative to its picture.
    qris: Option<String>,
    paynow_uen: Option<String>,
}

fn set_manual(api: &Api, Input(body): Input<ManualBody>) -> Result<Plain<Adapter>> {
    let qr_text_of_image = |url: &str| {
        let (_, code) = images::find_by_url(&mut api.view()?, "static_qr_image_url", url)?;
        code.ok_or_else(|| Error::invalid("static_qr_image_url", english!("No QR code can be read in that picture.")))
    };
    let qris = body.static_qr_image_url.as_deref().map(qr_text_of_image).transpose()?.or(body.qris);
    let accounts = match body.bank_accounts {
        Some(accounts) => accounts,
        None => methods::bank_transfer(&mut api.view()?)?.map(|stored| stored.accounts).unwrap_or_default(),
    };
    let input = BankTransferInput {
        accounts: accounts.iter().map(BankAccount::as_input).collect(),
        instructions: text(&body.instructions),
        paynow_uen: text(&body.paynow_uen),
        qris: text(&qris),
    };
    Ok(Adapter::of(Method::BankTransfer, methods::set_bank_transfer(&api.scope, &input)?))
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct MidtransBody {
    server_key: String,
    client_key: Option<String>,
    merchant_id: Option<String>,
    /// If given, it must match the API key's mode: `sandbox` for test, `production` for live.
    env: Option<String>,
}

fn set_midtrans(api: &Api, Input(body): Input<MidtransBody>) -> Result<Plain<Adapter>> {
    let env = methods::midtrans_env(api.scope.mode());
    if body.env.is_some_and(|given| given != env) {
        return Err(Error::invalid("env", english!("With a {} key it must be {env}.", api.scope.mode())));
    }
    let outcome = methods::set_midtrans(&api.scope, &body.server_key, text(&body.client_key), text(&body.merchant_id))?;
    Ok(Adapter::of(Method::Midtrans, outcome))
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct XenditBody {
    secret_key: String,
    callback_token: Option<String>,
}

fn set_xendit(api: &Api, Input(body): Input<XenditBody>) -> Result<Plain<Adapter>> {
    Ok(Adapter::of(Method::Xendit, methods::set_xendit(&api.scope, &body.secret_key, text(&body.callback_token))?))
}
