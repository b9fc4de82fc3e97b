use std::collections::HashMap;

use crate::commerce::ledger::{self, Account, Filter, Transaction};
use crate::commerce::payments::payment::Payment;
use crate::types::error::parse_fields;
use crate::types::values::{Money, PaymentId, TimeRange, text};
use crate::web::dashboard::helpers::DateFilter;
use crate::web::prelude::*;

form! {
    /// The ledger's filters, beside its dates. A payout's page links here with `since` and `until`, which are exact times.
    pub struct LedgerQuery {
        account: String = t!("Account"),
        cause: String = t!("Reason"),
        currency: String = t!("Currency"),
        source: String = t!("Object"),
        month: String = t!("Month"),
        since: String = t!("From"),
        until: String = t!("Until"),
    }
}

#[derive(Template)]
#[template(path = "dashboard/finance/balance/ledger.jinja")]
struct LedgerPage<'a> {
    page: &'a Dashboard,
    filter: Filter,
    transactions: Page<Transaction>,
    /// The payments that the listed transactions belong to.
    payments: HashMap<PaymentId, Payment>,
}

impl LedgerPage<'_> {
    /// The accounts that the filter offers.
    fn accounts(&self) -> Vec<Account> {
        let is_for_payouts = |account| matches!(account, Account::PayoutsDue | Account::InTransit | Account::PaidOut);
        let is_offered =
            |account| self.page.has_payouts() || !is_for_payouts(account) || self.filter.account == Some(account);
        Account::ALL.iter().copied().filter(|&account| is_offered(account)).collect()
    }

    /// The sentence that describes the active filters.
    fn summary(&self) -> Phrase {
        let filter = &self.filter;
        let time = |at| self.page.time(at);
        let mut entries =
            filter.cause.map_or(t!("Every movement of money"), |cause| t!("Only “{cause}”", cause = cause.label()));
        if let Some(month) = filter.month {
            entries = t!("{entries} in {month}", entries, month);
        }
        if let Some(start) = filter.span.start {
            entries = t!("{entries} from {time}", entries, time = time(start));
        }
        if let Some(end) = filter.span.end {
            entries = t!("{entries} up to {time}", entries, time = time(end));
        }
        if filter.source_id.is_some() {
            t!("{entries}, of one object.", entries)
        } else {
            Phrase::joined([entries, Phrase::verbatim(".")], "")
        }
    }

    /// The transaction's amount. With an account filter, it is signed by its effect on that account.
    fn amount(&self, transaction: &Transaction) -> Money {
        let sign = self.filter.account.map_or(1, |account| transaction.cause.sign_in(account) * account.normal_sign());
        transaction.money().currency.of(sign * transaction.money().minor)
    }

    fn payment(&self, transaction: &Transaction) -> Option<&Payment> {
        self.payments.get(&transaction.payment_id?)
    }
}

pub fn show(page: &Dashboard, query: Query<LedgerQuery>, days: Query<DateFilter>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let filter = page.or_refuse(page.span(&days).and_then(|days| query.filter(days)))?;
        let transactions =
            if page.refusal().is_some() { Page::default() } else { ledger::list(view, &filter, page.paging())? };
        let payments =
            Payment::by_ids(view, transactions.rows.iter().filter_map(|transaction| transaction.payment_id))?;
        Ok(LedgerPage { page, filter, transactions, payments })
    })?;
    page.render(&content)
}

impl LedgerQuery {
    pub fn filter(&self, days: TimeRange) -> Result<Filter> {
        parse_fields!(source = text::optional(&self.source, |id| text::line(id, 40)));
        Ok(Filter {
            account: parsed!(self.account)?,
            cause: parsed!(self.cause)?,
            source_type: None,
            currency: parsed!(self.currency)?,
            source_id: source,
            month: parsed!(self.month)?,
            span: TimeRange { start: parsed!(self.since)?.or(days.start), end: parsed!(self.until)?.or(days.end) },
        })
    }
}

/// The path of the page for a transaction's source, chosen by the prefix of its id.
fn page_of(source_id: &str) -> String {
    let page = match source_id.split_once('_').unwrap_or_default().0 {
        "pay" => paths::PAYMENT,
        "rf" => paths::REFUND,
        "po" => paths::PAYOUT,
        "sus" => paths::SUSPENSE,
        "pinv" => paths::FEE_INVOICE,
        _ => paths::BALANCE,
    };
    page.with(source_id)
}
