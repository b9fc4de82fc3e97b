//! An import's plan (how to read the file) and its preview. Both are stored, so that showing them does not parse the
//! file.

use serde::{Deserialize, Serialize};

use super::{Field, LostZeros};
use crate::commerce::customers::Details;
use crate::infra::files::Format;
use crate::types::i18n::Phrase;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub format: Format,
    /// The header's row number as a spreadsheet shows it, or 0 if there is no header.
    pub header_row: usize,
    /// The field that each column holds, in column order.
    pub fields: Vec<Field>,
    pub zeros: LostZeros,
}

/// A question that must be answered before the import can be confirmed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Question {
    Separator,
    Sheet,
    Columns,
    /// More than one column is mapped to this field.
    Contested(Field),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Preview {
    pub plan: Plan,
    pub questions: Vec<Question>,
    /// The names of the workbook's sheets.
    pub sheets: Vec<String>,
    /// Non-ASCII words from the file, from which the user can tell whether the encoding is right.
    #[serde(rename = "telling_words")]
    pub sample_words: Vec<String>,
    /// Each column's heading and its first value.
    pub columns: Vec<(String, String)>,
    /// How many rows come before the header. They are skipped.
    pub rows_above: usize,
    /// How many rows have a phone number or NPWP that seems to have lost its leading zero.
    pub lost_zeros: usize,
    /// The first rows in which a quoted cell seems to have taken in the rows below, each with the first such line.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub swallowed_rows: Vec<(usize, String)>,
    /// How many rows would become new customers.
    pub new: usize,
    /// How many rows are skipped because they match a customer or an earlier row.
    pub known: usize,
    /// How many rows are invalid.
    pub faulty: usize,
    /// The first valid rows, each with its row number and whether it is a new customer.
    pub first_rows: Vec<(usize, Details, bool)>,
    /// The first invalid rows, each with its row number and the reason.
    pub first_faults: Vec<(usize, Phrase)>,
}

impl Question {
    pub fn text(&self) -> Phrase {
        match self {
            Self::Separator => t!("What separates the columns? It could be read in more than one way."),
            Self::Sheet => t!("Which sheet has the customers? This workbook has several."),
            Self::Columns => {
                t!("What is in each column? The headings do not settle it, so these are only proposals.")
            }
            Self::Contested(field) => {
                t!("Which column has the {field}? More than one is set to it.", field = field.label().lowered())
            }
        }
    }
}
