//! The page on which a merchant answers a buyer's request for their data, or for its erasure.

use std::collections::BTreeMap;

use crate::commerce::customers::Customer;
use crate::commerce::imports::{self, Import};
use crate::commerce::payments::payment::Payment;
use crate::types::values::SessionId;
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
    /// Each by their email, with one of their checkouts.
    other_guests: BTreeMap<String, SessionId>,
    imports: Vec<Import>,
    obstacles: Vec<Obstacle>,
}

pub fn show(page: &Dashboard, subject: Path<DataSubject>) -> Result<Response> {
    page.scope.require(Action::ExportAll)?;
    let subject = *subject;
    let records = &page.scope.read(|view| Records::of(view, subject))?;
    let details = page.scope.read(|view| records.known_details(view))?;
    let imports = imports::mentioning(&page.scope, &details)?;
    let mut payments = Vec::from_iter(records.payments.iter().filter(|payment| payment.customer_id.is_none()));
    let guest_payment_count = payments.len();
    payments.sort_by_key(|payment| std::cmp::Reverse(payment.id));
    payments.truncate(MAX_ROWS_SHOWN);
    let content = page.scope.read(|view| {
        let other_customers = buyer_data::customers_with_email(view, records)?;
        let other_guests = buyer_data::guests_with_other_emails(view, records, &details)?;
        let obstacles = Obstacle::list(view, records, &imports);
        Ok(PersonalDataPage {
            page,
            subject,
            records,
            payments,
            guest_payment_count,
            other_customers,
            other_guests,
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
    fn name(&self) -> Option<Phrase> {
        let customer = self.records.customer.as_ref().filter(|_| !self.records.is_erased);
        customer.map(Customer::label).or(self.records.email.as_ref().map(Phrase::verbatim))
    }

    /// The numbers of issued invoices and of receipts, in words. `None` if there are neither.
    fn documents(&self) -> Option<Phrase> {
        let invoices = self.issued_invoice_count();
        let receipts = self.records.payments.len();
        let counts = [
            (invoices > 0).then(|| t!("{count} invoice" / "{count} invoices", count = invoices)),
            (receipts > 0).then(|| t!("{count} receipt" / "{count} receipts", count = receipts)),
        ];
        (invoices + receipts > 0).then(|| Phrase::joined_with_and(counts.into_iter().flatten()))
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
