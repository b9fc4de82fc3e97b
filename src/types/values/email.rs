use std::str::FromStr;

use diesel::{deserialize::FromSqlRow, expression::AsExpression, sql_types::Text};

use super::text_column;
use crate::types::error::Parsed;
use crate::types::i18n::Phrase;

/// An email address in lower case and ASCII, so that equal addresses compare equal and fit any mail header.
#[derive(Clone, Debug, PartialEq, Eq, Hash, AsExpression, FromSqlRow)]
#[diesel(sql_type = Text)]
pub struct Email(String);

const PLACEHOLDER_DOMAIN: &str = "@nobody.invalid";

impl Email {
    /// A unique stand-in for an account that has no email address. No mail is sent to it.
    pub fn placeholder(user: super::UserId) -> Self {
        Self(format!("{}{PLACEHOLDER_DOMAIN}", user.without_prefix().to_lowercase()))
    }

    pub fn local_part(&self) -> &str {
        self.0.split('@').next().unwrap_or_default()
    }

    pub fn is_placeholder(&self) -> bool {
        self.0.ends_with(PLACEHOLDER_DOMAIN)
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromStr for Email {
    type Err = Phrase;

    fn from_str(text: &str) -> Parsed<Self> {
        let is_padding = |character: char| character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}');
        let text = text.trim_matches(is_padding).to_lowercase();
        let (user, domain) = text.trim_start_matches("mailto:").rsplit_once('@').unwrap_or_default();
        let is_plain = user.is_ascii() && !user.contains('"') && !domain.contains('%');
        // Parsing converts an international domain to punycode. SMTP limits an address to 254 bytes, with the `@`.
        match url::Host::parse(domain) {
            Ok(url::Host::Domain(domain))
                if is_plain
                    && domain.contains('.')
                    && user.len() + domain.len() < 254
                    && lettre::Address::new(user, &domain).is_ok() =>
            {
                Ok(Self(format!("{user}@{domain}")))
            }
            _ => Err(t!("Enter an email address such as name@example.com.")),
        }
    }
}

// A stored address is not validated again: that is slow, and a stricter release could then not load it.
text_column!(Email; read = |text| Parsed::Ok(Self(text)));

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_ascii_and_one_line() {
        assert_eq!(" Zoe@Bücher.example ".parse::<Email>().unwrap().as_str(), "zoe@xn--bcher-kva.example");
        for bad in ["", "a", "a@", "@x.id", "a@x", "a b@x.id", "a@x.id\nbcc: b@x.id", "a\0@x.id", "zoë@x.id", "a@x..id"]
        {
            assert!(bad.parse::<Email>().is_err(), "{bad:?}");
        }
    }
}
