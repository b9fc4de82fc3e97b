use std::collections::BTreeSet;

use diesel::{dsl::sql, prelude::*, sql_types::BigInt};

use super::{Account, Cause, SourceType, Sums, Transaction};
use crate::infra::db::schema::ledger;
use crate::infra::db::{Page, Paging, created_within, filter_by, load_page};
use crate::tenancy::workspaces::{View, in_mode};
use crate::types::error::Result;
use crate::types::values::{Currency, LedgerId, Month, TimeRange, Timestamp, Zone};

#[derive(Clone, Default)]
pub struct Filter {
    pub account: Option<Account>,
    pub cause: Option<Cause>,
    pub source_type: Option<SourceType>,
    pub currency: Option<Currency>,
    pub source_id: Option<String>,
    pub month: Option<Month>,
    /// When the transaction was posted.
    pub span: TimeRange,
}

impl Filter {
    fn includes_cause(&self, cause: Cause) -> bool {
        self.account.is_none_or(|account| cause.sign_in(account) != 0)
            && self.cause.is_none_or(|wanted| wanted == cause)
            && self.source_type.is_none_or(|wanted| wanted == cause.source_type())
    }

    /// Whether the transaction matches the filter, ignoring its dates.
    pub fn matches(&self, transaction: &Transaction) -> bool {
        self.includes_cause(transaction.cause)
            && self.currency.is_none_or(|currency| currency == transaction.currency)
            && self.source_id.as_ref().is_none_or(|id| *id == transaction.source_id)
    }

    /// The running sums that the filter's transactions are part of.
    fn filter_sums(&self, sums: &Sums) -> Sums {
        sums.filter(|sum| {
            self.includes_cause(sum.cause)
                && self.currency.is_none_or(|currency| currency == sum.money.currency)
                && self.month.is_none_or(|month| month == sum.month)
        })
    }
}

pub fn list(view: &mut View, filter: &Filter, paging: Paging<LedgerId>) -> Result<Page<Transaction>> {
    let includes_all = Cause::ALL.iter().all(|cause| filter.includes_cause(*cause)) && filter.currency.is_none();
    if includes_all || filter.source_id.is_some() {
        return load(view, filter, None, paging);
    }
    // One index range is read for each cause and currency, so that finding a rare one does not scan all the others.
    let sums = filter.filter_sums(&Sums::load(view)?);
    let ranges: BTreeSet<_> = sums.iter().map(|sum| (sum.cause, sum.money.currency)).collect();
    let pages = ranges.into_iter().map(|range| load(view, filter, Some(range), paging));
    Ok(Page::merged(pages.collect::<Result<_>>()?, paging, |transaction| transaction.id))
}

/// Loads one page. `range` limits it to one cause and currency, which is one range of the index.
fn load(
    view: &mut View,
    filter: &Filter,
    range: Option<(Cause, Currency)>,
    paging: Paging<LedgerId>,
) -> Result<Page<Transaction>> {
    let mut query = created_within!(in_mode!(view, ledger).into_boxed(), ledger, LedgerId, filter.span);
    if let Some(month) = filter.month {
        // The range is widened, since the workspace may have had any timezone at the time.
        let start_of = |month: Month| view.workspace.timezone.start_of(month.first_day());
        let widened_month = TimeRange {
            start: Some(start_of(month) - Zone::MAX_DIFFERENCE),
            end: Some(start_of(month.next()) + Zone::MAX_DIFFERENCE),
        };
        query = created_within!(query, ledger, LedgerId, widened_month).filter(ledger::month.eq(month.0));
    }
    let query = match (range, &filter.source_id) {
        (Some((cause, currency)), _) => query.filter(ledger::cause.eq(cause)).filter(ledger::currency.eq(currency)),
        (None, Some(source)) => {
            let causes = Cause::ALL.iter().filter(|cause| filter.includes_cause(**cause));
            filter_by!(query, ledger::currency = filter.currency)
                .filter(ledger::source_id.eq(source))
                .filter(ledger::cause.eq_any(causes))
        }
        (None, None) => query,
    };
    Ok(load_page!(query, ledger, Transaction, paging, view.db()))
}

/// One cause's total for each quarter of an hour. Quarters add up to whole days in every timezone.
pub fn by_quarter_hour(
    view: &mut View,
    cause: Cause,
    currency: Currency,
    span: TimeRange,
) -> Result<Vec<(Timestamp, i64)>> {
    // Rounds down to a quarter of an hour, which is 900,000 milliseconds.
    let quarter = || sql::<BigInt>("posted_at / 900000 * 900000");
    let of_cause = in_mode!(view, ledger).filter(ledger::cause.eq(cause)).filter(ledger::currency.eq(currency));
    let sums =
        of_cause.group_by(quarter()).select((quarter(), sql::<BigInt>("CAST(sum(amount) AS BIGINT)"))).into_boxed();
    Ok(created_within!(sums, ledger, LedgerId, span).load(view.db())?)
}
