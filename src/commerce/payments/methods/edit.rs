//! Changes to payment methods. In live mode each one alerts the Owner and Admins, and may need approval.

use serde::{Deserialize, Serialize};

use super::{
    BankAccount, BankTransfer, BankTransferInput, Method, PaymentMethod, Setup, delete, former, list,
    operator_approval, store,
};
use crate::infra::config::ProviderAccount;
use crate::infra::jobs::JobFilter;
use crate::tenancy::approvals::rules::Rules;
use crate::tenancy::approvals::{self, Approvable, Kind, NewRequest, State};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Alert, Change, Scope};
use crate::types::error::{Error, Result};
use crate::types::i18n::{AuditMessage, Phrase};
use crate::types::paths::{self, PathPattern};
use crate::types::values::Mode;

/// The subject of an approval request to reorder the methods.
const REORDER_SUBJECT: &str = "order";

#[derive(Serialize, Deserialize)]
pub enum Edit {
    Set(Method, Setup),
    Remove(Method),
    /// Moves the method to the front of the order in which methods are tried.
    TryFirst(Method),
}

pub fn set_bank_transfer(scope: &Scope, input: &BankTransferInput) -> Result<Approvable<PaymentMethod>> {
    scope.write(Action::EditCheckout, |change| {
        apply_or_request_approval(
            change,
            Edit::Set(Method::BankTransfer, Setup::BankTransfer(BankTransfer::parse(input)?)),
        )
    })
}

pub fn remove(scope: &Scope, kind: Method) -> Result<Approvable<()>> {
    scope.write(Action::EditCheckout, |change| Ok(apply_or_request_approval(change, Edit::Remove(kind))?.map(drop)))
}

pub fn move_to_front(scope: &Scope, kind: Method) -> Result<Approvable<()>> {
    scope.write(Action::EditCheckout, |change| Ok(apply_or_request_approval(change, Edit::TryFirst(kind))?.map(drop)))
}

pub(super) fn apply_or_request_approval(change: &mut Change, edit: Edit) -> Result<Approvable<PaymentMethod>> {
    let kind = edit.kind();
    let methods = list(change)?;
    let old = methods.iter().find(|method| method.kind == kind);
    let (about, summary, facts) = match &edit {
        _ if !Rules::in_force(change)?.covers_destinations => return apply(change, edit).map(Approvable::Done),
        Edit::Set(_, setup) if old.is_some_and(|old| old.setup == *setup) => {
            return apply(change, edit).map(Approvable::Done);
        }
        Edit::Set(_, setup) => (
            kind.as_str(),
            t!("request" | "set up the payment method {method}", method = kind.label()),
            setup.identifying_details(),
        ),
        _ if old.is_none() => return Err(Error::NotFound),
        Edit::Remove(_) => {
            (kind.as_str(), t!("request" | "remove the payment method {method}", method = kind.label()), Vec::new())
        }
        Edit::TryFirst(_) => (
            REORDER_SUBJECT,
            t!("request" | "put the payment method {method} first", method = kind.label()),
            Vec::new(),
        ),
    };
    approvals::request_approval(change, NewRequest { kind: Kind::PaymentMethod, about, summary, facts, action: edit })
        .map(|request| Approvable::Waiting { request })
}

/// Applies the edit. Returns the method as it now is, or as it was before its removal.
pub fn apply(change: &mut Change, edit: Edit) -> Result<PaymentMethod> {
    let kind = edit.kind();
    let methods = list(change)?;
    let old = methods.iter().find(|method| method.kind == kind).cloned();
    if change.mode == Mode::Live {
        edit.obsoleted_requests().into_iter().try_for_each(|about| {
            approvals::close_request_about(
                change,
                Kind::PaymentMethod,
                about,
                State::Lapsed,
                &t!("The payment methods were changed since."),
            )
        })?;
    }
    match edit {
        Edit::Set(_, setup) => save_method(change, kind, setup, old),
        Edit::Remove(_) => {
            let old = old.ok_or(Error::NotFound)?;
            delete(change, kind)?;
            if let Setup::BankTransfer(details) = &old.setup {
                former::keep(change, details)?;
            }
            change.run_jobs_now(JobFilter::ProviderCalls)?;
            let message = audit_msg!("{actor} removed the payment method {method}.", method = kind.label());
            change.audit(
                Entry::in_mode(AuditAction::PaymentMethodRemoved, kind, message.clone())
                    .before(old.setup.audit_values()),
            )?;
            alert_if_live(change, message, Vec::new()).map(|()| old)
        }
        Edit::TryFirst(_) => {
            let old = old.ok_or(Error::NotFound)?;
            // Default positions start at 1, so a position below 1 also records that someone chose the order.
            let method = PaymentMethod { position: methods[0].position.min(1) - 1, ..old };
            store(change, &method)?;
            let message = audit_msg!("{actor} put {method} first.", method = kind.label());
            change.audit(Entry::in_mode(AuditAction::PaymentMethodReordered, kind, message.clone()))?;
            alert_if_live(change, message, Vec::new()).map(|()| method)
        }
    }
}

