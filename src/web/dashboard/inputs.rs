//! Groups of fields that several forms share.

use crate::{
    customers,
    customers::Customer,
    payments::{
        lines::{Line, LineInput, MOST_LINES},
        methods::BankAccountInput,
    },
    values::{Amount, Currency, CustomerId, metadata::MetadataInput},
    web::{http::fields::Fields, prelude::*},
};

const CUSTOMERS_OFFERED: u16 = 200;
const LINES_OFFERED: usize = 10;

/// The rows of `field` that are not blank.
pub fn lines<'a>(posted: &'a Fields, field: &str) -> Vec<LineInput<'a>> {
    let row = |index| {
        let [description, quantity, amount] =
            ["description", "quantity", "unit_amount"].map(|part| posted.get(&format!("{field}.{index}.{part}")));
        let is_blank = [description, quantity, amount].concat().trim().is_empty();
        (!is_blank).then(|| LineInput {
            index,
            description,
            quantity: quantity.into(),
            unit_amount: Amount::Typed(amount),
        })
    };
    (0..MOST_LINES).filter_map(row).collect()
}

/// The description, quantity and price of each row to draw: the existing lines, then blank ones.
pub fn line_rows(lines: &[Line], currency: Currency) -> Vec<(String, String, String)> {
    let mut rows: Vec<_> = lines
        .iter()
        .map(|line| (line.description.clone(), line.quantity.to_string(), currency.of(line.unit_amount).to_string()))
        .collect();
    rows.resize((lines.len() + LINES_OFFERED).min(MOST_LINES), Default::default());
    rows
}

pub fn metadata(posted: &Fields) -> Option<MetadataInput<'_>> {
    posted.find("metadata").map(MetadataInput::Typed)
}

pub fn bank_account(posted: &Fields) -> BankAccountInput<'_> {
    let [bank_name, account_number, account_holder] =
        ["bank_name", "account_number", "account_holder"].map(|name| posted.get(name));
    BankAccountInput { bank_name, account_number, account_holder }
}

/// The latest customers, and the one that the form is for however old they are.
pub fn customer_options(
    page: &Dashboard,
    view: &mut View,
    current: Option<CustomerId>,
) -> Result<Vec<(String, String)>> {
    let mut offered = customers::list(view, &Default::default(), Paging::newest(CUSTOMERS_OFFERED))?.rows;
    let chosen =
        if page.is_post() { page.posted.id("customer_id").ok() } else { page.query.optional_id("customer_id")? };
    if let Some(id) = chosen.or(current).filter(|id| offered.iter().all(|customer| customer.id != *id)) {
        offered.push(Customer::get(view, id)?);
    }
    offered.sort_by_cached_key(|customer| customer.label().to_lowercase());
    let option = |customer: &Customer| match (&customer.name, &customer.email) {
        (Some(name), Some(email)) => (customer.id.to_string(), format!("{name} ({email})")),
        _ => (customer.id.to_string(), customer.label().into()),
    };
    Ok(offered.iter().map(option).collect())
}

/// The customer that a list is filtered by, who must be one of this workspace and mode.
pub fn customer_filter(page: &Dashboard, view: &mut View) -> Result<Option<CustomerId>> {
    page.query.optional_id("customer_id")?.map(|id| Ok(Customer::get(view, id)?.id)).transpose()
}
