use diesel::{prelude::*, sql_types::Text};
use serde_json::{Map, Value};

use super::Record;
use crate::{
    error::Result,
    store::{Page, Paging, load_page, schema::audit_entries, within},
    values::{AuditId, Span, Zone},
    workspaces::{View, owned},
};

/// Blank fields match everything.
#[derive(Clone)]
pub struct Filter {
    pub actor_id: String,
    pub action: String,
    pub span: Span,
}

pub fn list(view: &mut View, filter: &Filter, paging: Paging<AuditId>) -> Result<Page<Record>> {
    let mut query = within!(owned!(view, audit_entries).into_boxed(), audit_entries, AuditId, filter.span);
    if !filter.actor_id.is_empty() {
        query = query.filter(audit_entries::actor_id.eq(&filter.actor_id));
    }
    if !filter.action.is_empty() {
        query = query.filter(audit_entries::action.eq(&filter.action));
    }
    Ok(load_page!(query, audit_entries, Record, paging, view.db()))
}

#[derive(QueryableByName)]
struct Distinct {
    #[diesel(sql_type = Text)]
    value: String,
    #[diesel(sql_type = Text)]
    label: String,
}

/// Everyone who has acted, former members included, under the name of their latest entry.
pub fn actors(view: &mut View) -> Result<Vec<(String, String)>> {
    distinct(view, "actor_id", "actor_name")
}

pub fn actions(view: &mut View) -> Result<Vec<(String, String)>> {
    distinct(view, "action", "action")
}

/// Hops through the column's index from value to value, where `SELECT DISTINCT` would read the whole log.
fn distinct(view: &mut View, column: &str, label: &str) -> Result<Vec<(String, String)>> {
    let entries = "FROM audit_entries WHERE workspace_id = $1";
    let sql = format!(
        "WITH RECURSIVE found (value) AS (SELECT min({column}) {entries} UNION ALL \
         SELECT (SELECT min({column}) {entries} AND {column} > value) FROM found WHERE value IS NOT NULL) \
         SELECT value, (SELECT {label} {entries} AND {column} = value ORDER BY id DESC LIMIT 1) AS label \
         FROM found WHERE value IS NOT NULL ORDER BY label"
    );
    let found: Vec<Distinct> = diesel::sql_query(sql).bind::<Text, _>(view.workspace.id).load(view.db())?;
    Ok(found.into_iter().map(|found| (found.value, found.label)).collect())
}

impl Record {
    /// Each recorded field with its value before and after, blank where it had none.
    pub fn differences(&self, zone: &Zone) -> Vec<(String, String, String)> {
        let [before, after] = [&self.values_before, &self.values_after]
            .map(|json| serde_json::from_str::<Map<_, _>>(json).unwrap_or_default());
        let shown = |value: Option<&Value>| match value {
            None | Some(Value::Null) => String::new(),
            Some(Value::String(text)) => text.parse().map_or_else(|_| text.clone(), |instant| zone.date_time(instant)),
            Some(other) => other.to_string(),
        };
        let names = before.keys().chain(after.keys().filter(|name| !before.contains_key(*name)));
        let rows = names.map(|name| (name.replace('_', " "), shown(before.get(name)), shown(after.get(name))));
        rows.filter(|(_, before, after)| before != after).collect()
    }
}
