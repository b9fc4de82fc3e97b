//! Every CSV in the ZIP has its amounts in major units. This converts those of a CSV that is made from JSON objects.

use serde_json::{Map, Value};

use crate::types::values::Currency;
use crate::types::values::csv::Cell;

/// The fields that hold an amount in minor units. Its currency is that of the nearest object that names one.
#[rustfmt::skip]
const AMOUNT_FIELDS: &[&str] = &[
    "advance", "amount", "amountDue", "amountPaid", "amountRefunded", "amountRefunding", "amountReversed",
    "amountWonBack", "amountTakenBack", "discount", "fee", "minor", "pendingDiscount", "subtotal", "tax", "total",
    "unitAmount", "value",
];

pub fn cell(name: &str, object: &Value) -> Cell {
    let Some(fields) = object.as_object() else { return Cell::from(object) };
    let value = &object[name];
    if value.is_string() || value.is_null() {
        return Cell::from(value);
    }
    match in_major_units(name, value, currency_in(fields, name)) {
        Value::String(amount) if value.is_number() => Cell::Plain(amount),
        value => Cell::from(&value),
    }
}

fn in_major_units(name: &str, value: &Value, currency: Option<Currency>) -> Value {
    match (value, value.as_i64().zip(currency)) {
        (_, Some((minor, currency))) if AMOUNT_FIELDS.contains(&name) => currency.of(minor).decimal().into(),
        (Value::Array(items), _) => items.iter().map(|item| in_major_units(name, item, currency)).collect(),
        (Value::Object(fields), _) => {
            let converted = fields.iter().map(|(name, value)| {
                // Money is stored as `minor` and `currency`, a name that would mislead once it is converted.
                let heading = if name == "minor" { "amount" } else { name };
                (heading, in_major_units(name, value, currency_in(fields, name).or(currency)))
            });
            converted.collect()
        }
        _ => value.clone(),
    }
}

fn currency_in(object: &Map<String, Value>, field: &str) -> Option<Currency> {
    let own = object.get("feeCurrency").filter(|_| field == "fee");
    own.or(object.get("currency"))?.as_str()?.parse().ok()
}
