use serde_json::{Value, json};

use super::{Adjustment, Invoice, Status, issue};
use crate::commerce::brand::templates::Kind;
use crate::commerce::brand::{Brand, DocumentSettings};
use crate::commerce::customers::{self, Customer};
use crate::commerce::payments::lines::{self, Line, LineInput};
use crate::commerce::payments::tax::TaxInput;
use crate::commerce::webhooks::EventKind;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope};
use crate::types::error::{Error, Parsed, Result, parse_fields};
use crate::types::i18n::{Phrase, ToPhrase};
use crate::types::values::{Amount, Currency, Decimal, InvoiceId, Json, Tax, Timestamp, Zone, text};

#[derive(Default)]
pub struct InvoiceInput<'a> {
    pub customer_id: &'a str,
    pub currency: &'a str,
    pub lines: Vec<LineInput<'a>>,
    pub discount: Option<Adjustment<'a>>,
    /// A tax as an amount, which is added to the total. It is ignored if there is a `tax`.
    pub tax_amount: Option<Amount<'a>>,
    /// It applies to the lines' total after the discount.
    pub tax: Option<TaxInput<'a>>,
    /// A timestamp, or a day, which counts until its end. Blank means the default term from the day of issue.
    pub due_at: &'a str,
    pub memo: &'a str,
}

/// Creates a draft. With `finalize`, it is also issued at once.
pub fn create(scope: &Scope, input: &InvoiceInput, finalize: bool) -> Result<Invoice> {
    scope.write(Action::ManageCommerce, |change| {
        let invoice = parse(change, input, None)?;
        add_draft(change, &invoice)?;
        if finalize { issue(change, invoice) } else { Ok(invoice) }
    })
}

pub fn update(scope: &Scope, id: InvoiceId, input: &InvoiceInput) -> Result<Invoice> {
    scope.write(Action::ManageCommerce, |change| {
        let old = Invoice::get(change, id)?;
        if !old.is_draft() {
            return Err(old.status_error());
        }
        let invoice = Invoice { id, created_at: old.created_at, ..parse(change, input, old.tax_terms())? };
        invoice.save(change)?;
        let entry = Entry::in_mode(
            AuditAction::InvoiceUpdated,
            id,
            audit_msg!(
                "{actor} edited a draft invoice for {customer}.",
                customer = invoice.customer_for_audit(change)?
            ),
        );
        let entry = entry.with_translations([old.audit_phrases(), invoice.audit_phrases()].concat());
        change.audit_edit(entry, old.audit_values(), invoice.audit_values())?;
        Ok(invoice)
    })
}

pub fn add_draft(change: &mut Change, invoice: &Invoice) -> Result<()> {
    invoice.insert(change)?;
    let entry = Entry::in_mode(
        AuditAction::InvoiceCreated,
        invoice.id,
        audit_msg!(
            "{actor} drafted an invoice of {amount} for {customer}.",
            amount = invoice.money(),
            customer = invoice.customer_for_audit(change)?
        ),
    );
    change.audit(entry.with_translations(invoice.audit_phrases()).after(invoice.audit_values()))?;
    change.emit(EventKind::InvoiceCreated, invoice)
}

impl Invoice {
    pub fn draft(
        change: &mut Change,
        customer: &Customer,
        currency: Currency,
        lines: Vec<Line>,
        discount: i64,
        tax: Option<Tax>,
    ) -> Result<Self> {
        let price = lines::total(&lines) - discount;
        Ok(Self {
            id: change.new_id(),
            customer_id: customer.id,
            subscription_id: None,
            period_start: None,
            status: Status::Draft,
            number: None,
            issuer_name: Brand::current_name(change)?,
            letterhead: None,
            customer_name: customer.label().to_string(),
            currency,
            total: tax.as_ref().map_or(price, |tax| tax.total_for(price)),
            lines: Json::new(lines)?,
            discount,
            tax: tax.as_ref().map_or(0, |tax| tax.on(price)),
            memo: None,
            due_at: None,
            issued_at: None,
            paid_at: None,
            voided_at: None,
            payment_id: None,
            created_at: change.now,
            updated_at: change.now,
            tax_rate: tax.as_ref().map(|tax| tax.rate.thousandths),
            tax_terms: tax.map(Json::new).transpose()?,
            discount_rate: None,
            customer_tax_id: customer.tax_id.clone(),
            document_settings: DocumentSettings::current(change, Kind::Invoice)?,
        })
    }

    pub fn discount_rate(&self) -> Option<Decimal> {
        self.discount_rate.map(|thousandths| Decimal { thousandths })
    }

    fn audit_values(&self) -> Value {
        let [lines, total] = self.audit_phrases().map(|phrase| phrase.to_string());
        let tax = self.tax_terms().map(|tax| tax.label().to_string());
        json!({ "customer": self.customer_id, "lines": lines, "tax": tax, "total": total, "due_at": self.due_at, "memo": self.memo })
    }

    /// The lines and the total as text, for the audit log.
    fn audit_phrases(&self) -> [Phrase; 2] {
        let line = |line: &Line| {
            let quantity = line.quantity;
            let item = &line.description;
            let price = self.currency.of(line.unit_amount);
            t!("{quantity} × {item} at {price}", quantity, item, price)
        };
        [Phrase::joined(self.receipt_lines().iter().map(line), "; "), self.money().to_phrase()]
    }
}

/// `current_tax` is that of the draft which is being edited.
fn parse(change: &mut Change, input: &InvoiceInput, current_tax: Option<Tax>) -> Result<Invoice> {
    let customer = customers::from_input(change, input.customer_id)?;
    parse_fields!(currency = text::or_default(input.currency, change.workspace.default_currency));
    let lines = lines::parse("lines", &input.lines, currency)?;
    if lines.is_empty() {
        return Err(Error::invalid("lines.0.description", t!("An invoice needs at least one line.")));
    }
    let subtotal = lines::total(&lines);
    let amount_of = |given: Option<Adjustment>| given.map_or(Ok(0), |given| given.apply_to(currency.of(subtotal)));
    let too_large =
        t!("The discount cannot be more than the lines, which add up to {amount}.", amount = currency.of(subtotal));
    let within_subtotal = |discount| if discount <= subtotal { Ok(discount) } else { Err(too_large) };
    let terms = input.tax.clone().map(|tax| tax.resolve(change, current_tax)).transpose()?;
    parse_fields! {
        discount = amount_of(input.discount.clone()).and_then(within_subtotal),
        tax = amount_of(input.tax_amount.filter(|_| terms.is_none()).map(Adjustment::Amount)),
        due_at = text::optional(input.due_at, |due| parse_due(due, change.workspace.timezone)),
        memo = text::optional(input.memo, |memo| text::paragraphs(memo, 1000)),
    }
    let draft = Invoice::draft(change, &customer, currency, lines, discount, terms)?;
    let discount_rate = input.discount.as_ref().and_then(Adjustment::rate).map(|rate| rate.thousandths);
    let invoice = Invoice { due_at, memo, discount_rate, tax: draft.tax + tax, total: draft.total + tax, ..draft };
    Amount::Minor(invoice.total).zero_or_more(currency).map_err(|why| Error::invalid("tax", why))?;
    Ok(invoice)
}

fn parse_due(text: &str, zone: Zone) -> Parsed<Timestamp> {
    if text.contains('T') {
        return text.parse();
    }
    Ok(zone.end_of(Zone::parse_day(text)?))
}
