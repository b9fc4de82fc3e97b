//! An invoice's discount, given as an amount or as a percentage, and its tax if that is given as an amount.

use crate::types::error::Parsed;
use crate::types::i18n::{Phrase, ToPhrase};
use crate::types::values::{Amount, Decimal, Money, text};

const MAX_RATE: Decimal = Decimal::whole(100);

#[derive(Clone)]
pub enum Adjustment<'a> {
    Amount(Amount<'a>),
    /// A percentage.
    Rate(Parsed<Decimal>),
}

impl<'a> Adjustment<'a> {
    /// Parses a form field. A blank one gives `None`.
    pub fn typed(input: &'a str) -> Option<Self> {
        let rate = input.trim().strip_suffix(['%', '％']).map(|rate| Self::Rate(rate.parse()));
        rate.or_else(|| Amount::typed(input).map(Self::Amount))
    }

    pub(super) fn rate(&self) -> Option<Decimal> {
        if let Self::Rate(Ok(rate)) = self { Some(*rate) } else { None }
    }

    /// The amount when applied to `base`.
    pub(super) fn apply_to(self, base: Money) -> Parsed<i64> {
        match self {
            Self::Amount(amount) => {
                let minor = amount
                    .zero_or_more(base.currency)
                    .map_err(|why| why.then(bare_number_as_rate(amount).map(suggest_rate)))?;
                let money = base.currency.of(minor);
                match ambiguous_rate(amount, money) {
                    Some(rate) => Err(text::ask_which(rate.as_percent(), money.to_phrase())),
                    None => Ok(money.minor),
                }
            }
            Self::Rate(Ok(rate)) if rate <= MAX_RATE => Ok(rate.percent_of(base.minor)),
            Self::Rate(_) => Err(Decimal::not_a_percentage()),
        }
    }
}

/// The rate that a bare number up to 100 may have been meant as. `11.000` is not ambiguous in rupiah, where it means
/// eleven thousand.
fn ambiguous_rate(given: Amount, money: Money) -> Option<Decimal> {
    bare_number_as_rate(given).filter(|rate| money.minor > 0 && money.decimal().parse() == Ok(*rate))
}

/// Reads a typed amount as a percentage, if it is a bare number up to 100.
fn bare_number_as_rate(given: Amount) -> Option<Decimal> {
    let Amount::Typed(input) = given else { return None };
    input.parse().ok().filter(|rate| *rate <= MAX_RATE)
}

fn suggest_rate(rate: Decimal) -> Phrase {
    t!("For a rate, type {rate}.", rate = rate.as_percent())
}
