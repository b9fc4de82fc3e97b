//! Groups of fields that several forms share.

use serde::{Deserialize, Serialize};

use crate::commerce::customers::Customer;
use crate::commerce::payments::lines::{Line, LineInput, MAX_LINES};
use crate::types::i18n::Language;
use crate::types::values::{Amount, Currency, CustomerId, Decimal, text};
use crate::web::fields::{FieldKind, FieldSpec, Fields};
use crate::web::forms::{FormBuilder, FormValue};
use crate::web::prelude::*;

const BLANK_ROWS: usize = 10;

form! {
    /// The filters that the lists of sales share, beside their dates.
    pub struct ListFilter {
        status: String = t!("Status"),
        customer_id: Reference = t!("Customer"),
    }
}

impl ListFilter {
    /// The customer to filter by. It is a 404 unless they are in this workspace and mode.
    pub fn customer(&self, view: &mut View) -> Result<Option<CustomerId>> {
        self.customer_id.id()?.map(|id| Ok(Customer::get(view, id)?.id)).transpose()
    }
}

/// The rows of line items, which are posted as `{field}.{row}.description`, `….quantity` and `….unit_amount`.
#[derive(Default, Serialize, Deserialize)]
pub struct LineItems(Fields);

impl FormValue for LineItems {
    const KIND: FieldKind = FieldKind::Group(|group, name| {
        let (row, _) = name.strip_prefix(&*group.name)?.strip_prefix('.')?.split_once('.')?;
        let row = row.parse().ok().filter(|row| *row < MAX_LINES)?;
        let cell = Self::cells(group, row).into_iter().find(|cell| cell.name == name)?;
        Some(FieldSpec { label: t!("Line {number}: {field}", number = row + 1, field = cell.label.lowered()), ..cell })
    });
}

impl LineItems {
    /// The description, quantity and unit price of one row.
    pub fn cells(group: &FieldSpec, row: usize) -> [FieldSpec; 3] {
        [("description", t!("Item")), ("quantity", t!("Quantity")), ("unit_amount", t!("Unit price"))]
            .map(|(part, label)| FieldSpec::new(format!("{}.{row}.{part}", group.name), label, FieldKind::Text))
    }

    /// How many rows the form has filled in, counting any blank ones between them.
    pub fn rows_used(form: &FormBuilder, group: &FieldSpec) -> usize {
        let is_used = |row: &usize| Self::cells(group, *row).into_iter().any(|cell| form.is_filled(cell));
        (0..MAX_LINES).rfind(is_used).map_or(0, |last| last + 1)
    }

    pub fn rows_offered(form: &FormBuilder, group: &FieldSpec) -> usize {
        (Self::rows_used(form, group) + BLANK_ROWS).min(MAX_LINES)
    }

    pub fn of(group: &FieldSpec, lines: &[Line], currency: Currency, language: Language) -> Self {
        let entries = lines.iter().enumerate().flat_map(|(row, line)| {
            let price = currency.of(line.unit_amount).to_input(language);
            let values = [language.translate(&line.description), line.quantity.to_input(language), price];
            Self::cells(group, row).map(|cell| cell.name.into_owned()).into_iter().zip(values)
        });
        Self(Fields(entries.collect()))
    }

    /// The rows that are not blank.
    pub fn to_input(&self, group: &FieldSpec) -> Vec<LineInput<'_>> {
        let row = |index| {
            let [description, quantity, amount] = Self::cells(group, index).map(|cell| self.0.get(&cell.name));
            let is_blank = [description, quantity, amount].concat().trim().is_empty();
            (!is_blank).then(|| LineInput {
                index,
                description,
                quantity: text::optional(quantity, Decimal::parse_input),
                unit_amount: Amount::Typed(amount),
            })
        };
        (0..MAX_LINES).filter_map(row).collect()
    }
}
