//! Creating an invoice, and editing a draft.

use crate::commerce::payments::invoices::{self, Adjustment, Invoice, InvoiceInput};
use crate::commerce::payments::tax::{self, TaxInput};
use crate::types::values::{InvoiceId, Tax};
use crate::web::dashboard::components::inputs::{LineItems, ListFilter};
use crate::web::dashboard::components::picker::{Picker, PickerForm};
use crate::web::prelude::*;

form! {
    pub struct InvoiceForm {
        customer_id: Reference = t!("Customer"),
        currency: String = t!("Currency"),
        lines: LineItems = t!("Line items"),
        discount: String = t!("Discount"),
        tax: String = t!("Tax"),
        tax_inclusive: Checkbox = t!("The price includes this tax"),
        due_at: String = t!("Due on"),
        memo: String = t!("Note to the customer"),
    }
}

impl InvoiceForm {
    fn of(draft: &Invoice, language: Language) -> Self {
        let currency = draft.currency;
        let unless_zero = |minor: i64| if minor > 0 { currency.of(minor).to_input(language) } else { String::new() };
        Self {
            customer_id: Reference(draft.customer_id.to_string()),
            currency: currency.to_string(),
            lines: LineItems::of(&Self::lines(), &draft.lines, currency, language),
            discount: draft
                .discount_rate()
                .map_or(unless_zero(draft.discount), |rate| language.translate(rate.as_percent())),
            tax: draft
                .tax_terms()
                .map_or(unless_zero(draft.tax), |tax| language.translate(tax.effective_rate().as_percent())),
            tax_inclusive: draft.tax_terms().is_some_and(|tax| tax.inclusive).into(),
            due_at: draft.due_at.map(|at| draft.timezone().day_of(at).to_string()).unwrap_or_default(),
            memo: draft.memo.clone().unwrap_or_default(),
        }
    }

    fn to_input(&self) -> Result<InvoiceInput<'_>> {
        let inclusive = self.tax_inclusive.is_checked();
        let (tax_amount, tax) = match Adjustment::typed(&self.tax) {
            Some(Adjustment::Amount(_)) if inclusive => {
                return Err(Error::invalid(
                    "tax",
                    t!("Enter a tax that is included in the price as a rate, such as 11%."),
                ));
            }
            Some(Adjustment::Amount(amount)) => (Some(amount), None),
            _ => (None, TaxInput::typed(&self.tax, inclusive)),
        };
        Ok(InvoiceInput {
            customer_id: &self.customer_id,
            currency: &self.currency,
            lines: self.lines.to_input(&Self::lines()),
            discount: Adjustment::typed(&self.discount),
            tax_amount,
            tax,
            due_at: &self.due_at,
            memo: &self.memo,
        })
    }
}

#[derive(Template)]
#[template(path = "dashboard/sales/invoices/form.jinja")]
struct FormPage<'a> {
    page: &'a Dashboard,
    action: String,
    picker: Picker,
    saved: Option<InvoiceForm>,
    default_tax: Option<Tax>,
}

pub fn new(page: &Dashboard, query: Query<ListFilter>, picker: Form<PickerForm>) -> Result<Response> {
    page.scope.require(Action::ManageCommerce)?;
    let picker = Picker::new(&mut page.scope.view()?, &picker, query.customer_id.id()?)?;
    page.render(&FormPage {
        page,
        action: paths::INVOICES.into(),
        picker,
        saved: None,
        default_tax: page.scope.read(tax::default_tax)?,
    })
}

pub fn edit(page: &Dashboard, id: Path<InvoiceId>, picker: Form<PickerForm>) -> Result<Response> {
    page.scope.require(Action::ManageCommerce)?;
    let content = page.scope.read(|view| {
        let draft = Invoice::get(view, *id)?;
        let picker = Picker::new(view, &picker, Some(draft.customer_id))?;
        let saved = Some(InvoiceForm::of(&draft, page.language()));
        Ok(FormPage { page, action: paths::INVOICE.with(draft.id), picker, saved, default_tax: None })
    })?;
    page.render(&content)
}

pub fn create(
    page: &Dashboard,
    query: Query<ListFilter>,
    picker: Form<PickerForm>,
    form: Form<InvoiceForm>,
) -> Result<Response> {
    if picker.is_searching() {
        return new(page, query, picker);
    }
    let invoice = invoices::create(&page.scope, &form.to_input()?, false)?;
    page.done(t!("The draft is saved. Check it, then finalize it."), paths::INVOICE.with(invoice.id))
}

pub fn update(
    page: &Dashboard,
    id: Path<InvoiceId>,
    picker: Form<PickerForm>,
    changes: Edit<InvoiceForm>,
) -> Result<Response> {
    if picker.is_searching() {
        return edit(page, id, picker);
    }
    let id = *id;
    let load = move |view: &mut View, language| Ok(InvoiceForm::of(&Invoice::get(view, id)?, language));
    let (scope, form) = changes.merge_localized(&page.scope, page.language(), load)?;
    invoices::update(&scope, id, &form.to_input()?)?;
    page.done(t!("The draft is saved."), paths::INVOICE.with(id))
}
