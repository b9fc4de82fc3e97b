//! The file's format. Fields are written in the order of these types, and `docs/setup.schema.json` is made from them.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::commerce::brand::templates::Kind;
use crate::types::values::metadata::Metadata;
use crate::types::values::{Currency, Decimal, IntervalUnit, Tax, text_enum};

pub const VERSION: u64 = 1;

text_enum! {
    /// A part of the file, which can be left out as a whole.
    pub enum Part {
        Settings = "settings" as "Currency, timezone and language",
        Tax = "tax" as "Tax",
        Brand = "brand" as "Brand",
        Templates = "templates" as "Templates",
        Plans = "plans" as "Plans",
    }
}

/// A workspace's setup. Whatever is left out or null stays as it is, and an empty text clears its field.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[schemars(rename = "Setup")]
pub struct SetupFile {
    /// For an editor. It is ignored.
    #[serde(default, rename = "$schema", skip_serializing_if = "Option::is_none")]
    pub schema: Option<String>,
    #[schemars(range(min = 1, max = 1))]
    pub version: u64,
    /// The workspace's default currency.
    pub currency: Option<Currency>,
    /// An IANA name, such as Asia/Jakarta.
    pub timezone: Option<String>,
    /// The language for buyers: en or id.
    pub language: Option<String>,
    /// The default tax, which the dashboard's forms start with.
    pub tax: Option<TaxSetup>,
    pub brand: Option<BrandSetup>,
    /// Matched by kind and name.
    pub templates: Option<Vec<TemplateSetup>>,
    /// Matched by lookupKey.
    #[schemars(length(max = 1000))]
    pub plans: Option<Vec<PlanSetup>>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct BrandSetup {
    pub name: Option<String>,
    pub accent_color: Option<String>,
    pub tagline: Option<String>,
    pub phone: Option<String>,
    pub privacy_url: Option<String>,
    /// A PNG, JPEG or WebP file, in base64.
    pub logo: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct TemplateSetup {
    pub kind: Kind,
    pub name: String,
    #[serde(default)]
    pub is_default: bool,
    pub accent_color: Option<String>,
    pub message: Option<String>,
    pub footer_text: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct PlanSetup {
    pub lookup_key: String,
    pub name: String,
    pub description: Option<String>,
    /// Like the prices, the interval of a stored plan cannot change.
    pub interval: IntervalUnit,
    /// By default, 1.
    pub interval_count: Option<i64>,
    pub trial_days: Option<i64>,
    pub active: Option<bool>,
    pub prices: Vec<PriceSetup>,
    pub metadata: Option<Metadata>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct PriceSetup {
    pub currency: Currency,
    /// In the currency's smallest unit.
    pub unit_amount: i64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tax: Option<Tax>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct TaxSetup {
    pub name: Option<String>,
    /// A percentage. Zero means that there is no default tax.
    pub rate: Option<Decimal>,
    /// Whether prices include the tax.
    pub inclusive: Option<bool>,
    /// Whether the rate applies to 11/12 of the price.
    pub reduced_base: Option<bool>,
}

impl TaxSetup {
    pub(super) fn of(tax: Option<Tax>) -> Self {
        let Tax { name, rate, inclusive, reduced_base } = tax.unwrap_or(Tax::at(Decimal::whole(0)));
        Self {
            name: Some(name.unwrap_or_default()),
            rate: Some(rate),
            inclusive: Some(inclusive),
            reduced_base: Some(reduced_base),
        }
    }

    /// The default tax once this is applied to the `stored` one. `None` if neither has a rate.
    pub(super) fn applied_to(&self, stored: Option<Tax>) -> Option<Tax> {
        let stored = stored.or(self.rate.map(Tax::at))?;
        Some(Tax {
            name: self.name.clone().or(stored.name),
            rate: self.rate.unwrap_or(stored.rate),
            inclusive: self.inclusive.unwrap_or(stored.inclusive),
            reduced_base: self.reduced_base.unwrap_or(stored.reduced_base),
        })
    }
}

/// Puts prices in an order that does not depend on when they were made.
pub(super) fn sort_prices(prices: &mut [PriceSetup]) {
    prices.sort_by_cached_key(|price| (price.currency, price.unit_amount, serde_json::json!(price.tax).to_string()));
}

impl SetupFile {
    pub fn has(&self, part: Part) -> bool {
        match part {
            Part::Settings => self.currency.is_some() || self.timezone.is_some() || self.language.is_some(),
            Part::Tax => self.tax.is_some(),
            Part::Brand => self.brand.is_some(),
            Part::Templates => self.templates.is_some(),
            Part::Plans => self.plans.is_some(),
        }
    }
}
