//! The payment methods that a workspace accepts, in each mode.

mod bank;
mod codes;
mod edit;
pub mod former;
mod keys;
mod online;
mod operator_approval;

pub use bank::{BankAccount, BankAccountInput, BankTransfer, BankTransferInput, TransferOffer};
use diesel::prelude::*;
pub use edit::{Edit, apply, move_to_front, remove, set_bank_transfer};
pub use keys::{Connected, midtrans_env, record_key_status, set_midtrans, set_xendit, use_xendit_sessions};
pub use online::{
    Route, can_take, has_lost_every_way_to_pay, has_managed_stopped, is_managed_available, on_region_moved, routes,
    routes_in, set_managed,
};
pub use operator_approval::awaits_approval;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::commerce::gateways::KeyProblem;
use crate::infra::config::ProviderAccount;
use crate::infra::db::schema::payment_methods;
use crate::tenancy::workspaces::{Change, View, in_mode};
use crate::types::error::Result;
use crate::types::values::{Timestamp, text_enum};

text_enum! {
    /// A payment method. A payment made through `Managed` records the provider that took it as its method.
    pub enum Method {
        Simulator = "simulator" as "Test simulator",
        BankTransfer = "manual" as "Bank transfer",
        Outside = "outside" as "Cash or other",
        Midtrans = "midtrans" as "Midtrans",
        Xendit = "xendit" as "Xendit",
        Managed = "managed" as "Managed by Plugipay",
    }
}

/// A payment method's configuration. It is stored encrypted.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Setup {
    BankTransfer(BankTransfer),
    /// The merchant's own provider account, with the details that may be shown.
    Provider {
        account: ProviderAccount,
        public: Value,
    },
    Managed,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct PaymentMethod {
    pub kind: Method,
    pub setup: Setup,
    /// Lower is tried first. It is below 1 only if someone has moved the method to the front.
    position: i64,
    pub updated_at: Timestamp,
    /// Set if the provider rejected the key when it was last used.
    pub key_problem: Option<KeyProblem>,
}

/// The payment methods, in the order in which they are tried.
pub fn list(view: &mut View) -> Result<Vec<PaymentMethod>> {
    let columns = (
        payment_methods::kind,
        payment_methods::sealed_setup,
        payment_methods::position,
        payment_methods::updated_at,
        payment_methods::key_problem,
    );
    let rows: Vec<(Method, String, i64, Timestamp, Option<KeyProblem>)> =
        in_mode!(view, payment_methods).order(payment_methods::position).select(columns).load(view.db())?;
    let decrypted = rows.into_iter().map(|(kind, encrypted, position, updated_at, key_problem)| {
        Ok(PaymentMethod { kind, setup: view.platform.key.decrypt(&encrypted)?, position, updated_at, key_problem })
    });
    decrypted.collect()
}

pub fn bank_transfer(view: &mut View) -> Result<Option<BankTransfer>> {
    Ok(list(view)?.into_iter().find_map(|method| match method.setup {
        Setup::BankTransfer(transfer) => Some(transfer),
        _ => None,
    }))
}

impl Setup {
    /// The configuration without secrets, for the API.
    pub fn public(&self) -> Value {
        match self {
            Self::Provider { public, .. } => public.clone(),
            Self::Managed => json!({}),
            Self::BankTransfer(BankTransfer { accounts, instructions, paynow_uen, qris }) => {
                json!({ "bankAccounts": accounts, "instructions": instructions, "paynowUen": paynow_uen, "qris": qris })
            }
        }
    }

    /// The configuration as the audit log records it.
    fn audit_values(&self) -> Value {
        match self {
            Self::BankTransfer(transfer) => transfer.audit_values(),
            Self::Provider { public, .. } => public.clone(),
            Self::Managed => Value::Null,
        }
    }
}

/// Inserts the method, replacing any other of its kind in this mode.
fn store(change: &mut Change, method: &PaymentMethod) -> Result<()> {
    delete(change, method.kind)?;
    let row = (
        payment_methods::workspace_id.eq(change.workspace.id),
        payment_methods::mode.eq(change.mode),
        payment_methods::kind.eq(method.kind),
        payment_methods::sealed_setup.eq(change.platform.key.encrypt(&method.setup)?),
        payment_methods::position.eq(method.position),
        payment_methods::updated_at.eq(method.updated_at),
        payment_methods::key_problem.eq(method.key_problem),
    );
    Ok(diesel::insert_into(payment_methods::table).values(row).execute(change.db()).map(drop)?)
}

fn delete(change: &mut Change, kind: Method) -> Result<()> {
    let method = in_mode!(change, payment_methods).filter(payment_methods::kind.eq(kind));
    Ok(diesel::delete(method).execute(change.db()).map(drop)?)
}

impl PaymentMethod {
    /// Whether this is a Xendit connection that still uses the Invoices API, which Xendit is retiring.
    pub fn uses_xendit_invoices(&self) -> bool {
        matches!(self.setup, Setup::Provider { account: ProviderAccount::Xendit { uses_sessions: false, .. }, .. })
    }
}
