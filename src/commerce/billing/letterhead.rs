//! A business's details as invoices and receipts print them. They are stored as lines of text, with English labels.

use crate::types::i18n::Phrase;

const TAX_ID: &str = "Tax id ";

pub(super) fn format(name: &str, address: Option<&str>, tax_id: Option<&str>) -> String {
    let tax_id = tax_id.map(|id| format!("{TAX_ID}{id}"));
    Vec::from_iter([Some(name), address, tax_id.as_deref()].into_iter().flatten()).join("\n")
}

/// A stored letterhead with its tax id label made translatable. The other lines are shown as they are.
pub fn translated(stored: &str) -> Phrase {
    let line =
        |line: &str| line.strip_prefix(TAX_ID).map_or_else(|| Phrase::verbatim(line), |id| t!("Tax ID {id}", id));
    Phrase::joined(stored.lines().map(line), "\n")
}
