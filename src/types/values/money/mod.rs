//! Money is a whole number of a currency's smallest unit.

mod parse;

use std::{borrow::Borrow, collections::BTreeMap};

use super::Currency;
use crate::types::error::Parsed;
use crate::types::i18n::{Language, Phrase, ToPhrase, grouped};

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Money {
    pub minor: i64,
    pub currency: Currency,
}

/// An amount as it was entered, before its currency is known.
#[derive(Clone, Copy)]
pub enum Amount<'a> {
    /// Typed into a form, in major units.
    Typed(&'a str),
    /// Sent through the API, in minor units.
    Minor(i64),
}

impl<'a> Amount<'a> {
    /// Wraps a form field's text. A blank field gives `None`.
    pub fn typed(text: &'a str) -> Option<Self> {
        (!text.trim().is_empty()).then_some(Self::Typed(text))
    }

    /// The amount in minor units. It must be from zero to [`Money::MAX`].
    pub fn zero_or_more(self, currency: Currency) -> Parsed<i64> {
        let minor = match self {
            Self::Typed(text) => parse::read(text, currency)?,
            Self::Minor(minor) => minor,
        };
        match minor {
            ..0 => Err(t!("The amount cannot be negative.")),
            0..=Money::MAX => Ok(minor),
            _ => Err(t!("The amount can be at most {amount}.", amount = Money::new(Money::MAX, currency))),
        }
    }

    /// Like [`Self::zero_or_more`], but rejects zero.
    pub fn positive(self, currency: Currency) -> Parsed<i64> {
        Some(self.zero_or_more(currency)?)
            .filter(|minor| *minor > 0)
            .ok_or_else(|| t!("The amount must be more than zero."))
    }
}

impl Money {
    /// The largest amount, in minor units. Millions of such amounts can be summed in an `i64`, and a JavaScript number
    /// holds any one of them exactly.
    pub const MAX: i64 = 999_999_999_999;

    pub fn new(minor: i64, currency: Currency) -> Self {
        Self { minor, currency }
    }

    /// The total in each currency, leaving out totals of zero.
    pub fn totals(amounts: impl IntoIterator<Item = Self>) -> Vec<Self> {
        let mut totals = BTreeMap::<Currency, i64>::new();
        amounts.into_iter().for_each(|money| *totals.entry(money.currency).or_default() += money.minor);
        totals.into_iter().filter(|(_, minor)| *minor != 0).map(|(currency, minor)| currency.of(minor)).collect()
    }

    /// Formats the amount for a form field. A zero is appended if the usual form would be ambiguous to parse.
    pub fn to_input(self, language: Language) -> String {
        let shown = language.translate(self);
        if parse::read(&shown, self.currency) == Ok(self.minor) { shown } else { shown + "0" }
    }

    /// In major units with no grouping, as spreadsheets and providers read it: `-1250.50`.
    pub fn decimal(self) -> String {
        let (whole, fraction) = self.whole_and_fraction();
        format!("{}{whole}{fraction}", self.sign())
    }

    /// Parses what [`Self::decimal`] and payment providers write. Any extra decimals must be zeros.
    pub fn from_decimal(text: &str, currency: Currency) -> Option<Self> {
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let fraction = fraction.trim_end_matches('0');
        let decimals = usize::from(currency.decimals());
        let minor = format!("{whole}{fraction:0<decimals$}").parse().ok().filter(|_| fraction.len() <= decimals)?;
        Some(Self::new(minor, currency))
    }

    fn sign(self) -> &'static str {
        if self.minor < 0 { "-" } else { "" }
    }

    /// The unsigned major units, and the decimals with their leading point. The latter are empty if the currency has
    /// none.
    fn whole_and_fraction(self) -> (u64, String) {
        let decimals = self.currency.decimals();
        let magnitude = self.minor.unsigned_abs();
        let unit = 10u64.pow(decimals.into());
        (
            magnitude / unit,
            if decimals == 0 { String::new() } else { format!(".{:01$}", magnitude % unit, usize::from(decimals)) },
        )
    }
}

