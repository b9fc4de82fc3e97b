//! Changes to payment methods. In live mode each one alerts the Owner and Admins, and may need approval.

use serde::{Deserialize, Serialize};

use super::{BankAccount, BankTransfer, BankTransferInput, Method, PaymentMethod, Setup, delete, list, store};
use crate::infra::config::ProviderAccount;
use crate::infra::jobs::JobFilter;
use crate::tenancy::approvals::rules::Rules;
use crate::tenancy::approvals::{self, Ask, Guarded, Kind, State};
use crate::tenancy::workspaces::audit::Entry;
use crate::tenancy::workspaces::{Action, Alert, Change, Scope};
use crate::types::error::{Error, Result};
use crate::types::i18n::{AuditMessage, Phrase};
use crate::types::values::Mode;

/// The subject of an approval request to reorder the methods.
const ORDER: &str = "order";

#[derive(Serialize, Deserialize)]
pub enum Edit {
    Set(Method, Setup),
    Remove(Method),
    TryFirst(Method),
}

pub fn set_bank_transfer(scope: &Scope, input: &BankTransferInput) -> Result<Guarded<PaymentMethod>> {
    scope.write(Action::EditCheckout, |change| {
        guarded(change, Edit::Set(Method::BankTransfer, Setup::BankTransfer(BankTransfer::parse(input)?)))
    })
}

pub fn remove(scope: &Scope, kind: Method) -> Result<Guarded<()>> {
    scope.write(Action::EditCheckout, |change| Ok(guarded(change, Edit::Remove(kind))?.map(drop)))
}

pub fn try_first(scope: &Scope, kind: Method) -> Result<Guarded<()>> {
    scope.write(Action::EditCheckout, |change| Ok(guarded(change, Edit::TryFirst(kind))?.map(drop)))
}

pub(super) fn guarded(change: &mut Change, edit: Edit) -> Result<Guarded<PaymentMethod>> {
    let kind = edit.kind();
    let methods = list(change)?;
    let old = methods.iter().find(|method| method.kind == kind);
    let (about, summary, facts) = match &edit {
        _ if !Rules::in_force(change)?.covers_destinations => return apply(change, edit).map(Guarded::Done),
        Edit::Set(_, setup) if old.is_some_and(|old| old.setup == *setup) => {
            return apply(change, edit).map(Guarded::Done);
        }
        Edit::Set(_, setup) => (
            kind.as_str(),
            t!("request" | "set up the payment method {method}", method = kind.label()),
            setup.in_full(),
        ),
        _ if old.is_none() => return Err(Error::NotFound),
        Edit::Remove(_) => {
            (kind.as_str(), t!("request" | "remove the payment method {method}", method = kind.label()), Vec::new())
        }
        Edit::TryFirst(_) => {
            (ORDER, t!("request" | "put the payment method {method} first", method = kind.label()), Vec::new())
        }
    };
    approvals::ask(change, Ask { kind: Kind::PaymentMethod, about, summary, facts, deed: edit })
        .map(|request| Guarded::Waiting { request })
}

/// Applies the edit. Returns the method as it now is, or as it was before its removal.
pub fn apply(change: &mut Change, edit: Edit) -> Result<PaymentMethod> {
    let kind = edit.kind();
    let methods = list(change)?;
    let old = methods.iter().find(|method| method.kind == kind).cloned();
    if change.mode == Mode::Live {
        edit.outdates().into_iter().try_for_each(|about| {
            approvals::close_about(
                change,
                Kind::PaymentMethod,
                about,
                State::Lapsed,
                &t!("The payment methods were changed since."),
            )
        })?;
    }
    match edit {
        Edit::Set(_, setup) => set(change, kind, setup, old),
        Edit::Remove(_) => {
            let old = old.ok_or(Error::NotFound)?;
            delete(change, kind)?;
            change.wake(JobFilter::AtProviders)?;
            let deed = audit_msg!("{actor} removed the payment method {method}.", method = kind.label());
            change.audit(Entry::in_mode("payment_method.removed", kind, deed.clone()).before(old.setup.described()))?;
            alert_if_live(change, deed, Vec::new()).map(|()| old)
        }
        Edit::TryFirst(_) => {
            let old = old.ok_or(Error::NotFound)?;
            let method = PaymentMethod { position: methods[0].position.min(1) - 1, ..old };
            store(change, &method)?;
            let deed = audit_msg!("{actor} put {method} first.", method = kind.label());
            change.audit(Entry::in_mode("payment_method.reordered", kind, deed.clone()))?;
            alert_if_live(change, deed, Vec::new()).map(|()| method)
        }
    }
}

