//! The one list of tables and columns, from which a purge, a move, a copy, a change of key and a buyer's erasure take
//! theirs.
//!
//! `tests/app/workflows/manifest.rs` holds it against the schema, the ZIP, and a real departure, archive and restore.

mod other;
mod sales;
mod table;
mod workspace;

use std::collections::HashSet;
use std::sync::LazyLock;

pub use table::{Effect, Erasure, Table, camel_case};

/// The directory's tables, each after those that it refers to.
const DIRECTORY_TABLES: &[&str] = &[
    "users",
    "sign_ins",
    "account_links",
    "sign_ups",
    "former_addresses",
    "recovery_codes",
    "passkeys",
    "gains",
    "slug_claims",
    "owner_suspensions",
    "flagged_accounts",
    "throttles",
    "spent_forms",
    "jobs",
    "hash_keys",
];

/// The tables of a region that outlive a workspace.
const REGION_TABLES: &[&str] = &["debts", "fee_invoice_series", "former_revenue", "unmatched_callbacks"];

/// `workspaces` and every table whose rows a workspace owns, each after those that it refers to.
pub fn workspace_tables() -> impl DoubleEndedIterator<Item = &'static Table> {
    [workspace::TABLES, sales::TABLES, other::TABLES].into_iter().flatten()
}

/// The tables whose rows a workspace owns, apart from its jobs, which a move and a purge handle last.
pub fn owned_table_names() -> impl DoubleEndedIterator<Item = &'static str> {
    workspace_tables().map(|table| table.name).filter(|name| !["workspaces", "jobs"].contains(name))
}

/// Whether a column of that name, or the field that has it in the API, can hold a buyer's personal data. Events and audit
/// entries use the same names for their copies of it.
pub fn is_buyer_field(name: &str) -> bool {
    static NAMES: LazyLock<HashSet<String>> = LazyLock::new(|| {
        let mut names = HashSet::new();
        for table in workspace_tables().filter(|table| table.erasure == Erasure::ClearColumns) {
            for (column, field) in table.exported_fields() {
                if table.buyer_columns().any(|personal| personal == column) {
                    names.extend([column.into(), field]);
                }
            }
        }
        names
    });
    NAMES.contains(name)
}

/// The tables of the directory or of a region, each after those that it refers to.
pub fn table_names(is_region: bool) -> Vec<&'static str> {
    if is_region {
        REGION_TABLES.iter().copied().chain(workspace_tables().map(|table| table.name)).collect()
    } else {
        DIRECTORY_TABLES.into()
    }
}
