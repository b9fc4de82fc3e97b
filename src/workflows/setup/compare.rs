//! The differences between a setup before and after a file is applied.

use std::collections::{HashMap, VecDeque};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::file::{Part, SetupFile};
use crate::types::error::Result;
use crate::types::values::text_enum;

text_enum! {
    pub enum Effect { Added = "added" as "New", Changed = "changed" as "Changed" }
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "SetupChange")]
pub struct Difference {
    pub part: Part,
    pub effect: Effect,
    /// A template's kind and name, or a plan's lookup key. Empty for the other parts.
    pub item: String,
    /// The fields that change, each with its value before and after. For something new, those that are set.
    pub fields: Vec<FieldChange>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct FieldChange {
    pub name: String,
    /// For a logo, only whether there is one.
    pub before: Value,
    pub after: Value,
}

pub fn differences(before: &SetupFile, after: &SetupFile) -> Result<Vec<Difference>> {
    let mut earlier: HashMap<(Part, String), VecDeque<Value>> = HashMap::new();
    for (part, item, fields) in items(before)? {
        earlier.entry((part, item)).or_default().push_back(fields);
    }
    let defaults = json!({
    "description": "", "intervalCount": 1, "trialDays": 0, "active": true, "metadata": {}, "isDefault": false, "message": "", "footerText": "",
    });
    let difference = |(part, item, after): (Part, String, Value)| {
        let before = earlier.get_mut(&(part, item.clone())).and_then(VecDeque::pop_front);
        let effect = if before.is_some() { Effect::Changed } else { Effect::Added };
        let before = before.unwrap_or_else(|| defaults.clone());
        let changed = after
            .as_object()?
            .iter()
            .filter(|(name, value)| before[name] != **value && !["lookupKey", "kind"].contains(&name.as_str()));
        let shown = |name: &str, value: &Value| if name == "logo" { json!(value.is_string()) } else { value.clone() };
        let fields = Vec::from_iter(changed.map(|(name, value)| FieldChange {
            name: name.clone(),
            before: shown(name, &before[name]),
            after: shown(name, value),
        }));
        (!fields.is_empty()).then_some(Difference { part, effect, item, fields })
    };
    Ok(items(after)?.into_iter().filter_map(difference).collect())
}

fn items(file: &SetupFile) -> Result<Vec<(Part, String, Value)>> {
    let settings = json!({ "currency": file.currency, "timezone": file.timezone, "language": file.language });
    let mut items = vec![
        (Part::Settings, String::new(), settings),
        (Part::Tax, String::new(), serde_json::to_value(&file.tax)?),
        (Part::Brand, String::new(), serde_json::to_value(&file.brand)?),
    ];
    for template in file.templates.iter().flatten() {
        items.push((Part::Templates, format!("{}: {}", template.kind, template.name), serde_json::to_value(template)?));
    }
    for plan in file.plans.iter().flatten() {
        items.push((Part::Plans, plan.lookup_key.clone(), serde_json::to_value(plan)?));
    }
    Ok(items)
}
