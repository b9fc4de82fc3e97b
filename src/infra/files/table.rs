//! The cells of a sheet, stored in one string. A string for each cell would take several times the file's size.

use crate::types::error::Parsed;
use crate::types::i18n::Phrase;
use crate::types::values::text;

pub const MAX_ROWS: usize = 100_000;
/// How many title and header rows may come before the data.
pub(super) const MAX_HEADER_ROWS: usize = 30;
pub(super) const MAX_COLUMNS: usize = 250;
const MAX_TEXT_BYTES: usize = 32 << 20;

/// A sheet without its empty rows.
#[derive(Default)]
pub struct Table {
    text: String,
    /// Each cell that is not blank: its column, and the offset in `text` at which it ends.
    cells: Vec<(u8, u32)>,
    /// Each row's number as a spreadsheet shows it, and the index of its first cell.
    rows: Vec<(usize, usize)>,
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    table: &'a Table,
    index: usize,
}

impl Table {
    /// Adds a cell. Cells must be added in row order.
    pub(super) fn push(&mut self, row: usize, column: usize, cell: &str) -> Parsed<()> {
        let cell = cell.trim_matches(text::is_invisible);
        if cell.is_empty() {
            return Ok(());
        } else if column >= MAX_COLUMNS {
            return Err(Self::too_wide(row));
        } else if self.text.len() + cell.len() + self.cells.len() * size_of::<(u8, u32)>() > MAX_TEXT_BYTES {
            return Err(t!("This file holds too much text. Delete the columns that you do not need, or split it."));
        }
        if self.rows.last().is_none_or(|(last, _)| *last != row) {
            self.rows.push((row, self.cells.len()));
        }
        self.text += cell;
        self.cells.push((column.try_into().unwrap_or(u8::MAX), self.text.len().try_into().unwrap_or(u32::MAX)));
        if self.rows.len() > MAX_ROWS + MAX_HEADER_ROWS { Err(Self::too_long()) } else { Ok(()) }
    }

    pub(super) fn too_wide(row: usize) -> Phrase {
        t!("Row {row} has more than {most} columns. Delete those that you do not need.", row, most = MAX_COLUMNS)
    }

    pub fn too_long() -> Phrase {
        t!("This file has more than {most} rows. Split it, and import each part.", most = Phrase::grouped(MAX_ROWS))
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        (0..self.rows.len()).map(|index| Row { table: self, index })
    }

    /// The first rows, among which the header may be.
    pub fn header_candidates(&self) -> impl Iterator<Item = Row<'_>> {
        self.rows().take(MAX_HEADER_ROWS)
    }
}

impl<'a> Row<'a> {
    pub fn number(self) -> usize {
        self.table.rows[self.index].0
    }

    /// The cells that are not blank, each with its column.
    pub fn cells(self) -> impl Iterator<Item = (usize, &'a str)> {
        let Table { text, cells, rows } = self.table;
        let end_of = |cell: usize| cells[cell].1 as usize;
        let cell_indexes = rows[self.index].1..rows.get(self.index + 1).map_or(cells.len(), |(_, first)| *first);
        cell_indexes.map(move |cell| (cells[cell].0.into(), &text[cell.checked_sub(1).map_or(0, end_of)..end_of(cell)]))
    }

    /// The text in that column, which is empty for a blank cell.
    pub fn get(self, column: usize) -> &'a str {
        self.cells().find(|(cell_column, _)| *cell_column == column).map_or("", |(_, cell)| cell)
    }

    pub fn width(self) -> usize {
        self.cells().map(|(column, _)| column + 1).max().unwrap_or(0)
    }
}
