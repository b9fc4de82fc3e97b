//! Customer imports.

mod dialects;
mod everyday;
mod importing;
mod layouts;
mod lifecycle;
mod misreads;
mod verdicts;

use crate::support::files::*;
use crate::support::*;

/// The customers of a key's workspace and mode, oldest first, each as its details joined by `|`.
fn customers(key: &Key) -> Vec<String> {
    let listed = key.get("/customers?limit=100").data();
    let details = |customer: &Value| {
        ["name", "email", "phone", "taxId", "externalId"]
            .map(|field| customer[field].as_str().unwrap_or_default())
            .join("|")
    };
    listed.as_array().unwrap().iter().rev().map(details).collect()
}

fn list_of(count: usize) -> String {
    (0..count)
        .fold("name,email\n".into(), |list: String, number| list + &format!("Buyer {number},b{number}@example.com\n"))
}
