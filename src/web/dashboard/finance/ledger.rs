use crate::commerce::ledger::{self, Account, Filter, Transaction};
use crate::commerce::payments::payment::Payment;
use crate::types::values::{Money, PaymentId, TimeRange, text};
use crate::web::prelude::*;
use std::collections::HashMap;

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

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let filter = page.or_refuse(filter(page))?;
    let transactions =
        if page.refusal().is_some() { Page::default() } else { ledger::list(view, &filter, page.paging())? };
    let payments = Payment::by_ids(view, transactions.rows.iter().filter_map(|transaction| transaction.payment_id))?;
    page.render(t!("Ledger"), &LedgerPage { page, filter, transactions, payments })
}

/// Parses the ledger's filters from the query. A payout's page links here with the exact times `since` and `until`,
/// which override the date range.
pub fn filter(page: &Dashboard) -> Result<Filter> {
    let query = &page.query;
    let date_range = page.span()?;
    Ok(Filter {
        account: query.parsed("account")?,
        cause: query.parsed("cause")?,
        source_type: None,
        currency: query.parsed("currency")?,
        source_id: text::optional(query.get("source"), |id| text::line(id, 40))
            .map_err(|why| Error::invalid("source", why))?,
        month: query.parsed("month")?,
        span: TimeRange {
            start: query.parsed("since")?.or(date_range.start),
            end: query.parsed("until")?.or(date_range.end),
        },
    })
}

/// The path of the page for a transaction's source, chosen by the prefix of its id.
fn page_of(source_id: &str) -> String {
    let section = match source_id.split_once('_').unwrap_or_default().0 {
        "pay" => "payments",
        "rf" => "refunds",
        "po" => "payouts",
        "sus" => "suspense",
        "pinv" => "settings/billing/invoices",
        _ => return "/dashboard/balance".into(),
    };
    format!("/dashboard/{section}/{source_id}")
}
