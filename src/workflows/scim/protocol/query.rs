//! A SCIM list request: which resources the client wants, and which of their attributes.

use serde_json::{Value, json};

use super::parse::field;
use super::schema::Schema;
use super::{Document, Filter, ScimError};
use crate::types::error::Result;

pub const MAX_RESULTS: usize = 200;
const MAX_ATTRIBUTE_NAMES: usize = 100;

pub struct Query {
    pub filter: Option<Filter>,
    /// How many matches to skip: SCIM's one-based `startIndex`, less one.
    pub skip: usize,
    pub count: usize,
    /// The attributes to include, in lower case. Empty means all of them.
    included: Vec<String>,
    excluded: Vec<String>,
}

impl Query {
    /// Parses the body of a search, or a query string that was converted to an object.
    pub fn parse(parameters: &Document) -> Result<Self> {
        let number = |name: &str| {
            let read = |value: &Value| value.as_i64().or_else(|| value.as_str()?.trim().parse().ok());
            let given = field(parameters, name).map(|value| {
                read(value).ok_or_else(|| ScimError::Value.with_detail(format!("{name} is a whole number.")))
            });
            given.map(|number| number.map(|number| usize::try_from(number).unwrap_or(0))).transpose()
        };
        let names = |name: &str| -> Vec<String> {
            let given = field(parameters, name)
                .map_or(&[][..], |value| value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice));
            let names = given
                .iter()
                .filter_map(Value::as_str)
                .flat_map(|names| names.split(','))
                .map(|name| name.trim().to_lowercase());
            names.filter(|name| !name.is_empty()).take(MAX_ATTRIBUTE_NAMES).collect()
        };
        let filter = field(parameters, "filter")
            .map(|filter| filter.as_str().ok_or_else(|| ScimError::Filter.with_detail("A filter is a string.")));
        Ok(Self {
            filter: filter.transpose()?.filter(|text| !text.trim().is_empty()).map(Filter::parse).transpose()?,
            skip: number("startIndex")?.unwrap_or(1).saturating_sub(1),
            count: number("count")?.unwrap_or(MAX_RESULTS).min(MAX_RESULTS),
            included: names("attributes"),
            excluded: names("excludedAttributes"),
        })
    }

    /// Removes the attributes that were not requested.
    pub fn trim(&self, schema: &Schema, mut document: Document) -> Document {
        let prefix = format!("{}:", schema.urn.to_lowercase());
        let [included, excluded] = [&self.included, &self.excluded]
            .map(|names| Vec::from_iter(names.iter().map(|name| name.strip_prefix(&prefix).unwrap_or(name))));
        document.retain(|name, value| {
            let name = name.to_lowercase();
            let is_fully_included = included.is_empty() || included.contains(&name.as_str());
            let items = match value {
                Value::Array(items) => items.as_mut_slice(),
                value => std::slice::from_mut(value),
            };
            let mut has_kept_sub_attributes = false;
            for item in items.iter_mut().filter_map(Value::as_object_mut) {
                item.retain(|sub_attribute, _| {
                    let path = format!("{name}.{}", sub_attribute.to_lowercase());
                    (is_fully_included || included.contains(&path.as_str())) && !excluded.contains(&path.as_str())
                });
                has_kept_sub_attributes |= !item.is_empty();
            }
            ["id", "schemas"].contains(&name.as_str())
                || ((is_fully_included || has_kept_sub_attributes) && !excluded.contains(&name.as_str()))
        });
        document
    }
}

/// A SCIM ListResponse for one page of `total` matches.
pub fn list_response(resources: Vec<Value>, skipped: usize, total: usize) -> Value {
    json!({
        "schemas": ["urn:ietf:params:scim:api:messages:2.0:ListResponse"],
        "totalResults": total,
        "startIndex": skipped + 1,
        "itemsPerPage": resources.len(),
        "Resources": resources,
    })
}
