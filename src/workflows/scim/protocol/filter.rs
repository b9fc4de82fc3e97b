//! Evaluates SCIM filters. The `scim_v2` crate parses them, and rejects one nested more than 64 deep.

use scim_v2::filter::{AttrExp, AttrPath, CompValue, CompareOp, Filter as ParsedFilter, ValFilter};
use serde_json::Value;

use super::parse::field;
use super::schema::Schema;
use super::{Document, ScimError};
use crate::types::error::Result;

const MAX_FILTER_LENGTH: usize = 1000;

pub struct Filter(ParsedFilter);

impl Filter {
    pub fn parse(text: &str) -> Result<Self> {
        if text.len() > MAX_FILTER_LENGTH {
            return Err(ScimError::Filter.with_detail(format!("A filter can have {MAX_FILTER_LENGTH} characters.")));
        }
        // Microsoft Entra searches with `emails[type eq "work"].value eq "…"`, which the RFC's grammar does not allow.
        let parse_entra_form =
            || text.split_once("].").and_then(|(list, rest)| format!("{list} and {rest}]").parse().ok());
        let parsed = text.parse().or_else(|why| parse_entra_form().ok_or(why));
        parsed.map(Self).map_err(|why| ScimError::Filter.with_detail(format!("The filter cannot be read: {why}")))
    }

    /// The name that is searched for, if the whole filter is an equality on the name attribute, like `userName eq "x"`.
    pub fn exact_name_filter(&self, schema: &Schema) -> Option<&str> {
        let ParsedFilter::Attr(AttrExp::Comparison(path, CompareOp::Eq, CompValue::Str(name))) = &self.0 else {
            return None;
        };
        path.name.eq_ignore_ascii_case(schema.name_attribute()).then_some(name)
    }

    pub fn matches(&self, schema: &Schema, document: &Document) -> bool {
        evaluate(&self.0, schema, document)
    }
}

fn evaluate(filter: &ParsedFilter, schema: &Schema, document: &Document) -> bool {
    match filter {
        ParsedFilter::Attr(condition @ (AttrExp::Present(path) | AttrExp::Comparison(path, ..))) => {
            schema.owns(path) && attribute_matches(condition, document)
        }
        ParsedFilter::ValuePath(value_path) => {
            schema.owns(&value_path.attr)
                && as_list(field(document, &value_path.attr.name))
                    .iter()
                    .any(|item| item_matches(&value_path.filter, item))
        }
        ParsedFilter::Not(inner) => !evaluate(inner, schema, document),
        ParsedFilter::And(all) => all.as_slice().iter().all(|inner| evaluate(inner, schema, document)),
        ParsedFilter::Or(any) => any.as_slice().iter().any(|inner| evaluate(inner, schema, document)),
    }
}

/// Whether an item of a list matches a value filter.
pub(super) fn item_matches(filter: &ValFilter, item: &Value) -> bool {
    match filter {
        ValFilter::Attr(condition) => item.as_object().is_some_and(|item| attribute_matches(condition, item)),
        ValFilter::Not(inner) => !item_matches(inner, item),
        ValFilter::And(all) => all.as_slice().iter().all(|inner| item_matches(inner, item)),
        ValFilter::Or(any) => any.as_slice().iter().any(|inner| item_matches(inner, item)),
    }
}

fn attribute_matches(condition: &AttrExp, document: &Document) -> bool {
    match condition {
        AttrExp::Present(path) if path.sub_attr.is_none() => field(document, &path.name).is_some(),
        AttrExp::Present(path) => values_at_path(document, path).next().is_some(),
        AttrExp::Comparison(path, op, CompValue::Null) => {
            values_at_path(document, path).next().is_some() == (*op == CompareOp::Ne)
        }
        AttrExp::Comparison(path, CompareOp::Ne, wanted) => {
            !values_at_path(document, path).any(|value| comparison_holds(path, value, &CompareOp::Eq, wanted))
        }
        AttrExp::Comparison(path, op, wanted) => {
            values_at_path(document, path).any(|value| comparison_holds(path, value, op, wanted))
        }
    }
}

/// An array's items, a single value as a list of one, or an empty list for no value.
fn as_list(value: Option<&Value>) -> &[Value] {
    value.map_or(&[], |value| value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice))
}

/// The values at a path. For an object with no sub-attribute given, that is its `value`.
fn values_at_path<'a>(document: &'a Document, path: &'a AttrPath) -> impl Iterator<Item = &'a Value> {
    as_list(field(document, &path.name)).iter().filter_map(|item| match item {
        Value::Object(item) => field(item, path.sub_attr.as_deref().unwrap_or("value")),
        plain => path.sub_attr.is_none().then_some(plain),
    })
}

fn comparison_holds(path: &AttrPath, value: &Value, op: &CompareOp, wanted: &CompValue) -> bool {
    let (value, wanted) = match (value, wanted) {
        (Value::String(value), CompValue::Str(wanted)) => (value, wanted),
        (Value::Bool(true), CompValue::True) | (Value::Bool(false), CompValue::False) => return *op == CompareOp::Eq,
        _ => return false,
    };
    let is_case_sensitive = ["id", "externalId"].iter().any(|name| path.name.eq_ignore_ascii_case(name));
    let [value, wanted] =
        [value, wanted].map(|text| if is_case_sensitive { text.clone() } else { text.to_lowercase() });
    let order = value.cmp(&wanted);
    match op {
        CompareOp::Eq => order.is_eq(),
        CompareOp::Ne => order.is_ne(),
        CompareOp::Gt => order.is_gt(),
        CompareOp::Lt => order.is_lt(),
        CompareOp::Ge => order.is_ge(),
        CompareOp::Le => order.is_le(),
        CompareOp::Co => value.contains(&wanted),
        CompareOp::Sw => value.starts_with(&wanted),
        CompareOp::Ew => value.ends_with(&wanted),
    }
}
