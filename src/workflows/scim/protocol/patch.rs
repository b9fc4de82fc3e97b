//! SCIM PATCH, following RFC 7644 section 3.5.2 and what Microsoft Entra and Okta send.

use std::collections::HashSet;

use scim_v2::filter::{AttrExp, CompValue, CompareOp, PatchPath, ValFilter};
use serde_json::{Value, json};

use super::filter::item_matches;
use super::parse::{field, field_or_null, read_value};
use super::schema::{Attribute, AttributeType, Schema};
use super::{Document, ScimError};
use crate::types::error::Result;

const MAX_OPERATIONS: usize = 1000;
/// Limited because each path's filter is evaluated on every member of a group, under the workspace's lock.
const MAX_PATH_LENGTH: usize = 160;

/// A parsed PATCH request: each of its steps, or why that step is invalid.
pub struct Patch(Vec<Result<Step>>);

#[derive(Clone, Copy, PartialEq)]
enum Op {
    Add,
    Replace,
    Remove,
}

/// One operation on one supported attribute.
struct Step {
    op: Op,
    attribute: &'static Attribute,
    filter: Option<ValFilter>,
    /// The sub-attribute that the path names, such as `givenName` in `name.givenName`.
    sub_attribute: Option<&'static Attribute>,
    value: Option<Value>,
}

impl Patch {
    pub fn parse(schema: &Schema, body: &Document) -> Self {
        let operations = field(body, "Operations").and_then(Value::as_array).filter(|list| !list.is_empty());
        let Some(operations) = operations else {
            return Self(vec![Err(ScimError::Syntax.with_detail("Give a list of Operations."))]);
        };
        let targets: Vec<_> = operations.iter().flat_map(|operation| targets_of(schema, operation)).collect();
        let too_many = (targets.len() > MAX_OPERATIONS)
            .then(|| Err(ScimError::Value.with_detail(format!("A patch can change {MAX_OPERATIONS} things."))));
        let steps = targets
            .into_iter()
            .filter_map(|target| target.and_then(|(op, path, value)| Step::parse(schema, op, path, value)).transpose());
        Self(too_many.into_iter().chain(steps).collect())
    }

    /// Whether the patch leaves `active` false, even if its other steps are invalid.
    pub fn deactivates(&self) -> bool {
        let last = self.0.iter().flatten().rfind(|step| step.attribute.name == "active");
        last.is_some_and(|step| step.op != Op::Remove && step.value == Some(Value::Bool(false)))
    }

    pub fn apply(self, document: &mut Document) -> Result<()> {
        for step in self.0.into_iter().collect::<Result<Vec<_>>>()? {
            let current_value = document.entry(step.attribute.name).or_insert(Value::Null);
            match step.attribute.kind {
                AttributeType::List(_) => {
                    *current_value = step
                        .apply_to_list(if let Value::Array(items) = current_value.take() { items } else { Vec::new() })?
                        .into()
                }
                _ => step.apply_to_item(current_value),
            }
        }
        Ok(())
    }
}

/// An operation, a path and its value, which may be null.
type Target<'a> = (Op, &'a str, Option<&'a Value>);

/// Parses one entry of `Operations` into the targets that it changes.
fn targets_of<'a>(schema: &Schema, operation: &'a Value) -> Vec<Result<Target<'a>>> {
    let get = |name| operation.as_object().and_then(|operation| field_or_null(operation, name));
    let op = match get("op").and_then(Value::as_str).map(str::to_lowercase).as_deref() {
        Some("add") => Op::Add,
        Some("replace") => Op::Replace,
        Some("remove") => Op::Remove,
        _ => return vec![Err(ScimError::Syntax.with_detail("An op is add, replace or remove."))],
    };
    match get("path") {
        Some(Value::String(path)) => expand_target(schema, (op, path, get("value"))),
        Some(Value::Null) | None => expand_target(schema, (op, "", get("value"))),
        Some(_) => vec![Err(ScimError::Path.with_detail("A path is a string."))],
    }
}

/// Expands an operation on the whole resource into one target for each key of its value.
fn expand_target<'a>(schema: &Schema, target @ (op, path, value): Target<'a>) -> Vec<Result<Target<'a>>> {
    match value {
        _ if !path.is_empty() && !path.eq_ignore_ascii_case(schema.urn) => vec![Ok(target)],
        _ if op == Op::Remove => vec![Err(ScimError::NoTarget.with_detail("A remove needs a path."))],
        Some(Value::Object(values)) => {
            values.iter().flat_map(|(path, value)| expand_target(schema, (op, path, Some(value)))).collect()
        }
        _ => vec![Err(ScimError::Value.with_detail("With no path, the value is an object."))],
    }
}

