use chrono::TimeDelta;
use serde_json::json;

use super::options::require_way_to_pay;
use super::query::pending_for_invoice;
use super::{ChannelKind, Session, Status};
use crate::commerce::brand::templates::{Kind, Template};
use crate::commerce::customers;
use crate::commerce::payments::invoices::Invoice;
use crate::commerce::payments::lines::{self, Line, LineInput};
use crate::commerce::payments::require_accepting_payments;
use crate::commerce::payments::tax::TaxInput;
use crate::infra::jobs::Job;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope, View};
use crate::types::error::{Error, Parsed, Result, parse_fields};
use crate::types::values::metadata::{self, Metadata, MetadataInput};
use crate::types::values::{Amount, Currency, InvoiceId, Json, Money, SessionId, Tax, TemplateId, text};

/// How many characters from the end of a checkout's id make up its bank transfer reference.
const REFERENCE_LENGTH: usize = 8;
const DEFAULT_LIFETIME: TimeDelta = TimeDelta::hours(24);
const LIFETIME_SECONDS: std::ops::RangeInclusive<i64> = 60..=30 * 24 * 3600;

/// The input for a new checkout. Blank fields take their defaults.
#[derive(Default)]
pub struct NewSession<'a> {
    /// Optional if there are line items, in which case it is their sum.
    pub amount: Option<Amount<'a>>,
    pub currency: &'a str,
    pub description: &'a str,
    pub line_items: Vec<LineInput<'a>>,
    pub customer_id: &'a str,
    pub template_id: &'a str,
    pub methods: &'a [String],
    pub success_url: &'a str,
    pub cancel_url: &'a str,
    pub expires_in_sec: &'a str,
    pub metadata: Option<MetadataInput<'a>>,
    /// A tax that is not inclusive is added to `amount`.
    pub tax: Option<TaxInput<'a>>,
}

pub fn create(scope: &Scope, input: &NewSession) -> Result<Session> {
    scope.write(Action::ManageCommerce, |change| {
        require_accepting_payments(change)?;
        let customer =
            (!input.customer_id.is_empty()).then(|| customers::from_input(change, input.customer_id)).transpose()?;
        let template_id =
            (!input.template_id.is_empty()).then(|| checkout_template(change, input.template_id)).transpose()?;
        parse_fields!(currency = text::or_default(input.currency, change.workspace.default_currency));
        let lines = lines::parse("line_items", &input.line_items, currency)?;
        parse_fields! {
            amount = parse_amount(input.amount, &lines, currency),
            description = text::optional(input.description, |description| text::line(description, 200)),
            methods = input.methods.iter().map(|method| parse_channel(method)).collect::<Parsed<Vec<_>>>(),
            success_url = text::optional(input.success_url, text::web_url),
            cancel_url = text::optional(input.cancel_url, text::web_url),
            expires_in_sec = text::optional(input.expires_in_sec, |seconds| text::number(seconds, LIFETIME_SECONDS)),
            metadata = metadata::parse(input.metadata, None),
        }
        let session = Session {
            customer_id: customer.map(|customer| customer.id),
            methods: Json::new(methods)?,
            expires_at: change.now + expires_in_sec.map_or(DEFAULT_LIFETIME, TimeDelta::seconds),
            template_id,
            description,
            success_url,
            cancel_url,
            metadata,
            creator_id: change.actor.as_member().ok().map(|(id, _)| id),
            ..new_session(change, Money::new(amount, currency), lines)?
        };
        let session = match input.tax.clone() {
            Some(tax) => with_tax(session, tax.resolve(change, None)?)?,
            None => session,
        };
        open_session(change, session)
    })
}

/// Taxes a checkout whose amount is its price. A tax that is added becomes its last line.
fn with_tax(session: Session, terms: Tax) -> Result<Session> {
    let price = session.amount;
    parse_fields!(amount = Amount::Minor(terms.total_for(price)).positive(session.currency));
    let mut lines = session.lines.to_vec();
    if amount > price {
        if lines.is_empty() {
            lines.push(Line::single(session.title(), price));
        }
        lines.push(Line::single(terms.label(), amount - price));
    }
    Ok(Session {
        amount,
        tax: terms.on(price),
        tax_terms: Some(Json::new(terms)?),
        lines: Json::new(lines)?,
        ..session
    })
}