fn save_method(change: &mut Change, kind: Method, setup: Setup, old: Option<PaymentMethod>) -> Result<PaymentMethod> {
    let method = PaymentMethod {
        kind,
        setup,
        position: old.as_ref().map_or_else(|| kind.default_position(change.workspace.region), |old| old.position),
        updated_at: change.now,
        key_problem: None,
    };
    store(change, &method)?;
    if kind == Method::BankTransfer {
        former::delete(change)?;
    } else if kind == Method::Managed && old.is_none() {
        operator_approval::request_if_needed(change)?;
    }
    change.run_jobs_now(JobFilter::HeldInvoices)?;
    if matches!(method.setup, Setup::Provider { .. }) {
        change.run_jobs_now(JobFilter::ProviderCalls)?;
    }
    let message = audit_msg!("{actor} set up the payment method {method}.", method = kind.label());
    let entry = Entry::in_mode(AuditAction::PaymentMethodSaved, kind, message.clone());
    change.audit(
        entry.before(old.as_ref().map(|old| old.setup.audit_values()).into()).after(method.setup.audit_values()),
    )?;
    if old.is_none_or(|old| old.setup != method.setup) {
        let facts = if let Setup::BankTransfer(transfer) = &method.setup {
            transfer.facts(BankAccount::masked)
        } else {
            Vec::new()
        };
        alert_if_live(change, message, facts)?;
    }
    Ok(method)
}

fn alert_if_live(change: &mut Change, message: AuditMessage, facts: Vec<(Phrase, Phrase)>) -> Result<()> {
    if change.mode == Mode::Test {
        return Ok(());
    }
    let subject = t!("The payment methods of {workspace} were changed", workspace = change.workspace.name);
    change.alert(Alert { subject, message, facts, page: paths::PAYMENT_METHODS.query("mode", Mode::Live) })
}

impl Edit {
    /// The subjects of the approval requests that this edit makes obsolete.
    fn obsoleted_requests(&self) -> Vec<&'static str> {
        match self {
            Self::Set(kind, _) => vec![kind.as_str()],
            Self::Remove(kind) => vec![kind.as_str(), REORDER_SUBJECT],
            Self::TryFirst(_) => vec![REORDER_SUBJECT],
        }
    }

    fn kind(&self) -> Method {
        let (Self::Set(kind, _) | Self::Remove(kind) | Self::TryFirst(kind)) = self;
        *kind
    }
}

impl Setup {
    /// The details that an approver or a new Owner needs to tell whose account this is.
    pub fn identifying_details(&self) -> Vec<(Phrase, Phrase)> {
        match self {
            Self::BankTransfer(transfer) => transfer.facts(BankAccount::unmasked),
            Self::Provider { account: ProviderAccount::Midtrans { server_key }, .. } => {
                vec![(t!("Key ends in"), last_characters(server_key))]
            }
            Self::Provider { account: ProviderAccount::Xendit { secret_key, callback_token, .. }, .. } => {
                let token = callback_token.iter().map(|token| (t!("Callback token ends in"), last_characters(token)));
                [(t!("Key ends in"), last_characters(secret_key))].into_iter().chain(token).collect()
            }
            Self::Managed => Vec::new(),
        }
    }
}

/// The last few characters of a secret. Fewer are shown of a short one.
fn last_characters(secret: &str) -> Phrase {
    let length = secret.chars().count();
    Phrase::Verbatim(secret.chars().skip(length - (length / 4).min(4)).collect())
}
