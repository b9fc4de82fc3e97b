//! Key-value pairs that a merchant attaches to an object.

use std::collections::BTreeMap;

use super::{Json, text};
use crate::types::error::Parsed;
use crate::types::i18n::ToPhrase;

const MAX_KEY_LENGTH: usize = 40;
const MAX_VALUE_LENGTH: usize = 500;
const MAX_KEYS: usize = 50;

pub type Metadata = BTreeMap<String, String>;
pub type MetadataChanges = BTreeMap<String, Option<String>>;

#[derive(Clone, Copy)]
pub enum MetadataInput<'a> {
    /// Text from a form, with a `key = value` on each line.
    Typed(&'a str),
    Pairs(&'a Metadata),
    /// An edit of single keys. Those that are left out stay, and one with no value is removed.
    Changes(&'a MetadataChanges),
}

/// Validates the metadata. With no input, it keeps `current` or starts empty.
pub fn parse(input: Option<MetadataInput>, current: Option<&Json<Metadata>>) -> Parsed<Json<Metadata>> {
    let current = || current.map(|current| Metadata::clone(current)).unwrap_or_default();
    let metadata = match input {
        None => current(),
        Some(MetadataInput::Changes(changes)) => {
            let kept = current().into_iter().filter(|(key, _)| !changes.contains_key(key));
            kept.chain(changes.iter().filter_map(|(key, value)| Some((key.clone(), value.clone()?)))).collect()
        }
        Some(MetadataInput::Pairs(pairs)) => pairs.clone(),
        Some(MetadataInput::Typed(typed)) => from_lines(typed)?,
    };
    if metadata.len() > MAX_KEYS {
        return Err(t!("Use at most {most} keys.", most = MAX_KEYS));
    }
    for (key, value) in &metadata {
        let is_valid_key = text::line(key, MAX_KEY_LENGTH).is_ok() && !key.contains('=');
        is_valid_key.then_some(()).ok_or_else(|| {
            t!("A key has 1 to {most} characters on one line, and no equals sign.", most = MAX_KEY_LENGTH)
        })?;
        text::optional(value, |value| text::line(value, MAX_VALUE_LENGTH))
            .map_err(|why| t!("The value of “{key}”: {why}", key, why))?;
    }
    Json::new(metadata).map_err(|error| error.to_phrase())
}

fn from_lines(typed: &str) -> Parsed<Metadata> {
    let mut metadata = Metadata::new();
    for (line, number) in typed.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()) {
        let (key, value) = line.split_once('=').ok_or_else(|| t!("Write line {number} as key = value.", number))?;
        if metadata.insert(key.trim().into(), value.trim().into()).is_some() {
            return Err(t!("Line {number} repeats a key.", number));
        }
    }
    Ok(metadata)
}

pub fn as_lines(metadata: &Metadata) -> String {
    metadata.iter().map(|(key, value)| format!("{key} = {value}\n")).collect()
}
