//! Searches the audit log, and prepares its entries for display.

use diesel::prelude::*;
use diesel::sql_types::Text;
use serde_json::{Map, Value};

use super::{AuditAction, Kind, Record, Wording};
use crate::infra::db::schema::audit_entries;
use crate::infra::db::{FixedSql, Page, Paging, WorkspaceQuery, created_within, filter_by, load_page};
use crate::tenancy::workspaces::{Actor, View, scoped};
use crate::types::error::Result;
use crate::types::i18n::{Language, Phrase};
use crate::types::values::{AuditId, TimeRange, Zone, text_enum};

/// SQL for an entry's partition: its mode (`both` if it has none), followed by ` automatic` if the system or a buyer
/// acted. This must match the index `audit_entries_by_strand` exactly.
const PARTITION: &str =
    "(coalesce(mode, 'both') || CASE WHEN actor_id IN ('system', 'buyer') THEN ' automatic' ELSE '' END)";
const OWN_ENTRIES: &str = "FROM audit_entries WHERE workspace_id = ?";

text_enum! {
    /// Which entries to list. `People` and `Mode` keep to the view's mode, and `People` also leaves out the system and
    /// buyers. Each choice includes the entries about the whole workspace.
    pub enum Coverage {
        People = "people" as "People and API keys",
        Mode = "mode" as "People, API keys, Plugipay and buyers",
        Everything = "everything" as "Everything, in both modes",
    }
}

/// A search of the audit log. Blank fields match everything.
#[derive(Clone)]
pub struct Filter {
    pub coverage: Coverage,
    pub kind: Option<Kind>,
    pub actor_id: String,
    pub action: String,
    pub target_id: String,
    pub span: TimeRange,
}

impl Filter {
    pub fn of(coverage: Coverage) -> Self {
        let (actor_id, action, target_id) = Default::default();
        Self { coverage, kind: None, actor_id, action, target_id, span: TimeRange::default() }
    }
}

pub fn list(view: &mut View, filter: &Filter, paging: Paging<AuditId>) -> Result<Page<Record>> {
    let has_exact_filter = [&filter.actor_id, &filter.action, &filter.target_id].iter().any(|text| !text.is_empty());
    if filter.coverage == Coverage::Everything || has_exact_filter {
        return list_partition(view, filter, None, paging);
    }
    // Each partition is read separately, so that finding people's entries does not scan past a million automatic ones.
    let mut partitions = vec!["both".to_owned(), view.mode.to_string()];
    if filter.coverage == Coverage::Mode {
        partitions.extend(partitions.clone().iter().map(|partition| format!("{partition} automatic")));
    } else if filter.kind.is_some_and(|kind| kind != Kind::Money) {
        // Only sales make automatic entries in bulk. Others, such as a last day that ended someone's access, matter.
        partitions.push("both automatic".into());
    }
    let pages = partitions.iter().map(|partition| list_partition(view, filter, Some(partition), paging));
    Ok(Page::merged(pages.collect::<Result<_>>()?, paging, |record| record.id))
}

/// Lists one partition, or all of them.
fn list_partition(
    view: &mut View,
    filter: &Filter,
    partition: Option<&str>,
    paging: Paging<AuditId>,
) -> Result<Page<Record>> {
    use audit_entries::{action, actor_id, mode, target_id};
    let non_empty = |text: &String| Some(text.clone()).filter(|text| !text.is_empty());
    let query = created_within!(scoped!(view, audit_entries).into_boxed(), audit_entries, AuditId, filter.span);
    let mut query = filter_by!(
        query,
        actor_id = non_empty(&filter.actor_id),
        action = non_empty(&filter.action),
        target_id = non_empty(&filter.target_id)
    );
    if let Some(partition) = partition {
        query = query.filter(FixedSql::<Text>::new(PARTITION).eq(partition));
    } else if filter.coverage != Coverage::Everything {
        query = query.filter(mode.is_null().or(mode.eq(view.mode)));
    }
    if let Some(kind) = filter.kind {
        // Nearly every entry is about money, so for that kind it is faster to exclude the other actions.
        query = if kind == Kind::Money {
            query.filter(action.ne_all(AuditAction::names(|other| other != kind)))
        } else {
            query.filter(action.eq_any(AuditAction::names(|own| own == kind)))
        };
    }
    Ok(load_page!(query, audit_entries, Record, paging, view.db()))
}