impl Step {
    /// Parses one step. Returns `None` for an unsupported attribute, or a step with no effect.
    fn parse(schema: &Schema, op: Op, path: &str, value: Option<&Value>) -> Result<Option<Self>> {
        if path.len() > MAX_PATH_LENGTH {
            return Err(ScimError::Path.with_detail(format!("A path can have {MAX_PATH_LENGTH} characters.")));
        }
        let (target, filter, sub_attribute) =
            match path.parse().map_err(|why| ScimError::Path.with_detail(format!("{path} cannot be read: {why}")))? {
                PatchPath::Attr(target) => (target.clone(), None, target.sub_attr),
                PatchPath::Value(value_path) => (value_path.attr, Some(value_path.filter), value_path.sub_attr),
            };
        let Some(attribute) = schema.writable().find(|known| known.is_named(&target.name) && schema.owns(&target))
        else {
            return Ok(None);
        };
        let sub_attribute =
            match sub_attribute.map(|name| attribute.sub_attributes().iter().find(|known| known.is_named(&name))) {
                Some(None) => return Ok(None),
                sub_attribute => sub_attribute.flatten(),
            };
        if filter.is_some() && !matches!(attribute.kind, AttributeType::List(_)) {
            return Err(ScimError::Path.with_detail(format!("{} is no list, so it takes no filter.", attribute.name)));
        } else if op == Op::Remove && attribute.name == schema.name_attribute() {
            return Err(ScimError::Mutability.with_detail(format!("{} is required.", attribute.name)));
        } else if op != Op::Remove && value.is_none() {
            return Err(ScimError::Value.with_detail(format!("Give a value for {path}, or remove it.")));
        }
        let validated = value.map(|value| read_value(sub_attribute.unwrap_or(attribute), value)).transpose()?.flatten();
        // Removing an empty list of members must not remove all of them.
        let is_no_op = validated.is_none()
            && (op == Op::Add
                || (op == Op::Remove && value.is_some_and(|value| value.is_array() || value.is_object())));
        Ok((!is_no_op).then_some(Self { op, attribute, filter, sub_attribute, value: validated }))
    }

    fn apply_to_item(&self, item: &mut Value) {
        let value = self.value.as_ref().filter(|_| self.op != Op::Remove);
        match (self.sub_attribute, value.map(|value| value.get(0).unwrap_or(value))) {
            (Some(sub_attribute), value) => item[sub_attribute.name] = value.cloned().into(),
            (None, Some(Value::Object(parts))) => parts.iter().for_each(|(name, value)| item[name] = value.clone()),
            (None, value) => *item = value.cloned().into(),
        }
    }

    fn apply_to_list(&self, mut items: Vec<Value>) -> Result<Vec<Value>> {
        if self.filter.is_none() && self.sub_attribute.is_none() {
            return Ok(self.apply_to_whole_list(items));
        }
        let matches_filter = |item: &Value| self.filter.as_ref().is_none_or(|filter| item_matches(filter, item));
        if self.op != Op::Remove && self.value.is_some() && !items.iter().any(matches_filter) {
            items.push(self.new_matching_item()?);
        }
        items.iter_mut().filter(|item| matches_filter(item)).for_each(|item| self.apply_to_item(item));
        items.retain(|item| !item.is_null());
        Ok(items)
    }

    /// Applies the step to a whole list. Items are matched by `value`, since Microsoft Entra removes members by listing
    /// them.
    fn apply_to_whole_list(&self, mut items: Vec<Value>) -> Vec<Value> {
        let Some(Value::Array(given)) = self.value.clone() else { return Vec::new() };
        let given_values: HashSet<_> = given.iter().map(|item| item["value"].as_str()).collect();
        items.retain(|item| self.op != Op::Replace && !given_values.contains(&item["value"].as_str()));
        if self.op == Op::Remove {
            return items;
        }
        if given.iter().any(|item| item["primary"] == true) {
            items.iter_mut().filter(|item| item["primary"] == true).for_each(|item| item["primary"] = false.into());
        }
        [items, given].concat()
    }

    /// A new item that matches the filter. Microsoft Entra sets `emails[type eq "work"].value` before such an item
    /// exists.
    fn new_matching_item(&self) -> Result<Value> {
        match &self.filter {
            None => Ok(json!({})),
            Some(ValFilter::Attr(AttrExp::Comparison(path, CompareOp::Eq, CompValue::Str(value)))) => {
                Ok(json!({ path.name.to_lowercase(): value }))
            }
            Some(ValFilter::Attr(AttrExp::Comparison(path, CompareOp::Eq, CompValue::True))) => {
                Ok(json!({ path.name.to_lowercase(): true }))
            }
            Some(_) => {
                Err(ScimError::NoTarget.with_detail(format!("Nothing in {} matches the filter.", self.attribute.name)))
            }
        }
    }
}
