use super::subscriptions::Rows;
use crate::commerce::customers::{self, Customer, CustomerInput, Filter};
use crate::commerce::payments::invoices::{self, Invoice};
use crate::commerce::payments::payment::{self, Payment, Returned};
use crate::commerce::subscriptions;
use crate::types::values::metadata::MetadataInput;
use crate::types::values::{CustomerId, Timestamp, metadata};
use crate::web::dashboard::components::history::History;
use crate::web::dashboard::helpers::DateFilter;
use crate::web::prelude::*;
use crate::workflows::buyer_data;

const RECENT_ROWS_SHOWN: u16 = 10;

#[derive(Template)]
#[template(path = "dashboard/sales/customers/list.jinja")]
struct ListPage<'a> {
    page: &'a Dashboard,
    customers: Vec<Customer>,
    /// The cursor for the next page of customers, if there is one.
    next: Option<String>,
}

pub fn list(page: &Dashboard, days: Query<DateFilter>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let load =
            |view| customers::list(view, &Filter { span: page.span(&days)?, ..Filter::default() }, page.paging());
        let Page { rows, next } = page.or_refuse(load(view))?;
        Ok(ListPage { page, customers: rows, next })
    })?;
    page.render(&content)
}

#[derive(Template)]
#[template(path = "dashboard/sales/customers/show.jinja")]
struct CustomerPage<'a> {
    page: &'a Dashboard,
    history: History<'a>,
    now: Timestamp,
    customer: Customer,
    is_deletable: bool,
    payments: Vec<Payment>,
    invoices: Vec<Invoice>,
    returned: Returned,
    subscriptions: Rows,
}

pub fn show(page: &Dashboard, id: Path<CustomerId>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let customer = Customer::get(view, *id)?;
        let customer_id = Some(customer.id);
        let payments = payment::list(
            view,
            &payment::Filter { customer_id, ..Default::default() },
            Paging::newest(RECENT_ROWS_SHOWN),
        )?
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
        let is_deletable = !buyer_data::has_money_history(view, customer.id)?;
        let history = History::of(page, view, customer.id)?;
        let returned = payment::returned(view, invoices.iter().map(|invoice| invoice.payment_id))?;
        Ok(CustomerPage {
            returned,
            page,
            history,
            now: view.now,
            customer,
            is_deletable,
            payments,
            invoices,
            subscriptions,
        })
    })?;
    page.render(&content)
}

form! {
    pub struct CustomerForm {
        name: Option<String> = t!("Name"),
        email: Option<String> = t!("Email"),
        phone: Option<String> = t!("Phone"),
        tax_id: Option<String> = t!("Tax ID"),
        external_id: Option<String> = t!("External ID"),
        metadata: Option<String> = t!("Metadata"),
    }
}

#[derive(Template)]
#[template(path = "dashboard/sales/customers/form.jinja")]
struct FormPage<'a> {
    page: &'a Dashboard,
    action: String,
    saved: Option<CustomerForm>,
}

pub fn new(page: &Dashboard) -> Result<Response> {
    page.scope.require(Action::ManageCommerce)?;
    page.render(&FormPage { page, action: paths::CUSTOMERS.into(), saved: None })
}

pub fn edit(page: &Dashboard, id: Path<CustomerId>) -> Result<Response> {
    page.scope.require(Action::ManageCommerce)?;
    let saved = CustomerForm::of(page.scope.read(|view| Customer::get(view, *id))?.require_not_erased("")?);
    page.render(&FormPage { page, action: paths::CUSTOMER.with(*id), saved: Some(saved) })
}

pub fn create(page: &Dashboard, form: Form<CustomerForm>) -> Result<Response> {
    let customer = customers::create(&page.scope, &form.to_input())?;
    page.done(t!("The customer is added."), paths::CUSTOMER.with(customer.id))
}

pub fn update(page: &Dashboard, id: Path<CustomerId>, edit: Edit<CustomerForm>) -> Result<Response> {
    let id = *id;
    let scope = edit.checking_conflicts(&page.scope, move |view| Customer::get(view, id).map(CustomerForm::of));
    customers::update(&scope, id, &edit.changes()?.to_input())?;
    page.done(t!("The customer is saved."), paths::CUSTOMER.with(id))
}

pub fn delete(page: &Dashboard, id: Path<CustomerId>) -> Result<Response> {
    buyer_data::delete_customer(&page.scope, *id)?;
    page.done(t!("The customer is deleted."), paths::CUSTOMERS)
}

impl CustomerForm {
    fn of(customer: Customer) -> Self {
        let Customer { name, email, phone, tax_id, external_id, metadata, .. } = customer;
        let email = email.map(|email| email.to_string());
        Self { name, email, phone, tax_id, external_id, metadata: Some(metadata::as_lines(&metadata)) }
    }

    fn to_input(&self) -> CustomerInput<'_> {
        CustomerInput {
            name: self.name.as_deref(),
            email: self.email.as_deref(),
            phone: self.phone.as_deref(),
            tax_id: self.tax_id.as_deref(),
            external_id: self.external_id.as_deref(),
            metadata: self.metadata.as_deref().map(MetadataInput::Typed),
        }
    }
}
