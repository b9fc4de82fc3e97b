//! Emails invoices. An invoice is not sent while its buyer could not pay it.

use chrono::TimeDelta;
use diesel::prelude::*;

use super::{DEFAULT_PAYMENT_TERM, Invoice, Status, collect};
use crate::commerce::brand;
use crate::commerce::brand::Brand;
use crate::commerce::brand::templates::Kind;
use crate::commerce::customers::Customer;
use crate::commerce::payments::{methods, new_mail, require_accepting_payments};
use crate::commerce::webhooks::EventKind;
use crate::identity::throttle::Throttle;
use crate::infra::db::schema::invoices;
use crate::infra::jobs::Job;
use crate::infra::mail::{Mail, Recipient};
use crate::tenancy::team::notify;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope, View, in_mode};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::i18n::{AuditMessage, Phrase};
use crate::types::values::{Currency, Email, InvoiceId, Timestamp, text};

const DAILY_SEND_LIMIT: Throttle = Throttle::new("invoice emails in a day", 1000, TimeDelta::days(1), |limit| {
    t!("Too many invoice emails in a day: the limit is {most}.", most = limit)
});
const LINES_NAMED_IN_MAIL: usize = 3;
const RETRY_INTERVAL: TimeDelta = TimeDelta::days(1);

/// Why the buyer of an open invoice could not pay it now.
enum Obstacle {
    NotAcceptingPayments(Error),
    NoWayToPay,
}

impl Obstacle {
    fn for_invoice(change: &mut Change, invoice: &Invoice) -> Result<Option<Self>> {
        if invoice.is_payable() { Self::for_currency(change, invoice.currency) } else { Ok(None) }
    }

    fn for_currency(change: &mut Change, currency: Currency) -> Result<Option<Self>> {
        Ok(if let Err(error) = require_accepting_payments(change) {
            Some(Self::NotAcceptingPayments(error))
        } else {
            methods::has_lost_every_way_to_pay(change, currency)?.then_some(Self::NoWayToPay)
        })
    }

    fn into_error(self) -> Error {
        match self {
            Self::NotAcceptingPayments(error) => error,
            Self::NoWayToPay => {
                Error::conflict(t!("Its buyer would have no way to pay it. Add a payment method first."))
            }
        }
    }

    fn audit_message(&self, invoice: &Invoice) -> AuditMessage {
        let invoice = invoice.title();
        match self {
            Self::NotAcceptingPayments(_) => {
                audit_msg!("{actor} is holding the email of {invoice} until live payments are on.", invoice)
            }
            Self::NoWayToPay => {
                audit_msg!("{actor} is holding the email of {invoice} until there is a way to pay it.", invoice)
            }
        }
    }
}

/// Issues a subscription's invoice. If it cannot be paid yet, it gets no due date until it is sent.
pub fn issue_for_mailing(change: &mut Change, draft: Invoice) -> Result<Invoice> {
    match Obstacle::for_currency(change, draft.currency)? {
        Some(_) => collect::issue_due_at(change, draft, None),
        None => collect::issue(change, draft),
    }
}

/// Gives an open invoice that has no due date the default payment term, counted from now.
fn start_payment_term(change: &mut Change, invoice: Invoice) -> Result<Invoice> {
    if invoice.due_at.is_some() || !invoice.is_payable() {
        return Ok(invoice);
    }
    let invoice = Invoice { due_at: Some(change.now + DEFAULT_PAYMENT_TERM), updated_at: change.now, ..invoice };
    invoice.save(change).map(|()| invoice)
}

/// Emails an invoice to `to`, or to the customer if that is blank. Returns the address.
pub fn send(scope: &Scope, id: InvoiceId, to: &str) -> Result<Email> {
    scope.write(Action::ManageCommerce, |change| {
        let invoice = Invoice::get(change, id)?;
        if matches!(invoice.status, Status::Draft | Status::Void) {
            return Err(invoice.status_error());
        } else if invoice.is_erased() {
            return Err(Error::conflict(t!("This invoice's customer has been erased, so it can no longer be sent.")));
        }
        match Obstacle::for_invoice(change, &invoice)? {
            // A merchant who has turned every payment method off, and sends the invoice anyway, collects it by hand.
            Some(Obstacle::NoWayToPay) if methods::list(change)?.is_empty() => {}
            obstacle => obstacle.map_or(Ok(()), |obstacle| Err(obstacle.into_error()))?,
        }
        let invoice = start_payment_term(change, invoice)?;
        parse_fields!(to = text::optional(to, str::parse::<Email>));
        let customer = Customer::get(change, invoice.customer_id)?;
        let language = change.workspace.language;
        let recipient = to.map(|to| Recipient::by_address(None, to, language)).or(customer.recipient(language));
        let recipient =
            recipient.ok_or_else(|| Error::invalid("to", t!("This customer has no email address. Enter one.")))?;
        change.throttle(DAILY_SEND_LIMIT, scope.workspace().id.as_str(), 1)?;
        let address = recipient.email.clone();
        let mail = invoice_mail(change, &invoice)?;
        notify::to_customer(change, id.as_str(), recipient, mail)?;
        set_awaits_sending(change, id, false)?;
        record_sent(change, &invoice, customer.email.as_ref() == Some(&address)).map(|()| address)
    })
}