/// Rupiah are written the Indonesian way in every language.
impl ToPhrase for Money {
    fn to_phrase(&self) -> Phrase {
        let (whole, fraction) = self.whole_and_fraction();
        let sign = self.sign();
        match self.currency {
            Currency::IDR => Phrase::Verbatim(format!("{sign}Rp{}", grouped(whole, "."))),
            Currency::SGD => Phrase::Figure { figure: format!("{sign}S${}{fraction}", grouped(whole, ",")) },
            other => Phrase::Figure { figure: format!("{sign}{other} {}{fraction}", grouped(whole, ",")) },
        }
    }
}

impl Currency {
    /// That many minor units of this currency.
    pub fn of(&self, minor: impl Borrow<i64>) -> Money {
        Money::new(*minor.borrow(), *self)
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    fn read(text: &str, code: &str) -> Parsed<i64> {
        Amount::Typed(text).zero_or_more(code.parse().unwrap())
    }

    #[test]
    fn amounts_are_read_as_people_type_them() {
        let rupiah =
            ["150000", "150.000", "150,000", "Rp 150.000,-", "rp.150.000", "IDR 150 000", "150.000,00", " 150000.00 "];
        assert_eq!(rupiah.map(|text| read(text, "IDR").unwrap()), [150_000; 8]);
        let others = [
            ("1,250.50", "SGD", 125_050),
            ("1.250,50", "SGD", 125_050),
            ("12,50", "SGD", 1250),
            ("S$12.5", "SGD", 1250),
            ("$.5", "SGD", 50),
            ("1.250,-", "EUR", 125_000),
            ("1,000,000", "USD", 100_000_000),
            ("0.125", "KWD", 125),
            ("1.2550", "KWD", 1255),
            ("1,250", "JPY", 1250),
            ("1,250", "USD", 125_000),
            ("S$ 1,250", "SGD", 125_000),
            ("150rb", "IDR", 150_000),
            ("Rp 150 K", "IDR", 150_000),
            ("1,5jt", "IDR", 1_500_000),
            ("2.25 juta", "IDR", 2_250_000),
            ("1.5k", "SGD", 150_000),
            ("１５０．０００", "IDR", 150_000),
        ];
        for (text, code, minor) in others {
            assert_eq!(read(text, code), Ok(minor), "{text}");
        }
    }

    #[test]
    fn a_doubtful_amount_is_asked_about_and_a_bad_one_refused() {
        for (text, code) in [
            ("150.00", "IDR"),
            ("1.250", "SGD"),
            ("1,250", "EUR"),
            ("1.250rb", "IDR"),
            ("1.250", "KWD"),
            ("1,250", "KWD"),
        ] {
            assert!(read(text, code).unwrap_err().to_string().starts_with("Do you mean"), "{text}");
        }
        for text in [
            "",
            "abc",
            "-5",
            "1e5",
            "12,50",
            "1.50.000",
            "1500.000",
            "0.500",
            "15 00",
            "S$5",
            "1.000,000.00",
            "9999999999999999999999",
            ",",
            "150kk",
        ] {
            assert!(read(text, "IDR").is_err(), "{text}");
        }
        assert!(read("12.3456", "SGD").is_err() && read("Rp5", "SGD").is_err());
    }

    #[test]
    fn money_is_shown_in_the_way_of_its_currency() {
        let shown = |minor, code: &str| Money::new(minor, code.parse().unwrap()).to_string();
        assert_eq!(
            [shown(150_000, "IDR"), shown(-125_050, "SGD"), shown(5, "KWD")],
            ["Rp150.000", "-S$1,250.50", "KWD 0.005"]
        );
        assert_eq!(Money::new(-1250, Currency::SGD).decimal(), "-12.50");
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 5000, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn what_is_shown_reads_back_the_same(minor in prop_oneof![0..2_000_000i64, 0..=Money::MAX], code in "IDR|JPY|SGD|USD|KWD|BHD") {
            prop_assert_eq!(read(&Money::new(minor, code.parse().unwrap()).to_string(), &code), Ok(minor));
            prop_assert_eq!(read(&Money::new(minor, code.parse().unwrap()).to_input(Language::Indonesian), &code), Ok(minor));
        }

        #[test]
        fn no_input_or_sum_overflows(text in "[0-9., ]{0,30}|.{0,12}", minor: i64, code in "IDR|SGD|KWD") {
            prop_assert!(read(&text, &code).ok().is_none_or(|minor| (0..=Money::MAX).contains(&minor)));
            prop_assert_eq!(Money::new(minor, code.parse().unwrap()).decimal().replace('.', "").parse(), Ok(minor));
        }
    }
}
