//! Reads a stored [`Phrase`] in one pass. serde's `untagged` would copy the JSON, and try each variant on it in turn.

use std::borrow::Cow;
use std::fmt;

use serde::de::value::MapAccessDeserializer;
use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::phrase::{Message, Phrase};

/// The fields of every variant that is stored as an object.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Fields {
    id: Option<Cow<'static, str>>,
    parts: Vec<(Cow<'static, str>, Phrase)>,
    figure: Option<String>,
    items: Vec<Phrase>,
    by: Option<Cow<'static, str>>,
    lowered: Option<Box<Phrase>>,
}

struct PhraseVisitor;

impl<'de> Visitor<'de> for PhraseVisitor {
    type Value = Phrase;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a phrase")
    }

    fn visit_str<E>(self, text: &str) -> Result<Phrase, E> {
        Ok(Phrase::verbatim(text))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Phrase, A::Error> {
        match Fields::deserialize(MapAccessDeserializer::new(map))? {
            Fields { id: Some(id), parts, .. } => Ok(Phrase::Message(Message { id, parts })),
            Fields { figure: Some(figure), .. } => Ok(Phrase::Figure { figure }),
            Fields { by: Some(by), items, .. } => Ok(Phrase::Joined { items, by }),
            Fields { lowered: Some(lowered), .. } => Ok(Phrase::Lowered { lowered }),
            _ => Err(de::Error::invalid_value(de::Unexpected::Map, &self)),
        }
    }
}

impl<'de> Deserialize<'de> for Phrase {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        source.deserialize_any(PhraseVisitor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_phrase_keeps_its_stored_json() {
        let stored = r#"{"items":["Budi",{"id":"Yes"},{"id":"{a} paid","parts":[["a",{"figure":"1,000"}]]},{"lowered":"A"}],"by":" "}"#;
        let phrase: Phrase = serde_json::from_str(stored).unwrap();
        assert_eq!(phrase.to_string(), "Budi Yes 1,000 paid a");
        assert_eq!(serde_json::to_string(&phrase).unwrap(), stored);
        assert!(["{}", "7", "null", r#"{"id":7}"#].iter().all(|json| serde_json::from_str::<Phrase>(json).is_err()));
    }
}
