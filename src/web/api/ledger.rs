//! The SDK sees a transaction as two entries: a debit and a credit, each with the transaction's ULID.

use serde::Serialize;

use super::prelude::*;
use crate::commerce::ledger::{self, Account, Filter, SourceType, Sums, Transaction};
use crate::commerce::webhooks::resource;
use crate::infra::db::Paging;
use crate::types::values::{CreditId, DebitId, LedgerId, PaymentId};

pub fn operations() -> Vec<Operation> {
    vec![
        op("GET /ledger", Area::Ledger, "List the ledger's entries", list),
        op("GET /ledger/balances", Area::Ledger, "Get the sums of each account, in each currency", balances),
    ]
}

struct Entry {
    id: String,
    is_debit: bool,
    /// The account that is debited or credited.
    code: Account,
    /// The transaction that this entry is one side of.
    transaction: Transaction,
}

resource!(PublicLedgerEntry for Entry, |entry, view| {
    id: String = entry.id.clone(),
    tx_id: LedgerId = entry.transaction.id,
    code: Account = entry.code,
    direction: &'static str = if entry.is_debit { "debit" } else { "credit" },
    amount: i64 = entry.transaction.money().minor,
    currency: Currency = entry.transaction.money().currency,
    source_type: SourceType = entry.transaction.cause.source_type(),
    source_id: String = entry.transaction.source_id.clone(),
    payment_id: Option<PaymentId> = entry.transaction.payment_id,
    memo: String = entry.transaction.cause.label().to_string(),
    posted_at: Timestamp = entry.transaction.posted_at,
});

fn entries(transaction: Transaction, oldest_first: bool) -> [Entry; 2] {
    let debit_id: DebitId = transaction.id.cast();
    let credit_id: CreditId = transaction.id.cast();
    let debit =
        Entry { id: debit_id.to_string(), is_debit: true, code: transaction.debit, transaction: transaction.clone() };
    let credit = Entry { id: credit_id.to_string(), is_debit: false, code: transaction.credit, transaction };
    if oldest_first { [debit, credit] } else { [credit, debit] }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Query {
    #[schemars(range(min = 1, max = 100))]
    limit: Option<u16>,
    cursor: Option<String>,
    order: Option<super::caller::Order>,
    /// Only what was created from this time on, or from this day in the workspace's timezone.
    from: Option<String>,
    /// Only what was created before this time, or up to the end of this day.
    to: Option<String>,
    tx_id: Option<String>,
    code: Option<Account>,
    source_type: Option<SourceType>,
    source_id: Option<String>,
    currency: Option<Currency>,
}

fn list(api: &Api, Input(query): Input<Query>) -> Result<Page<Entry>> {
    let cursor_entry_id = query.cursor.as_deref().map(|cursor| api.verify_cursor(cursor)).transpose()?;
    let posted = api.time_range(query.from.as_deref(), query.to.as_deref())?;
    let paging = api.paging(query.limit, None, query.order, posted)?;
    let only_tx_id = api.existing_id(&query.tx_id, Transaction::get)?;
    let after = cursor_entry_id.and_then(LedgerId::from_token_suffix);
    let filter = Filter {
        account: query.code,
        source_type: query.source_type,
        currency: query.currency,
        source_id: query.source_id,
        ..Filter::default()
    };
    let view = &mut api.view()?;
    // A page can end between the debit and the credit of a transaction, so the cursor's transaction is read again.
    let partly_listed = only_tx_id
        .or(after)
        .map(|id| Transaction::get(view, id))
        .transpose()?
        .filter(|transaction| filter.matches(transaction) && posted.contains(transaction.posted_at));
    let following =
        if only_tx_id.is_some() { Page::default() } else { ledger::list(view, &filter, Paging { after, ..paging })? };
    let mut rows: Vec<Entry> = partly_listed
        .into_iter()
        .chain(following.rows)
        .flat_map(|transaction| entries(transaction, paging.oldest_first))
        .collect();
    // Drops the entries that the previous page listed, up to and including the cursor's.
    rows.drain(..rows.iter().position(|entry| Some(entry.id.as_str()) == cursor_entry_id).map_or(0, |index| index + 1));
    rows.retain(|entry| query.code.is_none_or(|code| code == entry.code));
    let has_more = following.next.is_some() || rows.len() > usize::from(paging.limit);
    rows.truncate(paging.limit.into());
    Ok(Page { next: rows.last().filter(|_| has_more).map(|entry| entry.id.clone()), rows })
}

#[derive(Serialize, JsonSchema)]
struct LedgerBalance {
    code: Account,
    currency: Currency,
    debits: i64,
    credits: i64,
    /// Debits less credits.
    balance: i64,
}

fn balances(api: &Api) -> Result<Plain<Vec<LedgerBalance>>> {
    let sums = &Sums::load(&mut api.view()?)?;
    let balances_in = |currency| {
        Account::ALL.iter().map(move |&code| {
            // `sign_in` is 1 for a cause that debits the account, and -1 for one that credits it.
            let [debits, credits] =
                [1, -1].map(|side| sums.weighted_total(currency, |cause| (cause.sign_in(code) == side).into()).minor);
            LedgerBalance { code, currency, debits, credits, balance: debits - credits }
        })
    };
    Ok(Plain(
        sums.currencies()
            .into_iter()
            .flat_map(balances_in)
            .filter(|account| account.debits > 0 || account.credits > 0)
            .collect(),
    ))
}
