//! Prints lists and single objects: aligned for a terminal, tab-separated for a pipe, or as JSON.

use std::io::{self, BufWriter, IsTerminal, Write};

use console::{Alignment, measure_text_width, pad_str};
use serde::Serialize;

use super::plural::count;
use crate::types::values::Money;

#[derive(clap::Args, Clone, Copy)]
pub struct Output {
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub enum Cell {
    Text(String),
    /// One amount for each currency. On a terminal they are aligned to the right, and totalled.
    Amounts(Vec<Money>),
}

/// A row of a list. Its serialised form is what `--json` prints.
pub trait Row: Serialize {
    /// What one row is, for the line of totals.
    const NOUN: &str;
    const COLUMNS: &[&str];

    fn cells(&self) -> Vec<Cell>;
}

impl Output {
    pub fn list<R: Row>(self, rows: &[R]) -> anyhow::Result<()> {
        self.print(&rows, |out| {
            let header = Vec::from_iter(R::COLUMNS.iter().map(Cell::text));
            let mut lines = [header].into_iter().chain(rows.iter().map(R::cells));
            if io::stdout().is_terminal() {
                let mut lines = Vec::from_iter(lines);
                lines.push(totals(&lines, count(rows.len(), R::NOUN)));
                write_aligned(out, &lines)
            } else {
                lines.try_for_each(|cells| write_tab_separated(out, &cells))
            }
        })
    }

    /// Prints one object, as lines of a label and a value.
    pub fn show(self, object: &impl Serialize, facts: Vec<(&str, String)>) -> anyhow::Result<()> {
        let lines = Vec::from_iter(facts.into_iter().map(|(label, value)| vec![Cell::text(label), Cell::Text(value)]));
        self.print(object, |out| {
            if io::stdout().is_terminal() {
                write_aligned(out, &lines)
            } else {
                lines.iter().try_for_each(|cells| write_tab_separated(out, cells))
            }
        })
    }

    fn print(self, json: &impl Serialize, plain: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
        let mut out = BufWriter::new(io::stdout().lock());
        let written = if self.json {
            serde_json::to_writer_pretty(&mut out, json).map_err(io::Error::from).and_then(|()| writeln!(out))
        } else {
            plain(&mut out)
        };
        match written.and_then(|()| out.flush()) {
            // The reader, such as `head`, has all that it wants.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            written => Ok(written?),
        }
    }
}

impl Cell {
    pub fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    pub fn optional(text: Option<impl ToString>) -> Self {
        Self::Text(or_dash(text))
    }

    pub fn money(money: Money) -> Self {
        Self::Amounts(vec![money])
    }

    /// Control characters are replaced, so that a merchant's text can neither add a column nor command the terminal.
    fn shown(&self) -> String {
        match self {
            Self::Text(text) => text.replace(char::is_control, " "),
            Self::Amounts(amounts) => joined(amounts),
        }
    }

    fn amounts(&self) -> Option<&[Money]> {
        if let Self::Amounts(amounts) = self { Some(amounts) } else { None }
    }
}

pub fn or_dash(text: Option<impl ToString>) -> String {
    text.map_or("-".into(), |text| text.to_string())
}

/// As in "Rp5.000 and S$2.00", or a dash for no amount.
pub fn joined(amounts: &[Money]) -> String {
    or_dash((!amounts.is_empty()).then(|| Vec::from_iter(amounts.iter().map(Money::to_string)).join(" and ")))
}

/// A row that starts with `label`, and has the sum of each column of amounts.
fn totals(lines: &[Vec<Cell>], label: String) -> Vec<Cell> {
    let total = |column: usize| match lines.last().and_then(|cells| cells[column].amounts()) {
        None => Cell::text(""),
        Some(_) => {
            Cell::Amounts(Money::totals(lines.iter().filter_map(|cells| cells[column].amounts()).flatten().copied()))
        }
    };
    [Cell::Text(label)].into_iter().chain((1..lines[0].len()).map(total)).collect()
}

fn write_tab_separated(out: &mut dyn Write, cells: &[Cell]) -> io::Result<()> {
    writeln!(out, "{}", Vec::from_iter(cells.iter().map(Cell::shown)).join("\t"))
}

fn write_aligned(out: &mut dyn Write, lines: &[Vec<Cell>]) -> io::Result<()> {
    let layout = Vec::from_iter((0..lines.first().map_or(0, Vec::len)).map(|column| {
        let width = lines.iter().map(|cells| measure_text_width(&cells[column].shown())).max().unwrap_or(0);
        let has_amounts = lines.iter().any(|cells| cells[column].amounts().is_some());
        (width, if has_amounts { Alignment::Right } else { Alignment::Left })
    }));
    for cells in lines {
        let pad = |(cell, &(width, side)): (&Cell, _)| pad_str(&cell.shown(), width, side, None).into_owned();
        writeln!(out, "{}", Vec::from_iter(cells.iter().zip(&layout).map(pad)).join("  ").trim_end())?;
    }
    Ok(())
}