/// Every entry about the objects with those ids.
pub fn about(view: &mut View, ids: &[String]) -> Result<Vec<Record>> {
    let entries = scoped!(view, audit_entries).filter(audit_entries::target_id.eq_any(ids));
    Ok(entries.select(Record::as_select()).load(view.db())?)
}

/// The id of every actor in the log, including former members, with the name from their latest entry.
pub fn actors(view: &mut View) -> Result<Vec<(String, String)>> {
    let latest_name = format!("SELECT actor_name {OWN_ENTRIES} AND actor_id = value ORDER BY id DESC LIMIT 1");
    let sql = distinct_values("actor_id", &format!("value, ({latest_name}) AS name")) + " ORDER BY name";
    Ok(WorkspaceQuery::<(Text, Text)>::new(sql, view.workspace.id).load(view.db())?)
}

/// The stored name of every action in the log.
pub fn actions(view: &mut View) -> Result<Vec<String>> {
    Ok(WorkspaceQuery::<Text>::new(distinct_values("action", "value"), view.workspace.id).load(view.db())?)
}

/// SQL that selects `selection` for each distinct `value` of `column`. It uses a loose index scan, since
/// `SELECT DISTINCT` would read the whole log.
fn distinct_values(column: &str, selection: &str) -> String {
    format!(
        "WITH RECURSIVE found (value) AS (SELECT min({column}) {OWN_ENTRIES} UNION ALL \
         SELECT (SELECT min({column}) {OWN_ENTRIES} AND {column} > value) FROM found WHERE value IS NOT NULL) \
         SELECT {selection} FROM found WHERE value IS NOT NULL"
    )
}

/// A field's name, and its values before and after.
type Difference = (String, Option<Phrase>, Option<Phrase>);

impl Record {
    /// The entry's message, which is translatable unless the entry has no stored wording.
    pub fn phrase(&self) -> Phrase {
        self.wording_or_english().sentence
    }

    fn wording_or_english(&self) -> Wording {
        self.wording().unwrap_or_else(|| Wording { sentence: Phrase::verbatim(&self.sentence), values: Vec::new() })
    }

    pub(super) fn wording(&self) -> Option<Wording> {
        serde_json::from_str(self.wording.as_ref()?).ok()
    }

    pub fn actor(&self) -> Phrase {
        Actor::label_of(&self.actor_id, &self.actor_name)
    }

    /// The entry's message, and each field that changed. `label_of` is given a field's name and its text, and returns
    /// words if that text is a code.
    pub fn in_words(&self, zone: &Zone, label_of: fn(&str, &str) -> Option<Phrase>) -> (Phrase, Vec<Difference>) {
        let [before, after] = [&self.values_before, &self.values_after]
            .map(|json| serde_json::from_str::<Map<_, _>>(json).unwrap_or_default());
        let Wording { sentence, values: translations } = self.wording_or_english();
        let translate = |text: &String| {
            let known = translations.iter().find(|phrase| Language::English.translate(phrase) == *text);
            known.cloned().unwrap_or_else(|| Phrase::verbatim(text))
        };
        let in_words = |name: &str, text: &String| {
            let as_time = || text.parse().ok().map(|at| zone.date_time(at));
            label_of(name, text).or_else(as_time).unwrap_or_else(|| translate(text))
        };
        let display_value = |values: &Map<String, Value>, name: &str| describe(name, values.get(name)?, &in_words);
        let names = before.keys().chain(after.keys().filter(|name| !before.contains_key(*name)));
        let rows = names.map(|name| (name.clone(), display_value(&before, name), display_value(&after, name)));
        (sentence, rows.filter(|(_, before, after)| before != after).collect())
    }
}

/// A stored value in words. `None` if it is blank.
fn describe(name: &str, value: &Value, in_words: &dyn Fn(&str, &String) -> Phrase) -> Option<Phrase> {
    let list = |items: Vec<Phrase>| (!items.is_empty()).then(|| Phrase::joined(items, ", "));
    match value {
        Value::Null => None,
        Value::Bool(true) => Some(t!("Yes")),
        Value::Bool(false) => Some(t!("No")),
        Value::Number(number) => Some(Phrase::verbatim(number)),
        Value::String(text) => (!text.is_empty()).then(|| in_words(name, text)),
        Value::Array(items) => list(items.iter().filter_map(|item| describe(name, item, in_words)).collect()),
        Value::Object(fields) => {
            let pair = |(key, value): (&String, &Value)| {
                Some(Phrase::joined([in_words(name, key), describe(name, value, in_words)?], ": "))
            };
            list(fields.iter().filter_map(pair).collect())
        }
    }
}
