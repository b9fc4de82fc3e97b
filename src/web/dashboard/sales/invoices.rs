use crate::commerce::customers::Customer;
use crate::commerce::payments::checkout::{self, Session};
use crate::commerce::payments::close_invoice;
use crate::commerce::payments::invoices::{self, Adjustment, Filter, Invoice, InvoiceInput, Status};
use crate::commerce::payments::refunds::{self, Refund};
use crate::types::i18n::ToPhrase;
use crate::types::values::Currency;
use crate::web::dashboard::components::history::History;
use crate::web::dashboard::components::inputs;
use crate::web::dashboard::components::picker::Picker;
use crate::web::prelude::*;

const INVOICES: &str = "/dashboard/invoices";

#[derive(Template)]
#[template(path = "dashboard/sales/invoices/list.jinja")]
struct ListPage<'a> {
    page: &'a Dashboard,
    view: &'a View,
    invoices: Vec<Invoice>,
    /// The cursor for the next page of invoices, if there is one.
    next: Option<String>,
}

pub fn list(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let customer_id = inputs::customer_filter(page, view)?;
    let filter =
        || Ok(Filter { status: page.query.parsed("status")?, customer_id, subscription_id: None, span: page.span()? });
    let Page { rows, next } =
        page.or_refuse(filter().and_then(|filter| invoices::list(view, &filter, page.paging())))?;
    page.render(t!("Invoices"), &ListPage { page, view, invoices: rows, next })
}

#[derive(Template)]
#[template(path = "dashboard/sales/invoices/show.jinja")]
struct InvoicePage<'a> {
    page: &'a Dashboard,
    history: History<'a>,
    view: &'a View,
    invoice: &'a Invoice,
    customer: Customer,
    /// The checkout on which the buyer has reported a bank transfer that is not yet confirmed.
    reported_transfer: Option<Session>,
    refunds: Page<Refund>,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let invoice = &Invoice::get(view, page.params.id("id")?)?;
    let customer = Customer::get(view, invoice.customer_id)?;
    let reported_transfer = checkout::reported_transfer_for_invoice(view, invoice.id)?;
    let history = History::of(page, view, invoice.id)?;
    let refunds_of_payment =
        |id| refunds::list(view, &refunds::Filter { payment_id: Some(id), ..Default::default() }, page.paging());
    let refunds = invoice.payment_id.map(refunds_of_payment).transpose()?.unwrap_or_default();
    page.render(invoice.title(), &InvoicePage { page, history, view, invoice, customer, reported_transfer, refunds })
}

#[derive(Template)]
#[template(path = "dashboard/sales/invoices/form.jinja")]
struct FormPage<'a> {
    page: &'a Dashboard,
    /// The URL that the form posts to.
    action: String,
    picker: Picker,
    currency: Currency,
    /// The description, quantity and price of each line item.
    rows: Vec<(String, String, String)>,
    /// The discount, tax, due date and memo.
    values: [Option<String>; 4],
}

pub fn form(page: &Dashboard) -> Result<Reply> {
    page.scope.require(Action::ManageCommerce)?;
    let view = &mut page.scope.view()?;
    let draft = page.params.optional_id("id")?.map(|id| Invoice::get(view, id)).transpose()?;
    let draft = draft.as_ref();
    let currency = draft.map_or(view.workspace.default_currency, |draft| draft.currency);
    let language = page.reader.language();
    let format_unless_zero = |minor: i64| (minor > 0).then(|| currency.of(minor).to_input(language));
    let form = FormPage {
        page,
        currency,
        action: draft.map_or(INVOICES.into(), path),
        picker: Picker::new(page, view, draft.map(|draft| draft.customer_id))?,
        rows: inputs::line_rows(draft.map_or(&[], |draft| &draft.lines), currency, language),
        values: draft.map_or_else(Default::default, |draft| {
            [
                format_unless_zero(draft.discount),
                draft
                    .tax_rate()
                    .map(|rate| language.translate(rate.to_phrase()) + "%")
                    .or(format_unless_zero(draft.tax)),
                draft.due_at.map(|at| draft.timezone().day_of(at).to_string()),
                draft.memo.clone(),
            ]
        }),
    };
    page.render(if draft.is_some() { t!("Edit invoice") } else { t!("New invoice") }, &form)
}

pub fn create(page: &Dashboard) -> Result<Reply> {
    if Picker::is_searching(page) {
        return form(page);
    }
    let finalize = false;
    page.done(
        t!("The draft is saved. Check it, then finalize it."),
        &path(&invoices::create(&page.scope, &posted_invoice(page), finalize)?),
    )
}

pub fn update(page: &Dashboard) -> Result<Reply> {
    if Picker::is_searching(page) {
        return form(page);
    }
    page.done(
        t!("The draft is saved."),
        &path(&invoices::update(&page.scope, page.params.id("id")?, &posted_invoice(page))?),
    )
}

pub fn finalize(page: &Dashboard) -> Result<Reply> {
    let invoice = invoices::finalize(&page.scope, page.params.id("id")?)?;
    page.done(t!("{invoice} is issued. You can now send it.", invoice = invoice.title()), &path(&invoice))
}

pub fn send(page: &Dashboard) -> Result<Reply> {
    let id = page.params.id("id")?;
    let to = invoices::send(&page.scope, id, page.posted.get("to"))?;
    let notice = page.mailed(
        t!("The invoice is on its way to {email}.", email = to),
        t!("The invoice is in the server's outbox folder, addressed to {email}.", email = to),
    );
    page.done(notice, &format!("{INVOICES}/{id}"))
}

pub fn mark_paid(page: &Dashboard) -> Result<Reply> {
    page.done(
        t!("The invoice is marked as paid."),
        &path(&close_invoice::mark_paid(&page.scope, page.params.id("id")?)?),
    )
}

pub fn void(page: &Dashboard) -> Result<Reply> {
    page.done(t!("The invoice is void."), &path(&close_invoice::void(&page.scope, page.params.id("id")?)?))
}

fn path(invoice: &Invoice) -> String {
    format!("{INVOICES}/{}", invoice.id)
}

fn posted_invoice(page: &Dashboard) -> InvoiceInput<'_> {
    let field = |name| page.posted.get(name);
    InvoiceInput {
        customer_id: field("customer_id"),
        currency: field("currency"),
        lines: inputs::lines(&page.posted, "lines"),
        discount: Adjustment::typed(field("discount")),
        tax: Adjustment::typed(field("tax")),
        due_at: field("due_at"),
        memo: field("memo"),
    }
}
