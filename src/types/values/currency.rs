use std::cmp::Ordering;
use std::str::FromStr;
use std::sync::LazyLock;

use diesel::deserialize::FromSqlRow;
use diesel::expression::AsExpression;
use diesel::sql_types::Text;
use iso_currency::{Currency as Iso, IntoEnumIterator};

use super::text_column;
use crate::types::error::Result;
use crate::types::i18n::{Message, Phrase};

/// An ISO 4217 currency that has a minor unit. This excludes metals and units of account.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, AsExpression, FromSqlRow)]
#[diesel(sql_type = Text)]
pub struct Currency(Iso);

impl Currency {
    pub const IDR: Self = Self(Iso::IDR);
    pub const MYR: Self = Self(Iso::MYR);
    pub const SGD: Self = Self(Iso::SGD);
    pub const USD: Self = Self(Iso::USD);

    /// The currencies in use today, for people to choose from.
    pub fn current() -> &'static [Self] {
        static SORTED: LazyLock<Vec<Currency>> = LazyLock::new(|| {
            let is_in_use = |iso: &Iso| iso.exponent().is_some() && !iso.is_fund() && iso.is_superseded().is_none();
            let mut all: Vec<Currency> = Iso::iter().filter(is_in_use).map(Currency).collect();
            all.sort();
            all
        });
        &SORTED
    }

    pub fn as_str(&self) -> &'static str {
        self.0.code()
    }

    /// The number of decimals in ISO 4217, except that rupiah have none, as in everyday use.
    pub fn decimals(self) -> u16 {
        if self == Self::IDR { 0 } else { self.0.exponent().unwrap_or(0) }
    }

    /// The codes and symbols that may be typed before or after an amount, in lower case and in the order to try them.
    /// The ISO code comes first.
    pub(super) fn symbols(self) -> [String; 4] {
        let code = self.as_str().to_lowercase();
        let symbol = self.0.symbol().symbol.to_lowercase();
        let bare_dollar = if symbol.ends_with('$') { "$".into() } else { symbol.clone() };
        [code, format!("{symbol}."), symbol, bare_dollar]
    }

    pub fn name(&self) -> Phrase {
        Phrase::Message(Message::in_context("currency", self.0.name()))
    }
}

impl Ord for Currency {
    fn cmp(&self, other: &Self) -> Ordering {
        self.as_str().cmp(other.as_str())
    }
}

impl PartialOrd for Currency {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl FromStr for Currency {
    type Err = Phrase;

    fn from_str(text: &str) -> Result<Self, Phrase> {
        let iso = Iso::from_code(text).or_else(|| Iso::from_code(&text.trim().to_uppercase()));
        iso.filter(|iso| iso.exponent().is_some())
            .map(Self)
            .ok_or_else(|| t!("Choose a currency by its ISO 4217 code, such as IDR or SGD."))
    }
}

text_column!(Currency);
