//! Emails invoices. An invoice is not sent while its buyer could not pay it.

use chrono::TimeDelta;
use diesel::prelude::*;

use super::{Invoice, Status, USUAL_TERM, collect};
use crate::commerce::brand;
use crate::commerce::brand::templates::Kind;
use crate::commerce::customers::Customer;
use crate::commerce::payments::{letter, methods, require_open_for_business};
use crate::commerce::webhooks::EventKind;
use crate::identity::throttle::Throttle;
use crate::infra::db::schema::invoices;
use crate::infra::jobs::Job;
use crate::infra::mail::{Letter, Recipient};
use crate::tenancy::team::notify;
use crate::tenancy::workspaces::audit::Entry;
use crate::tenancy::workspaces::{Action, Change, Scope, View, in_mode};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::i18n::{AuditMessage, Phrase};
use crate::types::values::{Currency, Email, InvoiceId, Timestamp, text};

const SENT_BY_HAND: Throttle = Throttle::new("invoice emails in a day", 1000, TimeDelta::days(1), |most| {
    t!("Too many invoice emails in a day: the limit is {most}.", most)
});
const LOOK_AGAIN: TimeDelta = TimeDelta::days(1);

/// Why the buyer of an open invoice could not pay it now.
enum Obstacle {
    NotOpenForBusiness(Error),
    NoWayToPay,
}

impl Obstacle {
    fn to_paying(change: &mut Change, invoice: &Invoice) -> Result<Option<Self>> {
        if invoice.is_payable() { Self::to_paying_in(change, invoice.currency) } else { Ok(None) }
    }

    fn to_paying_in(change: &mut Change, currency: Currency) -> Result<Option<Self>> {
        Ok(if let Err(refusal) = require_open_for_business(change) {
            Some(Self::NotOpenForBusiness(refusal))
        } else {
            methods::is_stranded(change, currency)?.then_some(Self::NoWayToPay)
        })
    }

    fn refusal(self) -> Error {
        match self {
            Self::NotOpenForBusiness(refusal) => refusal,
            Self::NoWayToPay => {
                Error::conflict(t!("Its buyer would have no way to pay it. Add a payment method first."))
            }
        }
    }

    fn holding(&self, invoice: &Invoice) -> AuditMessage {
        let invoice = invoice.title();
        match self {
            Self::NotOpenForBusiness(_) => {
                audit_msg!("{actor} is holding the email of {invoice} until live payments are on.", invoice)
            }
            Self::NoWayToPay => {
                audit_msg!("{actor} is holding the email of {invoice} until there is a way to pay it.", invoice)
            }
        }
    }
}

/// Issues a subscription's invoice. While it cannot be paid it has no due date, and the term starts when it is sent.
pub fn issue_for_mailing(change: &mut Change, draft: Invoice) -> Result<Invoice> {
    match Obstacle::to_paying_in(change, draft.currency)? {
        Some(_) => collect::issue_due_at(change, draft, None),
        None => collect::issue(change, draft),
    }
}

fn with_term_started(change: &mut Change, invoice: Invoice) -> Result<Invoice> {
    if invoice.due_at.is_some() || !invoice.is_payable() {
        return Ok(invoice);
    }
    let invoice = Invoice { due_at: Some(change.now + USUAL_TERM), ..invoice };
    invoice.save(change).map(|()| invoice)
}

/// Emails an invoice to `to`, or to the customer if that is blank. Returns the address.
pub fn send(scope: &Scope, id: InvoiceId, to: &str) -> Result<Email> {
    scope.write(Action::ManageCommerce, |change| {
        let invoice = Invoice::get(change, id)?;
        if matches!(invoice.status, Status::Draft | Status::Void) {
            return Err(invoice.refusal());
        }
        match Obstacle::to_paying(change, &invoice)? {
            // A merchant who has turned every payment method off, and sends the invoice anyway, collects it by hand.
            Some(Obstacle::NoWayToPay) if methods::list(change)?.is_empty() => {}
            obstacle => obstacle.map_or(Ok(()), |obstacle| Err(obstacle.refusal()))?,
        }
        let invoice = with_term_started(change, invoice)?;
        parse_fields!(to = text::optional(to, str::parse::<Email>));
        let customer = Customer::get(change, invoice.customer_id)?;
        let language = change.workspace.language;
        let recipient = to.map(|to| Recipient::stranger(None, to, language)).or(customer.recipient(language));
        let recipient =
            recipient.ok_or_else(|| Error::invalid("to", t!("This customer has no email address. Give one.")))?;
        change.spend_allowance(SENT_BY_HAND, scope.workspace().id.as_str(), 1)?;
        let address = recipient.email.clone();
        let letter = invoice_letter(change, &invoice)?;
        notify::to_customer(change, id.as_str(), recipient, letter)?;
        set_awaits_sending(change, id, false)?;
        record_sent(change, &invoice, &address).map(|()| address)
    })
}

