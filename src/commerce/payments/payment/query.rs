use std::collections::{BTreeSet, HashMap};

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::{Bool, Text};

use super::{Payment, Source, Status};
use crate::commerce::gateways::ChannelKind;
use crate::commerce::payments::methods::Method;
use crate::infra::db::schema::{ledger_sums, payments};
use crate::infra::db::{Db, Page, Paging, created_within, filter_by, load_among, load_page};
use crate::tenancy::workspaces::{View, in_mode};
use crate::types::error::{Result, parse_fields};
use crate::types::values::{Amount, Currency, CustomerId, Email, Money, PaymentId, TimeRange};

/// The SQL for the text that a filter searches. Of an erased buyer's payment, that is only the receipt's number.
const SEARCHED_TEXT: &str = "lower(receipt_number || CASE WHEN document_settings LIKE '%\"erased_at\":%' THEN '' ELSE \
    ' ' || coalesce(payer_name, '') || ' ' || coalesce(payer_email, '') || ' ' || coalesce(description, '') END)";

#[derive(Clone, Default)]
pub struct Filter {
    pub status: Option<Status>,
    pub customer_id: Option<CustomerId>,
    pub source: Option<Source>,
    pub span: TimeRange,
    pub method: Option<Method>,
    /// The kind of channel that a payment through a provider used.
    pub channel: Option<ChannelKind>,
    /// Matches any of these. Empty matches every amount.
    pub amounts: Vec<Money>,
    /// Part of the payer's name or email, the description or the receipt's number.
    pub text: String,
}

pub fn list(view: &mut View, filter: &Filter, paging: Paging<PaymentId>) -> Result<Page<Payment>> {
    let query = created_within!(in_mode!(view, payments).into_boxed(), payments, PaymentId, filter.span);
    let query = match filter.source {
        Some(Source::Invoice) => query.filter(payments::invoice_id.is_not_null()),
        Some(Source::Session) => query.filter(payments::invoice_id.is_null()),
        None => query,
    };
    let mut query = filter_by!(
        query,
        payments::status = filter.status,
        payments::customer_id = filter.customer_id,
        payments::method = filter.method
    );
    if !filter.amounts.is_empty() {
        // The first condition lets the index be used, and the second ties each amount to its currency.
        let pairs = Vec::from_iter(filter.amounts.iter().map(|money| format!("{}{}", money.currency, money.minor)));
        query = query
            .filter(payments::amount.eq_any(Vec::from_iter(filter.amounts.iter().map(|money| money.minor))))
            .filter(sql::<Text>("(currency || amount)").eq_any(pairs));
    }
    if let Some(kind) = filter.channel {
        query = query.filter(is_like_any(
            "lower(channel)",
            kind.code_endings().iter().map(|ending| format!("%{}", escaped(ending))),
        ));
    }
    if !filter.text.is_empty() {
        query = query.filter(is_like_any(
            SEARCHED_TEXT,
            spellings(&filter.text).iter().map(|text| format!("%{}%", escaped(text))),
        ));
    }
    Ok(load_page!(query, payments, Payment, paging, view.db()))
}

type Condition = Box<dyn BoxableExpression<payments::table, <Db as Connection>::Backend, SqlType = Bool>>;

fn is_like_any(text: &str, patterns: impl Iterator<Item = String>) -> Condition {
    let conditions = patterns.map(|pattern| Box::new(sql::<Text>(text).like(pattern).escape('!')) as Condition);
    conditions.reduce(|one, other| Box::new(one.or(other))).unwrap_or_else(|| Box::new(sql::<Bool>("FALSE")))
}

fn escaped(literal: &str) -> String {
    literal.replace('!', "!!").replace('%', "!%").replace('_', "!_")
}

/// The text as SQL's `lower` may leave it. SQLite lowers only ASCII, so other letters are tried as typed, in lower case, in
/// capitals and with capital initials.
fn spellings(text: &str) -> BTreeSet<String> {
    let lowered = text.to_lowercase();
    let with_initials = lowered
        .split_inclusive(' ')
        .flat_map(|word| word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)));
    let all = [text.into(), text.to_uppercase(), with_initials.collect(), lowered.clone()];
    all.iter().map(|spelling: &String| spelling.to_ascii_lowercase()).collect()
}

/// What a typed amount means in each currency that the workspace has been paid in. Blank gives none.
pub fn amounts_typed(view: &mut View, input: &str) -> Result<Vec<Money>> {
    let Some(typed) = Amount::typed(input) else { return Ok(Vec::new()) };
    let currencies: Vec<Currency> =
        in_mode!(view, ledger_sums).select(ledger_sums::currency).distinct().load(view.db())?;
    let in_currency = |currency: Currency| typed.positive(currency).map(|minor| currency.of(minor));
    let amounts = Vec::from_iter(currencies.into_iter().filter_map(|currency| in_currency(currency).ok()));
    if !amounts.is_empty() {
        return Ok(amounts);
    }
    parse_fields!(amount = in_currency(view.workspace.default_currency));
    Ok(vec![amount])
}

/// The flagged payments, newest first.
pub fn needing_attention(view: &mut View, limit: u16) -> Result<Vec<Payment>> {
    let flagged = in_mode!(view, payments).filter(payments::needs_attention.eq(true));
    Ok(flagged.order(payments::id.desc()).limit(limit.into()).select(Payment::as_select()).load(view.db())?)
}

pub fn by_receipt_number(view: &mut View, number: &str) -> Result<Option<PaymentId>> {
    Ok(in_mode!(view, payments)
        .filter(payments::receipt_number.eq(number))
        .select(payments::id)
        .first(view.db())
        .optional()?)
}

pub fn of_order(view: &mut View, order_id: &str) -> Result<Option<Payment>> {
    let matching = in_mode!(view, payments).filter(payments::order_id.eq(order_id));
    Ok(matching.select(Payment::as_select()).first(view.db()).optional()?)
}

/// The latest payments whose receipt went to this address.
pub fn by_payer(view: &mut View, email: &Email, limit: u16) -> Result<Vec<Payment>> {
    let theirs = in_mode!(view, payments).filter(payments::payer_email.eq(email)).order(payments::id.desc());
    Ok(theirs.limit(limit.into()).select(Payment::as_select()).load(view.db())?)
}

/// What has gone back to the buyers of those payments.
pub fn returned(view: &mut View, ids: impl IntoIterator<Item = Option<PaymentId>>) -> Result<Returned> {
    let ids = Vec::from_iter(ids.into_iter().flatten());
    if ids.is_empty() {
        return Ok(Returned::default());
    }
    let columns = (payments::id, (payments::status, payments::refunded));
    let rows: Vec<(PaymentId, (Status, i64))> =
        load_among!(in_mode!(view, payments), payments::id, &ids, columns, view.db());
    Ok(Returned(rows.into_iter().filter(|(_, (status, _))| *status != Status::Succeeded).collect()))
}

/// The status and the refunded amount of each payment that was refunded or reversed, even in part.
#[derive(Default)]
pub struct Returned(HashMap<PaymentId, (Status, i64)>);

impl Returned {
    /// What a list of invoices or checkouts shows in place of "Paid".
    pub fn status_of(&self, payment: &Option<PaymentId>) -> Option<Status> {
        self.0.get(payment.as_ref()?).map(|(status, _)| *status)
    }

    pub fn refunded_of(&self, payment: Option<PaymentId>) -> i64 {
        payment.and_then(|id| self.0.get(&id)).map_or(0, |(_, refunded)| *refunded)
    }
}
