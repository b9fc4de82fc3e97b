//! The lines of a checkout, an invoice or a receipt.

use serde::{Deserialize, Serialize};

use crate::types::error::{Error, Parsed, Result, parse_fields};
use crate::types::i18n::Phrase;
use crate::types::values::{Amount, Currency, Decimal, Money, PriceId, text};

pub const MAX_LINES: usize = 100;
const MAX_QUANTITY: i64 = 1_000_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Line {
    pub description: Phrase,
    pub quantity: Decimal,
    pub unit_amount: i64,
    pub price_id: Option<PriceId>,
}

pub struct LineInput<'a> {
    /// The line's position in the form or request, for naming it in an error.
    pub index: usize,
    pub description: &'a str,
    /// Defaults to one.
    pub quantity: Parsed<Option<Decimal>>,
    pub unit_amount: Amount<'a>,
}

impl Line {
    pub fn single(description: Phrase, unit_amount: i64) -> Self {
        Self { description, quantity: Decimal::ONE, unit_amount, price_id: None }
    }

    pub fn amount(&self) -> i64 {
        self.quantity.times(self.unit_amount)
    }
}

pub fn total(lines: &[Line]) -> i64 {
    lines.iter().map(Line::amount).sum()
}

/// Validates the lines. Errors are named as in `lines.0.quantity`, where `lines` is `field`.
pub fn parse(field: &str, inputs: &[LineInput], currency: Currency) -> Result<Vec<Line>> {
    if inputs.len() > MAX_LINES {
        return Err(Error::invalid(field, t!("Use at most {most} lines.", most = MAX_LINES)));
    }
    let lines = inputs.iter().map(|input| {
        parse_line(input, currency).map_err(|error| error.nested_under(&format!("{field}.{}", input.index)))
    });
    let lines = lines.collect::<Result<Vec<Line>>>()?;
    if total(&lines) > Money::MAX {
        return Err(Error::invalid(
            field,
            t!("The lines can add up to at most {amount}.", amount = Money::new(Money::MAX, currency)),
        ));
    }
    Ok(lines)
}

fn check_quantity_range(quantity: Decimal) -> Parsed<Decimal> {
    let is_within = quantity.thousandths > 0 && quantity <= Decimal::whole(MAX_QUANTITY);
    if is_within { Ok(quantity) } else { Err(t!("Enter a number above 0, and at most {most}.", most = MAX_QUANTITY)) }
}

fn parse_line(input: &LineInput, currency: Currency) -> Result<Line> {
    parse_fields! {
        description = text::line(input.description, 200).map(Phrase::Verbatim),
        quantity = input.quantity.clone().map(|given| given.unwrap_or(Decimal::ONE)).and_then(check_quantity_range),
        unit_amount = input.unit_amount.zero_or_more(currency),
    }
    let line = Line { quantity, ..Line::single(description, unit_amount) };
    // Checks that quantity × price is within the largest amount, and reports a failure under `unit_amount`.
    parse_fields!(unit_amount = Amount::Minor(line.amount()).zero_or_more(currency).map(|_| unit_amount));
    Ok(Line { unit_amount, ..line })
}

#[derive(Serialize, schemars::JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct PublicLine {
    id: String,
    name: String,
    description: String,
    quantity: Decimal,
    unit_amount: i64,
    amount: i64,
    price_id: Option<PriceId>,
}

/// The lines as the API shows them. `owner_id` is the id of their checkout, invoice or payment, and prefixes each
/// line's id.
pub fn public(owner_id: &str, lines: &[Line]) -> Vec<PublicLine> {
    let public = |(line, number): (&Line, u32)| PublicLine {
        id: format!("{owner_id}_{number}"),
        name: line.description.to_string(),
        description: line.description.to_string(),
        quantity: line.quantity,
        unit_amount: line.unit_amount,
        amount: line.amount(),
        price_id: line.price_id,
    };
    lines.iter().zip(1..).map(public).collect()
}
