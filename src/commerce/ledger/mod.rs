//! The double-entry ledger. A transaction is two accounts and one amount, so it always balances. It is never changed.

mod chart;
mod integrity;
mod query;
mod sums;

pub use chart::{Account, Cause, SourceType};
pub use integrity::faults;

use diesel::prelude::*;
use serde::Serialize;

use crate::infra::db::schema::ledger;
use crate::tenancy::workspaces::{Change, View, impl_row};
use crate::types::error::Result;
use crate::types::values::{Currency, LedgerId, Money, Month, PaymentId, Timestamp, Zone};

pub use query::{Filter, by_quarter_hour, list};
pub use sums::{Sum, Sums};

/// A ledger transaction. Its fields are hashed in this order, so the order is part of the data format.
#[derive(Clone, Queryable, Selectable, Insertable, Serialize)]
#[diesel(table_name = ledger)]
pub struct Transaction {
    pub id: LedgerId,
    pub cause: Cause,
    pub debit: Account,
    pub credit: Account,
    amount: i64,
    currency: Currency,
    /// The id of the payment, refund, payout, suspense entry or fee invoice that caused it.
    pub source_id: String,
    pub payment_id: Option<PaymentId>,
    /// The accounting month, as a [`Month`]. It can be later than that of `posted_at`, if that month was already
    /// closed.
    month: i64,
    pub posted_at: Timestamp,
    /// A keyed hash of the other fields, the workspace and the mode, which reveals edits made outside Plugipay.
    #[serde(skip)]
    hash: String,
}

impl_row!(Transaction, ledger, LedgerId);

/// A transaction that has not been written yet.
pub struct Posting {
    cause: Cause,
    money: Money,
    source_id: String,
    payment_id: Option<PaymentId>,
}

impl Cause {
    pub fn posting(self, money: Money, source: impl ToString) -> Posting {
        Posting { cause: self, money, source_id: source.to_string(), payment_id: None }
    }
}

impl Posting {
    /// Links the posting to the payment that it comes from.
    pub fn for_payment(self, payment: impl Into<Option<PaymentId>>) -> Self {
        Self { payment_id: payment.into(), ..self }
    }
}

impl Transaction {
    pub fn money(&self) -> Money {
        self.currency.of(self.amount)
    }

    pub fn month(&self) -> Month {
        Month(self.month)
    }

    fn keyed_hash(&self, view: &View) -> Result<String> {
        let mut hash = view.platform.key.sign("ledger", &(view.workspace.id, view.mode, self))?;
        hash.truncate(24);
        Ok(hash)
    }
}

/// Writes a posting. One with a zero amount, such as a zero fee, is skipped.
pub fn post(change: &mut Change, posting: Posting) -> Result<()> {
    let now = change.now;
    // A server with a slower clock must not post into a month that another server has already closed.
    let earliest_possible_now = change.earliest_possible_now();
    change.workspace.close_past_months(earliest_possible_now);
    let month = change.workspace.open_month(now);
    // The id must be near the month's dates, since lists find a month's transactions by id range.
    let start = change.workspace.timezone.start_of(month.first_day());
    let id = if now < start - Zone::MAX_DIFFERENCE { LedgerId::new(start) } else { change.new_id() };
    write(change, [(id, month, posting)])
}

/// Writes backdated postings, for events from before the ledger existed.
pub fn post_backdated(change: &mut Change, postings: Vec<(Timestamp, Posting)>) -> Result<()> {
    let zone = change.workspace.timezone;
    let mut ids = ulid::Generator::new();
    let mut previous_time = None;
    let dated = postings.into_iter().map(|(at, posting)| {
        // A ULID generator never goes back in time, so each new timestamp needs a new one.
        if previous_time.replace(at) != Some(at) {
            ids = ulid::Generator::new();
        }
        let id = ids.generate_from_datetime(at.into()).map_or_else(|_| LedgerId::new(at), LedgerId::from_ulid);
        (id, Month::of(at, zone), posting)
    });
    write(change, dated)
}

/// Inserts each non-zero posting as a transaction with that id and accounting month, and updates the running totals.
fn write(change: &mut Change, postings: impl IntoIterator<Item = (LedgerId, Month, Posting)>) -> Result<()> {
    let mut added = Sums::default();
    for (id, month, Posting { cause, money, source_id, payment_id }) in postings {
        if money.minor == 0 {
            continue;
        }
        let (debit, credit) = cause.accounts();
        let mut transaction = Transaction {
            id,
            cause,
            debit,
            credit,
            amount: money.minor,
            currency: money.currency,
            source_id,
            payment_id,
            month: month.0,
            posted_at: id.created_at(),
            hash: String::new(),
        };
        transaction.hash = transaction.keyed_hash(change)?;
        transaction.insert(change)?;
        added.add(Sum { month, cause, money });
    }
    added.add_to_stored(change)
}
