//! A tax as a rate, and the one place where a rate becomes an amount.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Decimal, Money, prorate, text};
use crate::types::error::{Error, Parsed, Result, parse_fields};
use crate::types::i18n::{Phrase, ToPhrase};

const MAX_NAME_LENGTH: usize = 30;
/// Indonesia's PPN is 12% of a base that is 11/12 of the price (regulation PMK 131/2024).
const REDUCED_BASE_RATE: Decimal = Decimal::whole(12);

/// How a sale is taxed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Tax {
    /// Such as PPN or GST.
    pub name: Option<String>,
    /// A percentage.
    pub rate: Decimal,
    /// Whether prices include the tax. Otherwise it is added to them.
    #[serde(default)]
    pub inclusive: bool,
    /// Whether the rate applies to 11/12 of the price, as Indonesia's PPN of 12% does.
    #[serde(default)]
    pub reduced_base: bool,
}

impl Tax {
    /// A tax with no name, which is added to prices.
    pub fn at(rate: Decimal) -> Self {
        Self { name: None, rate, inclusive: false, reduced_base: false }
    }

    /// Parses a typed rate, with or without its percent sign.
    pub fn parse_rate(input: &str) -> Parsed<Decimal> {
        let input = input.trim();
        let number = input.strip_suffix(['%', '％']);
        let rate = number.unwrap_or(input).parse().map_err(|_| Decimal::not_a_percentage())?;
        // Without the sign, `2.750` may be meant as an amount in rupiah.
        let is_ambiguous = number.is_none() && Decimal::parse_input(input).is_err();
        if is_ambiguous { Err(t!("For a rate, type {rate}.", rate = Decimal::as_percent(rate))) } else { Ok(rate) }
    }

    pub fn validated(self) -> Result<Self> {
        parse_fields! {
            name = text::optional(self.name.as_deref().unwrap_or_default(), |name| text::line(name, MAX_NAME_LENGTH)),
            rate = self.rate.require_percentage(),
        }
        if self.reduced_base && rate != REDUCED_BASE_RATE {
            let why = t!("The base of 11/12 goes with a rate of 12%, which comes to 11% of the price.");
            return Err(Error::invalid("rate", why));
        }
        Ok(Self { name, rate, ..self })
    }

    /// The tax on a price, rounded once, half up.
    pub fn on(&self, price: i64) -> i64 {
        let part = self.rate.thousandths * self.twelfths_taxed();
        let whole = Decimal::whole(100).thousandths * 12;
        prorate(price, part, if self.inclusive { whole + part } else { whole })
    }

    /// What the buyer pays for that price.
    pub fn total_for(&self, price: i64) -> i64 {
        if self.inclusive { price } else { price + self.on(price) }
    }

    /// The amount that the rate applies to, in a `total` of which `tax` is tax. It is only shown, never computed with.
    pub fn base_of(&self, total: Money, tax: i64) -> Money {
        total.currency.of(prorate(total.minor - tax, self.twelfths_taxed(), 12))
    }

    /// The percentage of the price that the tax comes to, which is what a sale's form shows and takes.
    pub fn effective_rate(&self) -> Decimal {
        Decimal { thousandths: self.rate.thousandths * self.twelfths_taxed() / 12 }
    }

    fn twelfths_taxed(&self) -> i64 {
        if self.reduced_base { 11 } else { 12 }
    }

    /// As in "PPN 11%".
    pub fn label(&self) -> Phrase {
        let rate = self.rate;
        match &self.name {
            name if self.reduced_base => {
                t!("{name} {rate}% (DPP 11/12)", name = name.as_ref().map_or(t!("Tax"), Phrase::verbatim), rate)
            }
            None => t!("Tax {rate}%", rate),
            Some(name) => t!("{name} {rate}%", name, rate),
        }
    }

    /// The hint of a sale's tax field, which starts at [`Self::effective_rate`].
    pub fn describe_as_default(&self) -> Phrase {
        let tax = self.label();
        if self.reduced_base {
            t!(
                "Your default is {tax}, which comes to {rate} of the price.",
                tax,
                rate = self.effective_rate().as_percent()
            )
        } else {
            t!("Your default is {tax}.", tax)
        }
    }

    /// As in "Rp99.000 + PPN 11%".
    pub fn describe_price(tax: Option<&Self>, price: Money) -> Phrase {
        match tax {
            None => price.to_phrase(),
            Some(tax) if tax.inclusive => t!("{price} including {tax}", price, tax = tax.label()),
            Some(tax) => t!("{price} + {tax}", price, tax = tax.label()),
        }
    }

    /// What a document says of the tax beside its lines, which show only a tax that is added.
    pub fn facts(&self, total: Money, tax: i64) -> Vec<(Phrase, Phrase)> {
        if tax == 0 {
            return Vec::new();
        }
        let base = self.reduced_base.then(|| (t!("Tax base (DPP)"), self.base_of(total, tax)));
        let included = self.inclusive.then(|| (t!("Includes {tax}", tax = self.label()), total.currency.of(tax)));
        base.into_iter().chain(included).map(|(label, money)| (label, money.to_phrase())).collect()
    }
}

/// The share of a `total`'s `tax` that is in a `part` of it, such as a partial payment or what has been refunded.
pub fn tax_share(tax: i64, part: i64, total: i64) -> i64 {
    if total == 0 { 0 } else { prorate(tax, part.min(total), total) }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn ppn_on_its_reduced_base_is_eleven_percent_of_the_price() {
        let ppn = Tax { reduced_base: true, ..Tax::at(Decimal::whole(12)) };
        assert_eq!([ppn.on(12_000_000), ppn.total_for(100_000), ppn.on(50)], [1_320_000, 111_000, 6]);
        assert_eq!(Tax { inclusive: true, ..ppn }.on(111_000), 11_000);
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 5000, rng_seed: RngSeed::Fixed(28), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn a_tax_that_was_added_is_found_again_in_its_total(thousandths in 0..=100_000i64, price in 0..=Money::MAX, shift in 0..40) {
            let price = price >> shift;
            let added = Tax::at(Decimal { thousandths });
            let included = Tax { inclusive: true, ..added.clone() };
            prop_assert_eq!(included.on(added.total_for(price)), added.on(price));
        }
    }
}
