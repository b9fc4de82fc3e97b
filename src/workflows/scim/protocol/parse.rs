//! Validates what a SCIM client sends, and normalises its attribute names and types.

use serde_json::Value;

use super::schema::{Attribute, AttributeType, Schema};
use super::{Document, ScimError};
use crate::types::error::Result;
use crate::types::values::text;

const MAX_TEXT_LENGTH: usize = 320;

pub fn parse_body(body: &[u8]) -> Result<Document> {
    serde_json::from_slice(body)
        .map_err(|why| ScimError::Syntax.with_detail(format!("The body is not a JSON object: {why}.")))
}

/// An attribute's value. Null counts as absent.
pub(super) fn field<'a>(object: &'a Document, name: &str) -> Option<&'a Value> {
    field_or_null(object, name).filter(|value| !value.is_null())
}

/// An attribute's value, which may be null. Attribute names are case-insensitive.
pub(super) fn field_or_null<'a>(object: &'a Document, name: &str) -> Option<&'a Value> {
    object.get(name).or_else(|| object.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value))
}

/// Validates a document, keeping only its writable attributes.
pub fn read(schema: &Schema, input: &Document) -> Result<Document> {
    let document = read_object(schema.writable(), input)?;
    if !document.contains_key(schema.name_attribute()) {
        return Err(ScimError::Value.with_detail(format!("{} is required.", schema.name_attribute())));
    }
    Ok(document)
}

/// Whether the document sets `active` to false, even if its other attributes are invalid.
pub fn deactivates(schema: &Schema, input: &Document) -> bool {
    let active = read_object(schema.writable().filter(|attribute| attribute.name == "active"), input);
    active.is_ok_and(|read| read.get("active") == Some(&Value::Bool(false)))
}

pub(super) fn read_object<'a>(
    attributes: impl IntoIterator<Item = &'a Attribute>,
    input: &Document,
) -> Result<Document> {
    let mut document = Document::new();
    for attribute in attributes {
        if let Some(value) =
            field(input, attribute.name).map(|value| read_value(attribute, value)).transpose()?.flatten()
        {
            document.insert(attribute.name.into(), value);
        }
    }
    Ok(document)
}

/// Validates one value. Returns `None` if it is null, blank or empty.
pub(super) fn read_value(attribute: &Attribute, input: &Value) -> Result<Option<Value>> {
    let invalid_value = |why: &str| ScimError::Value.with_detail(format!("{}: {why}", attribute.name));
    let read_complex = |input: &Value| {
        let object = read_object(
            attribute.sub_attributes(),
            input.as_object().ok_or_else(|| invalid_value("Give an object."))?,
        )?;
        Ok((!object.is_empty()).then_some(Value::Object(object)))
    };
    match (attribute.kind, input) {
        (_, Value::Null) => Ok(None),
        (AttributeType::Text | AttributeType::Reference(_), Value::String(input)) => {
            Ok(text::optional(input, |input| text::line(input, MAX_TEXT_LENGTH))
                .map_err(|why| invalid_value(&why.to_string()))?
                .map(Value::from))
        }
        (AttributeType::Text | AttributeType::Reference(_), _) => Err(invalid_value("Give a string.")),
        // Microsoft Entra sends booleans as strings, such as "False".
        (AttributeType::Flag, _) => {
            let flag = input.as_bool().or_else(|| input.as_str()?.to_lowercase().parse().ok());
            flag.map(|flag| Some(flag.into())).ok_or_else(|| invalid_value("Give true or false."))
        }
        (AttributeType::Object(_), _) => read_complex(input),
        (AttributeType::List(_), _) => {
            let input = input.as_array().map_or(std::slice::from_ref(input), Vec::as_slice);
            let items = input.iter().map(read_complex).filter_map(Result::transpose).collect::<Result<Vec<_>>>()?;
            Ok((!items.is_empty()).then_some(Value::Array(items)))
        }
    }
}
