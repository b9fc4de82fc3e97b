//! Groups of fields that several forms share.

use crate::commerce::customers::Customer;
use crate::commerce::payments::lines::{Line, LineInput, MAX_LINES};
use crate::commerce::payments::methods::BankAccountInput;
use crate::types::i18n::Language;
use crate::types::values::metadata::MetadataInput;
use crate::types::values::{Amount, Currency, CustomerId, Decimal, text};
use crate::web::http::fields::Fields;
use crate::web::prelude::*;

/// How many empty line item rows a form offers after the existing lines.
const BLANK_ROWS: usize = 10;

/// The submitted line items under `field`, without the blank rows.
pub fn lines<'a>(posted: &'a Fields, field: &str) -> Vec<LineInput<'a>> {
    let row = |index| {
        let [description, quantity, amount] =
            ["description", "quantity", "unit_amount"].map(|part| posted.get(&format!("{field}.{index}.{part}")));
        let is_blank = [description, quantity, amount].concat().trim().is_empty();
        (!is_blank).then(|| LineInput {
            index,
            description,
            quantity: text::optional(quantity, Decimal::parse_input),
            unit_amount: Amount::Typed(amount),
        })
    };
    (0..MAX_LINES).filter_map(row).collect()
}

/// The description, quantity and price of each row to render: the existing lines, then blank ones.
pub fn line_rows(lines: &[Line], currency: Currency, language: Language) -> Vec<(String, String, String)> {
    let mut rows: Vec<_> = lines
        .iter()
        .map(|line| {
            let price = currency.of(line.unit_amount).to_input(language);
            (language.translate(&line.description), line.quantity.to_input(language), price)
        })
        .collect();
    rows.resize((lines.len() + BLANK_ROWS).min(MAX_LINES), Default::default());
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

/// The customer that a list is filtered by. An id from another workspace or mode gives a 404.
pub fn customer_filter(page: &Dashboard, view: &mut View) -> Result<Option<CustomerId>> {
    page.query.optional_id("customer_id")?.map(|id| Ok(Customer::get(view, id)?.id)).transpose()
}
