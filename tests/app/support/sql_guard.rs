//! Inspects every SQL statement that the server sends, and fails the test if one lacks its workspace condition.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::sync::{LazyLock, Mutex, Once};

use diesel::connection::{Instrumentation, InstrumentationEvent, set_default_instrumentation};

/// The only statements that may span workspaces: a table, and what they must contain.
const EXCEPTIONS: &[(&str, &str)] = &[
    // A person's workspaces, for the switcher.
    ("memberships", "WHERE (memberships.user_id = "),
    // The invitations to a verified address.
    ("invitations", "WHERE (((invitations.email = "),
    // The worker finds due jobs, then handles each by its id.
    ("jobs", "jobs.run_at <= "),
    ("jobs", "jobs.id = "),
    // A callback about a refund names only the provider's id for the payment.
    ("provider_charges", "SELECT provider_charges.id FROM provider_charges WHERE (provider_charges.payment_ref "),
    // Mail about an account is in the directory, and belongs to no workspace.
    ("jobs", "jobs.workspace_id IS NULL"),
    // Operator commands go through every workspace.
    ("workspaces", "SELECT workspaces.id FROM workspaces"),
    // Opening the data looks for any workspace and the last change, and compares them all with the directory.
    ("workspaces", "SELECT workspaces.id AS line FROM workspaces LIMIT 1"),
    ("workspaces", "SELECT max(workspaces.changed_at) FROM workspaces"),
    ("workspaces", "SELECT workspaces.id, workspaces.slug, workspaces.move_state FROM workspaces"),
    // The server looks for moves that have stopped.
    ("workspaces", "SELECT workspaces.id, workspaces.slug FROM workspaces WHERE (workspaces.move_state != "),
];

static MIGRATIONS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let folders = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/migrations/region")).unwrap();
    folders.map(|folder| fs::read_to_string(folder.unwrap().path().join("up.sql")).unwrap()).collect()
});

/// The tables of a region with the condition that each needs. Read from the migrations, so none can be forgotten.
static CONDITIONS: LazyLock<Vec<(String, &str)>> = LazyLock::new(|| {
    let sql = MIGRATIONS.concat();
    let mut conditions = Vec::new();
    for definition in sql.split("CREATE TABLE ").skip(1) {
        let table = definition.split_whitespace().next().unwrap().to_owned();
        match table.as_str() {
            "installation" | "debts" | "fee_invoice_series" | "former_revenue" | "unmatched_callbacks" => {}
            "workspaces" => conditions.push((table, "id")),
            _ if definition.contains("PRIMARY KEY (workspace_id, mode") => {
                conditions.extend([(table.clone(), "workspace_id"), (table, "mode")])
            }
            _ => conditions.push((table, "workspace_id")),
        }
    }
    conditions
});

pub fn install() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| set_default_instrumentation(|| Some(Box::new(Guard::default()))).unwrap());
}

/// The statements so far of each installation that is being recorded, by the name that is in its URLs.
static RECORDINGS: Mutex<BTreeMap<String, Vec<String>>> = Mutex::new(BTreeMap::new());

/// The reads, updates and deletes that the app makes during `act`.
pub fn record(app: &super::App, act: impl FnOnce()) -> Vec<String> {
    let name = app.folder().file_name().unwrap().to_string_lossy().to_lowercase();
    RECORDINGS.lock().unwrap().insert(name.clone(), Vec::new());
    act();
    RECORDINGS.lock().unwrap().remove(&name).unwrap()
}

/// Starts something on another thread, and returns once the app has made a statement after one with those words.
pub fn record_until(app: &super::App, words: &str, start: impl FnOnce()) {
    let name = app.folder().file_name().unwrap().to_string_lossy().to_lowercase();
    record(app, || {
        start();
        while !RECORDINGS.lock().unwrap()[&name].iter().rev().skip(1).any(|sql| sql.contains(words)) {
            std::thread::yield_now();
        }
    });
}

#[derive(Default)]
struct Guard {
    url: String,
}

impl Instrumentation for Guard {
    fn on_connection_event(&mut self, event: InstrumentationEvent<'_>) {
        match event {
            InstrumentationEvent::StartEstablishConnection { url, .. } => self.url = url.to_lowercase(),
            InstrumentationEvent::StartQuery { query, .. } => {
                let statement = query.to_string();
                let sql = statement.split(" -- binds").next().unwrap();
                // A migration is for every workspace.
                static PASSED: LazyLock<Mutex<HashSet<String>>> =
                    LazyLock::new(|| Mutex::new(MIGRATIONS.iter().cloned().collect()));
                if !PASSED.lock().unwrap().contains(sql) {
                    assert_eq!(fault_in(sql), None, "SQL guard");
                    PASSED.lock().unwrap().insert(sql.into());
                }
                let mut recordings = RECORDINGS.lock().unwrap();
                let recording = recordings.iter_mut().find(|(name, _)| self.url.contains(*name));
                if let Some((_, statements)) =
                    recording.filter(|_| statement.contains(" WHERE ") && !statement.starts_with("SET "))
                {
                    statements.push(sql.into());
                }
            }
            _ => {}
        }
    }
}

pub fn fault_in(statement: &str) -> Option<String> {
    let sql = statement.split(" -- binds").next().unwrap().replace(['`', '"'], "");
    let words: Vec<&str> = sql.split([' ', '(', ')']).filter(|word| !word.is_empty()).collect();
    let touches =
        |table: &str| words.windows(2).any(|pair| ["FROM", "UPDATE", "JOIN"].contains(&pair[0]) && pair[1] == table);
    let is_limited = |table: &str, column: &str| {
        // Statements that are written by hand, to read or delete all that a workspace has in a table, have these forms.
        sql.contains(&format!("FROM {table} WHERE workspace_id = "))
            || sql.contains(&format!("FROM {table} WHERE {table}.workspace_id = '"))
            || sql.contains(&format!("{table}.{column} = "))
            || sql.contains(&format!("= {table}.{column})"))
    };
    let is_excepted = |table: &str| EXCEPTIONS.iter().any(|(known, mark)| *known == table && sql.contains(mark));
    let missing =
        CONDITIONS.iter().find(|(table, column)| touches(table) && !is_limited(table, column) && !is_excepted(table));
    missing.map(|(table, column)| format!("no condition on {table}.{column} in: {sql}"))
}
