use crate::commerce::customers::{Customer, MAX_RESULTS};
use crate::commerce::payments::checkout::Session;
use crate::commerce::payments::payment::Payment;
use crate::commerce::reports::search;
use crate::types::values::Timestamp;
use crate::web::layout::SearchQuery;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "dashboard/home/search.jinja")]
struct SearchPage<'a> {
    page: &'a Dashboard,
    query: &'a str,
    customers: Vec<Customer>,
    /// If the query is an email address: what that buyer has paid, and the checkouts that they left unpaid.
    payments: Vec<Payment>,
    sessions: Vec<Session>,
    now: Timestamp,
}

impl SearchPage<'_> {
    /// The id of a payment or checkout on which a guest gave the email that was searched for.
    fn guest_id(&self) -> Option<&str> {
        let payments = self.payments.iter().map(|payment| (payment.customer_id, payment.id.as_str()));
        let sessions = self.sessions.iter().map(|session| (session.customer_id, session.id.as_str()));
        payments.chain(sessions).find(|(customer, _)| customer.is_none()).map(|(_, id)| id)
    }
}

pub fn show(page: &Dashboard, query: Query<SearchQuery>) -> Result<Response> {
    let query = query.q.trim();
    if let Some(path) = page.scope.read(|view| search::page_of(view, query))? {
        return page.redirect(path);
    }
    let content = page.scope.read(|view| {
        let (payments, sessions) = search::by_buyer_email(view, query)?;
        Ok(SearchPage { page, query, customers: search::customers(view, query)?, payments, sessions, now: view.now })
    })?;
    page.render(&content)
}
