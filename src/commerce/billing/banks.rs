//! The list of banks in `banks.csv`.

use std::sync::LazyLock;

use serde::Deserialize;

use crate::types::error::{Error, Result};
use crate::types::values::Region;

/// Stands in for the code of a bank that is not on the list.
pub const OTHER: &str = "other";

#[derive(Deserialize)]
pub struct Bank {
    region: Region,
    pub code: String,
    pub name: String,
}

static BANKS: LazyLock<Vec<Bank>> = LazyLock::new(|| {
    let reader = csv::ReaderBuilder::new().comment(Some(b'#')).from_reader(include_str!("banks.csv").as_bytes());
    reader.into_deserialize().flatten().collect()
});

/// Every bank, with those of `region` first.
pub fn led_by(region: Region) -> impl Iterator<Item = &'static Bank> {
    [region, region.other()].into_iter().flat_map(|region| BANKS.iter().filter(move |bank| bank.region == region))
}

pub fn code_of(name: &str) -> Option<&'static str> {
    BANKS.iter().find(|bank| bank.name == name).map(|bank| bank.code.as_str())
}

/// The name of the bank that was picked, or the typed name if none on the list was.
pub fn chosen_name<'a>(code: &str, typed_name: &'a str) -> Result<&'a str> {
    match BANKS.iter().find(|bank| bank.code == code) {
        Some(bank) => Ok(&bank.name),
        None if ["", OTHER].contains(&code) => Ok(typed_name),
        None => Err(Error::invalid("bank_code", t!("Choose a bank from the list."))),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn every_line_is_read_and_has_a_code_and_a_name_of_its_own() {
        let lines = include_str!("banks.csv").lines().filter(|line| !line.starts_with('#')).count() - 1;
        let codes = HashSet::<_>::from_iter(BANKS.iter().map(|bank| &bank.code));
        let names = HashSet::<_>::from_iter(BANKS.iter().map(|bank| &bank.name));
        assert_eq!([codes.len(), names.len()], [lines; 2]);
        assert_eq!(code_of("BCA (Bank Central Asia)"), Some("014"));
    }
}
