//! The page on which a merchant answers a buyer's request for their data, or for its erasure.

use crate::commerce::customers::Customer;
use crate::commerce::imports::{self, Import};
use crate::commerce::payments::payment::Payment;
use crate::web::prelude::*;
use crate::workflows::buyer_data::{self, DataSubject, Obstacle, Records};
use crate::workflows::data_export;

const MAX_ROWS_SHOWN: usize = 25;

#[derive(Template)]
#[template(path = "dashboard/sales/customers/personal_data.jinja")]
struct PersonalDataPage<'a> {
    page: &'a Dashboard,
    subject: DataSubject,
    records: &'a Records,
    /// The latest of the payments under the buyer's email that have no customer.
    payments: Vec<&'a Payment>,
    guest_payment_count: usize,
    other_customers: Vec<Customer>,
    imports: Vec<Import>,
    obstacles: Vec<Obstacle>,
}

pub fn show(page: &Dashboard, subject: Path<DataSubject>) -> Result<Response> {
    page.scope.require(Action::ExportAll)?;
    let subject = *subject;
    let records = &page.scope.read(|view| Records::of(view, subject))?;
    let details = page.scope.read(|view| records.known_details(view))?;
    let imports = Vec::from_iter(imports::mentioning(&page.scope, &details)?.into_iter().map(|mention| mention.import));
    let mut payments = Vec::from_iter(records.payments.iter().filter(|payment| payment.customer_id.is_none()));
    let guest_payment_count = payments.len();
    payments.sort_by_key(|payment| std::cmp::Reverse(payment.id));
    payments.truncate(MAX_ROWS_SHOWN);
    let content = page.scope.read(|view| {
        let other_customers = buyer_data::customers_with_email(view, records)?;
        let obstacles = Obstacle::list(view, records, &imports);
        Ok(PersonalDataPage {
            page,
            subject,
            records,
            payments,
            guest_payment_count,
            other_customers,
            imports,
            obstacles,
        })
    })?;
    page.render_with_reauthentication(&content)
}

pub fn copy(page: &Dashboard, subject: Path<DataSubject>) -> Result<Download> {
    page.download(&format!("{}.json", subject.id()), || data_export::buyer::json(&page.scope, *subject))
}

pub fn erase(page: &Dashboard, subject: Path<DataSubject>, proof: Form<Proof>) -> Result<Response> {
    proof.confirm_for(page, Action::EraseBuyer, page.path(), |confirmed| {
        buyer_data::erase(&page.scope, *subject, confirmed)?;
        page.done(t!("Their personal data is erased."), page_of(*subject))
    })
}

/// The page of the object that names the buyer.
fn page_of(subject: DataSubject) -> String {
    match subject {
        DataSubject::Customer(id) => paths::CUSTOMER.with(id),
        DataSubject::GuestOfCheckout(id) => paths::CHECKOUT.with(id),
        DataSubject::GuestOfPayment(id) => paths::PAYMENT.with(id),
    }
}

impl PersonalDataPage<'_> {
    fn name(&self) -> Phrase {
        let guest = || self.records.email.as_ref().map_or(t!("Guest"), Phrase::verbatim);
        self.records.customer.as_ref().map_or_else(guest, Customer::label)
    }

    fn back_path(&self) -> String {
        page_of(self.subject)
    }

    fn copy_path(&self) -> String {
        let pattern = if self.records.customer.is_some() { paths::CUSTOMER_DATA_JSON } else { paths::GUEST_DATA_JSON };
        pattern.with(self.subject.id())
    }

    fn erase_path(&self) -> String {
        let pattern = if self.records.customer.is_some() { paths::CUSTOMER_ERASE } else { paths::GUEST_ERASE };
        pattern.with(self.subject.id())
    }

    fn issued_invoice_count(&self) -> usize {
        self.records.invoices.iter().filter(|invoice| invoice.number.is_some()).count()
    }
}
