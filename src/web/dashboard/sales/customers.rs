use super::subscriptions::Rows;
use crate::commerce::customers::{self, Customer, CustomerInput, Filter};
use crate::commerce::payments::invoices::{self, Invoice};
use crate::commerce::payments::payment::{self, Payment};
use crate::commerce::subscriptions;
use crate::types::values::metadata;
use crate::web::dashboard::components::history::History;
use crate::web::dashboard::components::inputs;
use crate::web::prelude::*;
use crate::workflows::lifecycle;

const RECENT_ROWS_SHOWN: u16 = 10;

#[derive(Template)]
#[template(path = "dashboard/sales/customers/list.jinja")]
struct ListPage<'a> {
    page: &'a Dashboard,
    customers: Vec<Customer>,
    /// The cursor for the next page of customers, if there is one.
    next: Option<String>,
}

pub fn list(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let load = |view| customers::list(view, &Filter { span: page.span()?, ..Filter::default() }, page.paging());
    let Page { rows, next } = page.or_refuse(load(view))?;
    page.render(t!("Customers"), &ListPage { page, customers: rows, next })
}

#[derive(Template)]
#[template(path = "dashboard/sales/customers/show.jinja")]
struct CustomerPage<'a> {
    page: &'a Dashboard,
    history: History<'a>,
    view: &'a View,
    customer: &'a Customer,
    is_deletable: bool,
    payments: Vec<Payment>,
    invoices: Vec<Invoice>,
    subscriptions: Rows,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let customer = &Customer::get(view, page.params.id("id")?)?;
    let customer_id = Some(customer.id);
    let payments =
        payment::list(view, &payment::Filter { customer_id, ..Default::default() }, Paging::newest(RECENT_ROWS_SHOWN))?
            .rows;
    let invoices = invoices::list(
        view,
        &invoices::Filter { customer_id, ..Default::default() },
        Paging::newest(RECENT_ROWS_SHOWN),
    )?
    .rows;
    let subscriptions = Rows::load(
        view,
        &subscriptions::Filter { customer_id, ..Default::default() },
        Paging::newest(RECENT_ROWS_SHOWN),
    )?;
    let is_deletable = !lifecycle::customers::has_money_history(view, customer.id)?;
    let history = History::of(page, view, customer.id)?;
    page.render(
        customer.label().to_phrase(),
        &CustomerPage { page, history, view, customer, is_deletable, payments, invoices, subscriptions },
    )
}

#[derive(Template)]
#[template(path = "dashboard/sales/customers/form.jinja")]
struct FormPage<'a> {
    page: &'a Dashboard,
    customer: Option<Customer>,
}

pub fn form(page: &Dashboard) -> Result<Reply> {
    page.scope.require(Action::ManageCommerce)?;
    let customer = page.params.optional_id("id")?.map(|id| Customer::get(&mut page.scope.view()?, id)).transpose()?;
    page.render(if customer.is_some() { t!("Edit customer") } else { t!("New customer") }, &FormPage { page, customer })
}

pub fn create(page: &Dashboard) -> Result<Reply> {
    let customer = customers::create(&page.scope, &posted_customer(page))?;
    page.done(t!("The customer is added."), &format!("/dashboard/customers/{}", customer.id))
}

pub fn update(page: &Dashboard) -> Result<Reply> {
    customers::update(&page.scope, page.params.id("id")?, &posted_customer(page))?;
    page.done(t!("The customer is saved."), &page.path)
}

pub fn delete(page: &Dashboard) -> Result<Reply> {
    let customer = lifecycle::customers::delete(&page.scope, page.params.id("id")?)?;
    page.done(t!("{customer} is deleted.", customer = customer.label()), "/dashboard/customers")
}

fn posted_customer(page: &Dashboard) -> CustomerInput<'_> {
    let [name, email, phone, tax_id, external_id] =
        ["name", "email", "phone", "tax_id", "external_id"].map(|name| page.posted.edited(name));
    CustomerInput { name, email, phone, tax_id, external_id, metadata: inputs::metadata(&page.posted) }
}

impl FormPage<'_> {
    /// The URL that the form posts to.
    fn action(&self) -> String {
        self.customer
            .as_ref()
            .map_or("/dashboard/customers".into(), |customer| format!("/dashboard/customers/{}", customer.id))
    }

    /// The name, email address, phone, tax id, external id and metadata, as text.
    fn values(&self) -> [Option<String>; 6] {
        let Some(Customer { name, email, phone, tax_id, external_id, metadata, .. }) = self.customer.clone() else {
            return Default::default();
        };
        [name, email.map(|email| email.to_string()), phone, tax_id, external_id, Some(metadata::as_lines(&metadata))]
    }
}
