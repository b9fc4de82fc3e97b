//! Completes an exported object from the manifest, so that a new column is in the ZIP as soon as it is listed there.

use serde::Serialize;
use serde_json::Value;

use crate::infra::db::manifest;
use crate::types::error::{Error, Result};

/// The exported columns of one table, each with the name of its field.
pub struct Columns(Vec<(&'static str, String)>);

impl Columns {
    pub fn of(table: &str) -> Self {
        let listed = manifest::workspace_tables().filter(|listed| listed.name == table);
        Self(listed.flat_map(manifest::Table::exported_fields).filter(|(column, _)| *column != "mode").collect())
    }

    pub fn missing_from(mut self, object: &Value) -> Self {
        self.0.retain(|(_, field)| object.get(field).is_none());
        self
    }

    /// `object`, with every column that it lacks copied from `row`. No column that is not exported is copied.
    pub fn complete(&self, mut object: Value, row: &impl Serialize) -> Result<Value> {
        let missing = Vec::from_iter(self.0.iter().filter(|(_, field)| object.get(field).is_none()));
        let mut row = if missing.is_empty() { Value::Null } else { serde_json::to_value(row)? };
        for (column, field) in missing {
            let value = row
                .get_mut(column)
                .ok_or_else(|| Error::internal(std::io::Error::other(format!("no {column} to export"))))?;
            object[field] = value.take();
        }
        Ok(object)
    }
}
