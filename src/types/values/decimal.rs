//! Quantities and rates, stored in thousandths. An amount multiplied by a quantity or rate is rounded once, half up, to
//! a minor unit.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Number;

use super::text;
use crate::types::error::Parsed;
use crate::types::i18n::{Language, Phrase};

const SCALE: i64 = 1000;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Decimal {
    pub thousandths: i64,
}

impl Decimal {
    pub const ONE: Self = Self::whole(1);

    pub const fn whole(number: i64) -> Self {
        Self { thousandths: number * SCALE }
    }

    /// Parses a typed number. It rejects one such as `1.250`, whose separator could be a decimal point or a thousands
    /// separator.
    pub fn parse_input(input: &str) -> Parsed<Self> {
        let input = text::to_half_width(input);
        match input.trim().split_once(['.', ',']) {
            Some((whole, part))
                if part.len() == 3
                    && (1..=3).contains(&whole.len())
                    && !whole.starts_with('0')
                    && input.parse::<Self>().is_ok() =>
            {
                Err(text::ask_which_number(format!("{whole}{part}"), format!("{whole}.{part}0")))
            }
            _ => input.parse(),
        }
    }

    /// Formats the number for a form field, so that [`Self::parse_input`] reads it back without ambiguity.
    pub fn to_input(self, language: Language) -> String {
        // Exactly three decimals could be read as a group of thousands, so a fourth is added.
        let figure = if self.thousandths % 10 == 0 { self.to_string() } else { format!("{self}0") };
        language.translate(Phrase::Figure { figure })
    }

    /// Converts basis points to a percentage: 290 gives 2.9.
    pub const fn from_basis_points(basis_points: i64) -> Self {
        Self { thousandths: basis_points * SCALE / 100 }
    }

    /// Fails unless the number is a rate of at most 100%.
    pub fn require_percentage(self) -> Parsed<Self> {
        if self <= Self::whole(100) { Ok(self) } else { Err(Self::not_a_percentage()) }
    }

    pub fn not_a_percentage() -> Phrase {
        t!("Enter a rate from 0% to 100%, with at most 3 decimals.")
    }

    pub fn as_percent(self) -> Phrase {
        t!("{number}%", number = self)
    }

    /// Multiplies an amount in minor units by this quantity.
    pub fn times(self, minor: i64) -> i64 {
        prorate(minor, self.thousandths, SCALE)
    }

    /// Takes this percentage of an amount in minor units.
    pub fn percent_of(self, minor: i64) -> i64 {
        prorate(minor, self.thousandths, 100 * SCALE)
    }
}

/// `minor × part ÷ whole`, to the nearest unit. `whole` must be above zero.
pub fn prorate(minor: i64, part: i64, whole: i64) -> i64 {
    let product = i128::from(minor) * i128::from(part);
    let divisor = i128::from(whole);
    (product + divisor / 2).div_euclid(divisor).try_into().unwrap_or(i64::MAX)
}

impl FromStr for Decimal {
    type Err = Phrase;

    fn from_str(input: &str) -> Parsed<Self> {
        let input = text::to_half_width(input);
        let unsigned = input.trim().trim_start_matches('+');
        let (whole, part) = unsigned.split_once(['.', ',']).unwrap_or((unsigned, ""));
        let is_number =
            whole.bytes().chain(part.bytes()).all(|byte| byte.is_ascii_digit()) && whole.len() + part.len() > 0;
        let part = part.trim_end_matches('0');
        let thousandths = format!("{whole}{part:0<3}").parse().ok().filter(|_| is_number && part.len() <= 3);
        thousandths
            .map(|thousandths| Self { thousandths })
            .ok_or_else(|| t!("Enter a number such as 2 or 2.5, with at most 3 decimals."))
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = format!("{}.{:03}", self.thousandths / SCALE, self.thousandths % SCALE);
        out.pad(text.trim_end_matches('0').trim_end_matches('.'))
    }
}

/// Serialised as a JSON number, with no fraction if it is whole. Converting through text avoids floating-point error.
impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_string().parse::<Number>().map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Number::deserialize(deserializer)?.to_string().parse().map_err(serde::de::Error::custom)
    }
}

impl schemars::JsonSchema for Decimal {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        "Decimal".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({ "type": "number", "minimum": 0 })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn rounds_half_up_and_rejects_an_ambiguous_separator() {
        let number = |text: &str| Decimal::parse_input(text).unwrap();
        assert_eq!(
            [
                number("2,5").times(1),
                number("0.499").times(1),
                number("11").percent_of(50),
                number("１１").percent_of(4)
            ],
            [3, 0, 6, 0]
        );
        assert!(Decimal::parse_input("1.250").unwrap_err().to_string().starts_with("Do you mean 1250 or 1.2500"));
        assert!(
            ["", ".", "-1", "1e3", "0.0001", "1.000.000", "9999999999999999999"]
                .iter()
                .all(|text| Decimal::parse_input(text).is_err())
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 5000, rng_seed: RngSeed::Fixed(18), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn a_product_is_the_nearest_unit_with_a_half_going_up(thousandths in 0..=1_000_000_000i64, minor in 0..=999_999_999_999i64, shift in 0..40) {
            let number = Decimal { thousandths };
            let minor = minor >> shift;
            for (result, divisor) in [(number.times(minor), 1000), (number.percent_of(minor), 100_000)] {
                let twice_the_error = 2 * (i128::from(result) * divisor - i128::from(thousandths) * i128::from(minor));
                prop_assert!(-divisor < twice_the_error && twice_the_error <= divisor);
            }
            for language in Language::ALL {
                prop_assert_eq!(Decimal::parse_input(&number.to_input(*language)), Ok(number));
            }
            prop_assert_eq!(serde_json::from_str::<Decimal>(&serde_json::to_string(&number).unwrap()).unwrap(), number);
        }
    }
}
