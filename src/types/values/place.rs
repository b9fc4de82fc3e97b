use super::{Currency, Zone, text_enum};
use crate::types::i18n::Phrase;

text_enum! {
    /// Where a workspace's data is stored. Each region has its own database.
    pub enum Region { Jakarta = "id-jakarta" as "Jakarta", Singapore = "sg-singapore" as "Singapore" }
}

text_enum! {
    pub enum Mode { Test = "test" as "Test", Live = "live" as "Live" }
}

impl Region {
    pub fn other(self) -> Self {
        match self {
            Self::Jakarta => Self::Singapore,
            Self::Singapore => Self::Jakarta,
        }
    }

    /// The currencies that its merchants mostly charge in, its own first.
    pub fn common_currencies(self) -> [Currency; 4] {
        [self.currency(), self.other().currency(), Currency::MYR, Currency::USD]
    }

    /// The timezones of its country, the capital's first.
    pub fn timezones(self) -> &'static [Zone] {
        match self {
            Self::Jakarta => &[Zone::JAKARTA, Zone::MAKASSAR, Zone::JAYAPURA],
            Self::Singapore => &[Zone::SINGAPORE],
        }
    }

    /// The region's local currency.
    pub fn currency(self) -> Currency {
        match self {
            Self::Jakarta => Currency::IDR,
            Self::Singapore => Currency::SGD,
        }
    }
}

impl Mode {
    /// The mode's name in the middle of a sentence, as in "in test mode".
    pub fn inline_label(self) -> Phrase {
        match self {
            Self::Test => t!("mode" | "test"),
            Self::Live => t!("mode" | "live"),
        }
    }
}