pub fn mail(change: &mut Change, invoice: &Invoice, to: Recipient) -> Result<()> {
    if let Some(obstacle) = Obstacle::to_paying(change, invoice)? {
        change.audit(Entry::in_mode("invoice.held", invoice.id, obstacle.holding(invoice)))?;
        return change.schedule(&Job::MailHeldInvoice { id: invoice.id }, invoice.id.as_str(), change.now + LOOK_AGAIN);
    }
    let address = to.email.clone();
    let letter = invoice_letter(change, invoice)?;
    if notify::to_customer_if_allowed(change, invoice.id.as_str(), to, letter)? {
        record_sent(change, invoice, &address)
    } else {
        Ok(())
    }
}

/// Holds back a renewal that the buyer may already have received and paid before a backup was restored.
pub fn leave_unsent(change: &mut Change, invoice: &Invoice) -> Result<()> {
    set_awaits_sending(change, invoice.id, true)?;
    let deed = audit_msg!(
        "{actor} did not email {invoice}, since the buyer may have had it before a backup was restored.",
        invoice = invoice.title()
    );
    change.audit(Entry::in_mode("invoice.held", invoice.id, deed))
}

/// The open invoices that [`leave_unsent`] held back, oldest first.
pub fn unsent_renewals(view: &mut View, most: i64) -> Result<Vec<Invoice>> {
    if view.workspace.backup_restored_at.is_none() {
        return Ok(Vec::new());
    }
    let open = in_mode!(view, invoices).filter(invoices::status.eq(Status::Open)).filter(invoices::awaits_sending);
    Ok(open.order(invoices::id).limit(most).select(Invoice::as_select()).load(view.db())?)
}

pub fn mail_unsent_renewals(change: &mut Change) -> Result<()> {
    for invoice in unsent_renewals(change, i64::MAX)? {
        set_awaits_sending(change, invoice.id, false)?;
        if let Some(to) = Customer::get(change, invoice.customer_id)?.recipient(change.workspace.language) {
            mail(change, &invoice, to)?;
        }
    }
    Ok(())
}

fn set_awaits_sending(change: &mut Change, id: InvoiceId, awaits_sending: bool) -> Result<()> {
    let row = in_mode!(change, invoices).filter(invoices::id.eq(id));
    Ok(diesel::update(row).set(invoices::awaits_sending.eq(awaits_sending)).execute(change.db()).map(drop)?)
}

fn record_sent(change: &mut Change, invoice: &Invoice, to: &Email) -> Result<()> {
    change.audit(Entry::in_mode(
        "invoice.sent",
        invoice.id,
        audit_msg!("{actor} emailed {invoice} to {to}.", invoice = invoice.title(), to),
    ))?;
    change.emit(EventKind::InvoiceSent, invoice)
}

/// The job that emails a held invoice, unless it has been closed. Returns when to try again if it still cannot be paid.
pub fn mail_held(scope: &Scope, id: InvoiceId) -> Result<Option<Timestamp>> {
    scope.write(Action::RunJob, |change| {
        let invoice = Invoice::get(change, id)?;
        if Obstacle::to_paying(change, &invoice)?.is_some() {
            return Ok(Some(change.now + LOOK_AGAIN));
        }
        // The job is deleted in the transaction that queues the email, so that a crash cannot send it twice.
        change.cancel_jobs(id.as_str())?;
        let invoice = with_term_started(change, invoice)?;
        let to = Customer::get(change, invoice.customer_id)?
            .recipient(change.workspace.language)
            .filter(|_| invoice.is_payable());
        to.map_or(Ok(()), |to| mail(change, &invoice, to)).map(|()| None)
    })
}

fn invoice_letter(change: &mut Change, invoice: &Invoice) -> Result<Letter> {
    let due = invoice.due_at.filter(|_| invoice.is_payable()).map(|due_at| invoice.timezone().date(due_at));
    let letter =
        letter(change, t!("{invoice} from {business}", invoice = invoice.title(), business = invoice.issuer_name))
            .say(invoice.memo.as_ref().map_or_else(
                || t!("Here is your invoice from {business}.", business = invoice.issuer_name),
                Phrase::verbatim,
            ))
            .fact(t!("Total"), invoice.money())
            .fact(t!("Due"), due.unwrap_or_else(|| t!("Nothing: it is paid")))
            .button(
                if invoice.is_payable() { t!("View and pay") } else { t!("View the invoice") },
                invoice.url(change).unwrap_or_default(),
            );
    brand::signed(change, Kind::Invoice, letter)
}
