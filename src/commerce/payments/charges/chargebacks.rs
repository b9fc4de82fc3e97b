//! Records a chargeback that the merchant has won, which returns its money.

use serde_json::json;

use crate::commerce::ledger::{self, Cause};
use crate::commerce::payments::invoices::{self, Invoice};
use crate::commerce::payments::payment::{Payment, Status};
use crate::commerce::payments::{balance, checkout, new_mail, tax_sums, volume};
use crate::commerce::webhooks::EventKind;
use crate::tenancy::team::notify;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope};
use crate::types::error::{Error, Result};
use crate::types::paths::{self, PathPattern};
use crate::types::values::{Money, PaymentId};

/// Credits the payment's whole reversed amount back to the merchant, and returns that amount.
pub fn record_chargeback_won(scope: &Scope, id: PaymentId) -> Result<Money> {
    scope.write(Action::RunJob, |change| {
        let mut payment = Payment::get(change, id)?;
        let amount = payment.reversed;
        if amount == 0 {
            return Err(Error::conflict(english!("Nothing of {id} is charged back, so nothing was changed.")));
        }
        credit(change, &mut payment, amount).map(|()| payment.currency.of(amount))
    })
}

/// Credits `amount` of a won chargeback, and emails the Owner. If the payment was fully reversed, its invoice is
/// settled again, provided that it is still open.
pub(super) fn credit(change: &mut Change, payment: &mut Payment, amount: i64) -> Result<()> {
    let money = payment.currency.of(amount);
    let mut remark = t!("A chargeback of {money} was won, so that money is yours again.", money);
    if let Some(id) = payment.invoice_id.filter(|_| payment.status == Status::Reversed) {
        let invoice = Invoice::get(change, id)?;
        if invoice.is_payable() {
            checkout::cancel_for_invoice(change, id)?;
            invoices::settle(change, id, Some(payment.id))?;
        } else {
            // The invoice has been paid again or voided meanwhile, so this payment is unlinked from it.
            payment.invoice_id = None;
            remark = remark.then(t!(
                "{invoice} had been paid again or voided meanwhile, so check whether to refund this payment.",
                invoice = invoice.title()
            ));
        }
    }
    payment.reversed -= amount;
    payment.won_back += amount;
    payment.needs_attention = true;
    payment.remark = Some(remark.clone().into());
    payment.save_with_status(change)?;
    let cause = if payment.is_managed { Cause::ManagedChargebackWon } else { Cause::ChargebackWon };
    ledger::post(change, cause.posting(money, payment.id).for_payment(payment.id))?;
    tax_sums::add(change, payment.currency.of(-payment.tax_in_last_returned(-amount)))?;
    volume::add_refund(change, payment.currency.of(-amount))?;
    if payment.is_managed {
        balance::after_increase(change)?;
    }
    let message = audit_msg!("{actor} recorded that a chargeback of {money} was won.", money);
    let entry = Entry::in_mode(AuditAction::PaymentChargebackWon, payment.id, message).with_translations([money]);
    change.audit(entry.after(json!({ "amount": money.to_string() })))?;
    change.emit(EventKind::ChargebackWon, &*payment)?;
    let mail = new_mail(change, t!("{workspace} has won a chargeback", workspace = change.workspace.name))
        .paragraph(remark)
        .button(t!("Open the payment"), change.link_to(&paths::PAYMENT.with(payment.id).query("mode", change.mode)));
    notify::to_those_who_may(change, Action::ManageCommerce, payment.id.as_str(), mail)
}
