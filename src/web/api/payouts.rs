use serde::Serialize;

use super::input::parse_status;
use super::prelude::*;
use crate::commerce::billing::banks;
use crate::commerce::billing::record::BillingRecord;
use crate::commerce::ledger::{Account, Sums};
use crate::commerce::payments::balance::{self, Payout};
use crate::types::values::PayoutId;

pub fn operations() -> Vec<Operation> {
    vec![
        op("GET /payouts", Area::Payouts, "List payouts", list),
        op("GET /payouts/balance", Area::Payouts, "Get the managed balance in one currency", get_balance),
        op("GET /payouts/bank-account", Area::Payouts, "Get the payout account, with its number masked", get_account),
        op("GET /payouts/{id}", Area::Payouts, "Get a payout", |api: &Api, id: Path<PayoutId>| {
            Payout::get(&mut api.view()?, *id)
        }),
    ]
}

list_query!(Query { status: String });

fn list(api: &Api, Input(query): Input<Query>) -> Result<Page<Payout>> {
    let status = match query.status.as_deref() {
        // The American spelling is accepted too.
        Some("canceled") => Some(balance::PayoutStatus::Cancelled),
        _ => parse_status(&query.status)?,
    };
    balance::payouts(&mut api.view()?, status, query.paging(api)?)
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct BalanceQuery {
    /// By default, the workspace's currency.
    currency: Option<Currency>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct AvailableBalance {
    ledger_balance: i64,
    /// The amount in payouts that are due or in transit, and in pending refunds.
    locked: i64,
    available: i64,
    currency: Currency,
}

fn get_balance(api: &Api, Input(query): Input<BalanceQuery>) -> Result<Plain<AvailableBalance>> {
    let sums = Sums::load(&mut api.view()?)?;
    let currency = query.currency.unwrap_or(api.scope.workspace().default_currency);
    let locked = sums.net(&[Account::PayoutsDue, Account::InTransit, Account::RefundsUnderWay], currency).minor;
    let available = sums.balance_of(Account::Balance, currency).minor;
    Ok(Plain(AvailableBalance { ledger_balance: available + locked, locked, available, currency }))
}

#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct PayoutAccount {
    bank_code: Option<String>,
    bank_name: Option<String>,
    bank_account_number: Option<String>,
    bank_account_holder: Option<String>,
    configured: bool,
}

fn get_account(api: &Api) -> Result<Plain<PayoutAccount>> {
    let view = &mut api.view()?;
    Ok(Plain(BillingRecord::get(view)?.payout_account(view)?.map_or_else(PayoutAccount::default, |account| {
        PayoutAccount {
            bank_code: banks::code_of(&account.bank_name).map(String::from),
            bank_account_number: Some(account.masked_number()),
            bank_name: Some(account.bank_name),
            bank_account_holder: Some(account.account_holder),
            configured: true,
        }
    })))
}
