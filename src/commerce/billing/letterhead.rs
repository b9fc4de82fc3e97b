//! A business's details as invoices and receipts print them. They are stored as lines of text, with English labels.

use crate::types::i18n::Phrase;

const TAX_ID: &str = "Tax id ";

pub(super) fn format(name: &str, address: &str, tax_id: Option<&str>) -> String {
    format!("{name}\n{address}{}", tax_id.map(|id| format!("\n{TAX_ID}{id}")).unwrap_or_default())
}

/// A stored letterhead with its tax id label made translatable. The other lines are shown as they are.
pub fn translated(stored: &str) -> Phrase {
    let line =
        |line: &str| line.strip_prefix(TAX_ID).map_or_else(|| Phrase::verbatim(line), |id| t!("Tax ID {id}", id));
    Phrase::joined(stored.lines().map(line), "\n")
}