/// Emails the invoice, or if its buyer could not pay it yet, schedules a job that tries again later.
pub fn send_or_hold(change: &mut Change, invoice: &Invoice, to: Recipient) -> Result<()> {
    if let Some(obstacle) = Obstacle::for_invoice(change, invoice)? {
        change.audit(Entry::in_mode(AuditAction::InvoiceHeld, invoice.id, obstacle.audit_message(invoice)))?;
        return change.schedule(
            &Job::MailHeldInvoice { id: invoice.id },
            invoice.id.as_str(),
            change.now + RETRY_INTERVAL,
        );
    }

    let mail = invoice_mail(change, invoice)?;
    if notify::to_customer_if_allowed(change, invoice.id.as_str(), to, mail)? {
        record_sent(change, invoice, true)
    } else {
        Ok(())
    }
}

/// Holds back a renewal that the buyer may already have received and paid before a backup was restored.
pub fn leave_unsent(change: &mut Change, invoice: &Invoice) -> Result<()> {
    set_awaits_sending(change, invoice.id, true)?;
    let message = audit_msg!(
        "{actor} did not email {invoice}, since the buyer may have had it before a backup was restored.",
        invoice = invoice.title()
    );
    change.audit(Entry::in_mode(AuditAction::InvoiceHeld, invoice.id, message))
}

/// The open invoices that [`leave_unsent`] held back, oldest first.
pub fn unsent_renewals(view: &mut View, limit: i64) -> Result<Vec<Invoice>> {
    if view.workspace.backup_restored_at.is_none() {
        return Ok(Vec::new());
    }
    let open = in_mode!(view, invoices).filter(invoices::status.eq(Status::Open)).filter(invoices::awaits_sending);
    Ok(open.order(invoices::id).limit(limit).select(Invoice::as_select()).load(view.db())?)
}

/// Emails the invoices that [`leave_unsent`] held back.
pub fn mail_unsent_renewals(change: &mut Change) -> Result<()> {
    for invoice in unsent_renewals(change, i64::MAX)? {
        set_awaits_sending(change, invoice.id, false)?;
        if let Some(to) = Customer::get(change, invoice.customer_id)?.recipient(change.workspace.language) {
            send_or_hold(change, &invoice, to)?;
        }
    }
    Ok(())
}

fn set_awaits_sending(change: &mut Change, id: InvoiceId, awaits_sending: bool) -> Result<()> {
    let row = in_mode!(change, invoices).filter(invoices::id.eq(id));
    Ok(diesel::update(row).set(invoices::awaits_sending.eq(awaits_sending)).execute(change.db()).map(drop)?)
}

fn record_sent(change: &mut Change, invoice: &Invoice, is_to_customer: bool) -> Result<()> {
    let message = if is_to_customer {
        audit_msg!("{actor} emailed {invoice} to the customer.", invoice = invoice.title())
    } else {
        audit_msg!("{actor} emailed {invoice} to an address other than the customer's.", invoice = invoice.title())
    };
    change.audit(Entry::in_mode(AuditAction::InvoiceSent, invoice.id, message))?;
    change.emit(EventKind::InvoiceSent, invoice)
}

/// The job that emails a held invoice, unless it has been closed. Returns when to try again if it still cannot be paid.
pub fn send_held_invoice(scope: &Scope, id: InvoiceId) -> Result<Option<Timestamp>> {
    scope.write(Action::RunJob, |change| {
        let invoice = Invoice::get(change, id)?;
        if Obstacle::for_invoice(change, &invoice)?.is_some() {
            return Ok(Some(change.now + RETRY_INTERVAL));
        }
        // The job is deleted in the transaction that queues the email, so that a crash cannot send it twice.
        change.cancel_jobs(id.as_str())?;
        let invoice = start_payment_term(change, invoice)?;
        let to = Customer::get(change, invoice.customer_id)?
            .recipient(change.workspace.language)
            .filter(|_| invoice.is_payable());
        to.map_or(Ok(()), |to| send_or_hold(change, &invoice, to)).map(|()| None)
    })
}

fn invoice_mail(change: &mut Change, invoice: &Invoice) -> Result<Mail> {
    let due = invoice.due_at.filter(|_| invoice.is_payable()).map(|due_at| invoice.timezone().date(due_at));
    let mail =
        new_mail(change, t!("{invoice} from {business}", invoice = invoice.title(), business = invoice.issuer_name))
            .paragraph(invoice.memo.as_ref().map_or_else(
                || t!("Here is your invoice from {business}.", business = invoice.issuer_name),
                Phrase::verbatim,
            ))
            .fact(t!("For"), summary_of_lines(invoice))
            .fact(t!("Total"), invoice.money())
            .fact(t!("Due"), due.unwrap_or_else(|| t!("Nothing: it is paid")))
            .button(
                if invoice.is_payable() { t!("View and pay") } else { t!("View the invoice") },
                invoice.url(change).unwrap_or_default(),
            );
    let brand = Brand::of(change)?;
    let contacts = Vec::from_iter(brand.reply_to.map(|email| email.to_string()).into_iter().chain(brand.phone));
    let business = &invoice.issuer_name;
    let whom_to_ask = match &contacts[..] {
        [] => t!("If you have a question, ask {business}. A reply to this email does not reach them.", business),
        _ => t!(
            "If you have a question, ask {business}: {contact}.",
            business,
            contact = Phrase::joined(&contacts, ", ")
        ),
    };
    brand::branded(change, Kind::Invoice, mail.paragraph(whom_to_ask))
}

fn summary_of_lines(invoice: &Invoice) -> Phrase {
    let named = invoice.lines.iter().take(LINES_NAMED_IN_MAIL).map(|line| line.description.clone());
    let count = invoice.lines.len().saturating_sub(LINES_NAMED_IN_MAIL);
    let rest = (count > 0).then(|| t!("{count} more item" / "{count} more items", count));
    Phrase::joined(named.chain(rest), "; ")
}