/// The checkout for paying an invoice. Everyone who opens the invoice shares one, so it cannot be paid twice.
pub fn for_invoice(scope: &Scope, id: InvoiceId) -> Result<Session> {
    scope.write(Action::Pay, |change| {
        require_accepting_payments(change)?;
        let invoice = Invoice::get(change, id)?;
        invoice.require_payable()?;
        if let Some(session) = pending_for_invoice(change, id)? {
            return Ok(session);
        }
        let session = new_for_invoice(change, &invoice)?;
        open_session(change, session)
    })
}

/// Recreates a checkout that a backup restore lost, so that its payment can be recorded. With an invoice it asks for
/// the invoice's total, so that a different amount goes to suspense.
pub fn for_lost_order(change: &mut Change, paid: Money, invoice: Option<InvoiceId>) -> Result<Session> {
    let session = match invoice.map(|id| Invoice::get(change, id)).transpose()? {
        Some(invoice) => {
            invoice.require_payable()?;
            new_for_invoice(change, &invoice)?
        }
        None => new_session(change, paid, Vec::new())?,
    };
    session.insert(change).map(|()| session)
}

pub(super) fn new_for_invoice(change: &mut Change, invoice: &Invoice) -> Result<Session> {
    // An erased customer's invoice keeps its lines, which must not be copied to a checkout.
    let lines = if invoice.is_erased() { Vec::new() } else { invoice.receipt_lines() };
    Ok(Session {
        erased_at: invoice.document_settings.erased_at,
        customer_id: Some(invoice.customer_id),
        invoice_id: Some(invoice.id),
        description: Some(invoice.title().to_string()),
        reference: super::reference_for_invoice(change, invoice)?,
        ..new_session(change, invoice.money(), lines)?
    })
}

fn new_session(change: &mut Change, money: Money, lines: Vec<Line>) -> Result<Session> {
    let id: SessionId = change.new_id();
    Ok(Session {
        id,
        reference: id.as_str()[id.as_str().len() - REFERENCE_LENGTH..].into(),
        customer_id: None,
        invoice_id: None,
        template_id: None,
        status: Status::Open,
        amount: money.minor,
        currency: money.currency,
        description: None,
        lines: Json::new(lines)?,
        methods: Json::new(Vec::new())?,
        success_url: None,
        cancel_url: None,
        metadata: Json::new(Metadata::new())?,
        buyer_email: None,
        erased_at: None,
        tax: 0,
        tax_terms: None,
        creator_id: None,
        method: None,
        payment_id: None,
        expires_at: change.now + DEFAULT_LIFETIME,
        completed_at: None,
        created_at: change.now,
        updated_at: change.now,
    })
}

/// Inserts the checkout and schedules its expiry. Fails if its methods or amount rule out every way to pay.
fn open_session(change: &mut Change, session: Session) -> Result<Session> {
    require_way_to_pay(change, &session)?;
    session.insert(change)?;
    change.schedule(
        &Job::ExpireSession { mode: change.mode, id: session.id },
        session.id.as_str(),
        session.expires_at,
    )?;
    let entry = Entry::in_mode(
        AuditAction::CheckoutSessionCreated,
        session.id,
        audit_msg!("{actor} created a checkout link for {amount}.", amount = session.money()),
    );
    change.audit(entry.with_translations([session.money()]).after(json!({ "amount": session.money().to_string(), "customer": session.customer_id, "invoice": session.invoice_id })))?;
    Ok(session)
}

fn parse_amount(given: Option<Amount>, lines: &[Line], currency: Currency) -> Parsed<i64> {
    let lines_total = (!lines.is_empty()).then(|| lines::total(lines));
    let amount = given
        .or(lines_total.map(Amount::Minor))
        .ok_or(t!("Enter an amount, or add line items."))?
        .positive(currency)?;
    match lines_total {
        Some(lines_total) if lines_total != amount => Err(t!(
            "The line items add up to {amount}, so the amount must be that.",
            amount = Money::new(lines_total, currency)
        )),
        _ => Ok(amount),
    }
}

fn parse_channel(name: &str) -> Parsed<ChannelKind> {
    // `manual` is the API's name for the bank transfer payment method.
    if name == "manual" { Ok(ChannelKind::BankTransfer) } else { name.parse() }
}

fn checkout_template(view: &mut View, id: &str) -> Result<TemplateId> {
    let template = Template::get(view, id.parse().map_err(|_| Error::NotFound)?)?;
    if template.kind == Kind::Checkout {
        Ok(template.id)
    } else {
        Err(Error::invalid("template_id", t!("Choose a checkout template.")))
    }
}
