use std::str::FromStr;

use diesel::{deserialize::FromSqlRow, expression::AsExpression, sql_types::Text};

use super::text_column;
use crate::error::Parsed;

/// A mail address in lower case and ASCII, so that equal addresses are equal text and fit any header.
#[derive(Clone, Debug, PartialEq, Eq, Hash, AsExpression, FromSqlRow)]
#[diesel(sql_type = Text)]
pub struct Email(String);

impl Email {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Reads a list as it comes from a mail client or a spreadsheet, without repeats.
    pub fn parse_list(pasted: &str) -> Parsed<Vec<Self>> {
        let (mut emails, mut unreadable) = (Vec::new(), Vec::new());
        for candidate in candidates(pasted) {
            match candidate.parse::<Self>() {
                Ok(email) => emails.push(email),
                Err(_) => unreadable.push(format!("“{}”", candidate.chars().take(60).collect::<String>())),
            }
        }
        let mut seen = std::collections::HashSet::new();
        emails.retain(|email| seen.insert(email.clone()));
        match unreadable.as_slice() {
            [] if emails.is_empty() => Err("Give at least one email address.".into()),
            [] => Ok(emails),
            [one] => Err(format!("{one} is not an email address.")),
            many => Err(format!("These are not email addresses: {}.", many[..many.len().min(10)].join(", "))),
        }
    }
}

/// The parts of a pasted list that are meant as addresses: what is in angle brackets, and whatever is not a name
/// standing before them.
fn candidates(pasted: &str) -> Vec<&str> {
    let mut found = Vec::new();
    for entry in pasted.split_inclusive(['\n', '\r', '>']) {
        let bracketed = entry.strip_suffix('>').and_then(|entry| entry.rsplit_once('<'));
        let Some((before, address)) = bracketed else {
            found.extend(bare_candidates(entry));
            continue;
        };
        let before_name = match before.find('"') {
            Some(quote) => &before[..quote],
            None => without_name(before),
        };
        found.extend(bare_candidates(before_name));
        found.push(address);
    }
    found
}

/// A name may hold commas, as in `Lim, Mei`. A part that has a dot or an at sign may be a mistyped address, and stays.
fn without_name(text: &str) -> &str {
    let start = text.rfind([',', ';', '\t']).map_or(0, |separator| separator + 1);
    let (mut rest, name) = text.split_at(start);
    if let Some(at) = name.rfind('@') {
        return &text[..start + name[at..].find(' ').map_or(name.len(), |length| at + length)];
    }
    while let Some(parts) = rest.strip_suffix(',') {
        let (earlier, part) = parts.split_at(parts.rfind([',', ';', '\t']).map_or(0, |separator| separator + 1));
        if part.contains(['@', '.']) {
            break;
        }
        rest = earlier;
    }
    rest
}

fn bare_candidates(text: &str) -> impl Iterator<Item = &str> {
    text.split([',', ';', '\t']).map(|part| part.trim().trim_matches(['"', '\u{feff}'])).flat_map(|part| {
        let all_addresses = part.split_whitespace().all(|word| word.contains('@'));
        if all_addresses { part.split_whitespace().collect() } else { vec![part] }
    })
}

impl FromStr for Email {
    type Err = String;

    fn from_str(text: &str) -> Parsed<Self> {
        let is_padding = |character: char| character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}');
        let text = text.trim_matches(is_padding).to_lowercase();
        let (user, domain) = text.trim_start_matches("mailto:").rsplit_once('@').unwrap_or_default();
        let is_plain = user.is_ascii() && !user.contains('"') && !domain.contains('%');
        match url::Host::parse(domain) {
            Ok(url::Host::Domain(domain))
                if is_plain
                    && domain.contains('.')
                    && user.len() + domain.len() < 254
                    && lettre::Address::new(user, &domain).is_ok() =>
            {
                Ok(Self(format!("{user}@{domain}")))
            }
            _ => Err("Give an email address such as name@example.com.".into()),
        }
    }
}

// It was checked before it was stored. Checking again is slow, and a stricter release could not read it.
text_column!(Email; read = |text| Parsed::Ok(Self(text)));

#[cfg(test)]
mod tests {
    use super::*;

    fn list(pasted: &str) -> Vec<String> {
        Email::parse_list(pasted).unwrap().iter().map(Email::to_string).collect()
    }

    #[test]
    fn a_pasted_list_may_use_any_separator_and_names() {
        let pasted = "\u{feff}A@x.id, b@x.id;c@x.id\td@x.id\r\nDewi <e@x.id>, \"Tan, Wei\" <f@x.id>; g@x.id, Lim, Mei <h@x.id> \
                      i@x.id j@x.id\n\n\"a@x.id\" <a@x.id>,";
        assert_eq!(list(pasted), "abcdefghij".chars().map(|user| format!("{user}@x.id")).collect::<Vec<_>>());
    }

    #[test]
    fn what_is_not_an_address_is_named_and_never_dropped() {
        assert_eq!(Email::parse_list("a@x.id, dewi at x.id").unwrap_err(), "“dewi at x.id” is not an email address.");
        assert_eq!(Email::parse_list("b@x, Dewi <a@x.id>").unwrap_err(), "“b@x” is not an email address.");
        for pasted in ["Al <a@x.id>, budi.x.id, Ed <e@x.id>", "budi.x.id; Ed <e@x.id>"] {
            assert_eq!(Email::parse_list(pasted).unwrap_err(), "“budi.x.id” is not an email address.");
        }
    }

    #[test]
    fn an_address_is_ascii_and_one_line() {
        assert_eq!(list(" Zoe@Bücher.example "), ["zoe@xn--bcher-kva.example"]);
        for bad in ["", "a", "a@", "@x.id", "a@x", "a b@x.id", "a@x.id\nbcc: b@x.id", "a\0@x.id", "zoë@x.id", "a@x..id"]
        {
            assert!(bad.parse::<Email>().is_err(), "{bad:?}");
        }
    }
}
