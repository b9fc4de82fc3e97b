//! What must end before a buyer can be erased.

use super::Records;
use crate::commerce::imports::{Import, State};
use crate::commerce::payments::refunds::{self, WaitReason};
use crate::commerce::subscriptions;
use crate::tenancy::workspaces::View;
use crate::types::i18n::Phrase;
use crate::types::paths::{self, PathPattern};

pub struct Obstacle {
    pub title: Phrase,
    /// How to end it.
    pub advice: Phrase,
    /// The dashboard page on which to do that.
    pub path: String,
}

impl Obstacle {
    /// `imports` are those whose files mention the buyer.
    pub fn list(view: &View, records: &Records, imports: &[Import]) -> Vec<Self> {
        let mut all = Vec::new();
        let mut add = |title, advice, path| all.push(Self { title, advice, path });
        for subscription in &records.subscriptions {
            if subscription.state(view.now).status() != subscriptions::Status::Canceled {
                let path = paths::SUBSCRIPTION.with(subscription.id);
                add(t!("A subscription that has not ended"), t!("Cancel it now, or wait until it ends."), path);
            }
        }
        for invoice in records.invoices.iter().filter(|invoice| invoice.is_payable()) {
            let title = t!("{invoice}, which is unpaid", invoice = invoice.title());
            add(title, t!("Void it, or mark it as paid."), paths::INVOICE.with(invoice.id));
        }
        for session in records.sessions.iter().filter(|session| session.is_pending(view)) {
            let amount = session.money();
            let path = paths::CHECKOUT.with(session.id);
            if session.is_reported() {
                add(t!("A reported bank transfer of {amount}", amount), t!("Say whether it has arrived."), path);
            } else {
                let title = t!(
                    "An open checkout link of {amount}, reference {reference}",
                    amount,
                    reference = session.reference
                );
                add(title, t!("Cancel it, or wait until it expires."), path);
            }
        }
        for refund in records.refunds.iter().filter(|refund| refund.status == refunds::Status::Pending) {
            let title = t!("A pending refund of {amount}", amount = refund.money());
            let advice = refund.waits_for.map_or(t!("Wait until it has succeeded or failed."), WaitReason::label);
            add(title, advice, paths::REFUND.with(refund.id));
        }
        for held in records.suspense.iter().filter(|entry| entry.is_held) {
            let title = t!("{amount} in suspense", amount = held.money());
            add(title, t!("Accept it, or return it."), paths::SUSPENSE.with(held.id));
        }
        for import in imports.iter().filter(|import| import.state == State::Running) {
            let title = t!("The import of {file}", file = import.file_name);
            add(title, t!("Wait until it is done, or discard it."), paths::IMPORT.with(import.id));
        }
        all
    }
}