fn set(change: &mut Change, kind: Method, setup: Setup, old: Option<PaymentMethod>) -> Result<PaymentMethod> {
    let method = PaymentMethod {
        kind,
        setup,
        position: old.as_ref().map_or_else(|| kind.usual_position(change.workspace.region), |old| old.position),
        updated_at: change.now,
        key_problem: None,
    };
    store(change, &method)?;
    change.wake(JobFilter::HeldInvoices)?;
    if matches!(method.setup, Setup::Provider { .. }) {
        change.wake(JobFilter::AtProviders)?;
    }
    let deed = audit_msg!("{actor} set up the payment method {method}.", method = kind.label());
    let entry = Entry::in_mode("payment_method.saved", kind, deed.clone());
    change.audit(entry.before(old.as_ref().map(|old| old.setup.described()).into()).after(method.setup.described()))?;
    if old.is_none_or(|old| old.setup != method.setup) {
        let facts = if let Setup::BankTransfer(transfer) = &method.setup {
            transfer.facts(BankAccount::masked)
        } else {
            Vec::new()
        };
        alert_if_live(change, deed, facts)?;
    }
    Ok(method)
}

fn alert_if_live(change: &mut Change, deed: AuditMessage, facts: Vec<(Phrase, Phrase)>) -> Result<()> {
    if change.mode == Mode::Test {
        return Ok(());
    }
    let subject = t!("Where the payments of {workspace} go was changed", workspace = change.workspace.name);
    change.alert(Alert { subject, deed, facts, page: "/settings/payment-methods?mode=live".into() })
}

impl Edit {
    /// The subjects of the approval requests that this edit makes obsolete.
    fn outdates(&self) -> Vec<&'static str> {
        match self {
            Self::Set(kind, _) => vec![kind.as_str()],
            Self::Remove(kind) => vec![kind.as_str(), ORDER],
            Self::TryFirst(_) => vec![ORDER],
        }
    }

    fn kind(&self) -> Method {
        let (Self::Set(kind, _) | Self::Remove(kind) | Self::TryFirst(kind)) = self;
        *kind
    }
}

impl Setup {
    /// The details that an approver or a new Owner needs to tell whose account this is.
    pub fn in_full(&self) -> Vec<(Phrase, Phrase)> {
        match self {
            Self::BankTransfer(transfer) => transfer.facts(BankAccount::in_full),
            Self::Provider { account: ProviderAccount::Midtrans { server_key }, .. } => {
                vec![(t!("Key ends in"), end_of(server_key))]
            }
            Self::Provider { account: ProviderAccount::Xendit { secret_key, callback_token, .. }, .. } => {
                let token = callback_token.iter().map(|token| (t!("Callback token ends in"), end_of(token)));
                [(t!("Key ends in"), end_of(secret_key))].into_iter().chain(token).collect()
            }
            Self::Managed => Vec::new(),
        }
    }
}

/// The last few characters of a secret. Fewer are shown of a short one.
fn end_of(secret: &str) -> Phrase {
    let length = secret.chars().count();
    Phrase::Verbatim(secret.chars().skip(length - (length / 4).min(4)).collect())
}
