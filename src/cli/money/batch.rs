//! `payouts batch` and `payouts settle`.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, anyhow, ensure};
use tempfile::NamedTempFile;

use super::payout_list::print_warnings;
use crate::cli::output::joined;
use crate::cli::plural::count;
use crate::cli::progress;
use crate::cli::reason::Reason;
use crate::commerce::billing::banks;
use crate::commerce::imports::MAX_MB;
use crate::infra::db::{Task, installation};
use crate::infra::platform::Platform;
use crate::types::values::{BatchId, Currency, Money, Region};
use crate::workflows::operator::transfers::{Transfer, Unsettled};
use crate::workflows::operator::{batch, batch_file, settle};

#[derive(clap::Args)]
pub struct BatchOptions {
    /// The CSV file to write. It must not exist
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// id-jakarta or sg-singapore, if payouts are due in both
    #[arg(long)]
    region: Option<Region>,
    /// Needed if payouts are due in several currencies
    #[arg(long, value_name = "CODE")]
    currency: Option<Currency>,
    /// Start no batch, and write the rows of this one that are still in transit
    #[arg(long, value_name = "BATCH", conflicts_with_all = ["region", "currency"])]
    again: Option<BatchId>,
    /// Write account numbers without the apostrophe that keeps a spreadsheet from changing them
    #[arg(long)]
    for_upload: bool,
    #[command(flatten)]
    reason: Reason,
}

impl BatchOptions {
    pub fn run(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        let _lock = platform.store.lock(Task::Command("payouts batch"))?;
        let folder = self.writable_folder()?;
        let Some(id) = self.again.map_or_else(|| self.start(platform), |id| Ok(Some(id)))? else {
            let filter =
                if self.region.is_some() || self.currency.is_some() { " in that region and currency" } else { "" };
            outln!("No payout is due{filter}, so no file was written.");
            return Ok(());
        };

        let transfers = load(platform)?;
        let in_batch = transfers.iter().filter(|transfer| transfer.batch == Some(id));
        let (stopped, rows): (Vec<_>, Vec<_>) = in_batch.partition(|transfer| transfer.is_stopped_in_transit());
        for transfer in stopped {
            print_warnings(transfer);
            errln!("It is left out of the file.");
        }
        ensure!(!rows.is_empty(), "{id} has no payout in transit that may be sent, so no file was written");
        ensure!(
            !installation::are_payouts_held(&mut *platform.store.region(rows[0].region).reader()?)?,
            "the bank may have paid {id} since the backup. Settle it with its own file, and run `payouts release`"
        );
        let out = self.out.display();
        write_new_file(folder, &self.out, &batch_file::write(&rows, self.for_upload)?)
            .with_context(|| format!("cannot write {out}. Write the batch with `{}`", again_command(id)))?;
        outln!("Wrote {out}: {} in {}.", describe(&Vec::from_iter(rows.iter().map(|row| row.money))), rows[0].region);
        self.print_notes(&rows);
        Ok(())
    }

    /// The folder of `--out`. It is checked before any payout is changed.
    fn writable_folder(&self) -> anyhow::Result<&Path> {
        let out = self.out.display().to_string();
        ensure!(self.out.symlink_metadata().is_err(), "{out} exists, and a batch never overwrites a file");
        let is_wrong_kind = ["/", ".xls", ".xlsx", ".ods"].iter().any(|ending| out.to_lowercase().ends_with(ending));
        ensure!(!is_wrong_kind, "--out must name a CSV file, such as week-02.csv");
        let folder = self.out.parent().unwrap_or(Path::new("."));
        NamedTempFile::new_in(folder).with_context(|| format!("cannot write {out}, so nothing was changed"))?;
        Ok(folder)
    }

    /// Puts the due payouts in transit, and returns their batch. `None` if none is due.
    fn start(&self, platform: &Arc<Platform>) -> anyhow::Result<Option<BatchId>> {
        let transfers = load(platform)?;
        print_what_is_left_out(&transfers);
        let due = batch::select(&transfers, self.region, self.currency)?;
        if due.is_empty() {
            return Ok(None);
        }
        let id = BatchId::new(platform.now());
        outln!("Batch {id}");
        let left_out = progress::show(|progress| batch::send(platform, id, &due, self.reason.text(), progress))
            .with_context(|| format!("the batch stopped. Write what it has so far with `{}`", again_command(id)))?;
        left_out.iter().for_each(|note| errln!("{note}"));
        Ok(Some(id))
    }

    fn print_notes(&self, rows: &[&Transfer]) {
        rows.iter().for_each(|row| print_warnings(row));
        let has_no_code =
            |row: &&&Transfer| row.account.iter().any(|account| banks::code_of(&account.bank_name).is_none());
        match rows.iter().filter(has_no_code).count() {
            0 => {}
            without_code => errln!(
                "The bank_code of {} is “other”. If your bank needs a code, find it by the bank_name.",
                count(without_code, "row")
            ),
        }
        if self.again.is_some() {
            errln!("Send these rows only if the bank has not had them from another file.");
        }
    }
}

/// The file appears whole or not at all, and never replaces another.
fn write_new_file(folder: &Path, path: &Path, contents: &[u8]) -> std::io::Result<()> {
    let mut file = NamedTempFile::new_in(folder)?;
    file.write_all(contents)?;
    file.as_file().sync_all()?;
    Ok(file.persist_noclobber(path).map(drop)?)
}

fn again_command(batch: BatchId) -> String {
    format!("payouts batch --again {batch} --out <file>")
}

fn load(platform: &Arc<Platform>) -> anyhow::Result<Vec<Transfer>> {
    Ok(progress::show(|progress| Unsettled::load(platform, progress))?.transfers)
}

/// Prints what a new batch cannot take, including any batch that was killed before its file was written.
fn print_what_is_left_out(transfers: &[Transfer]) {
    let mut earlier = BTreeMap::<BatchId, Vec<Money>>::new();
    for transfer in transfers {
        match transfer {
            Transfer { batch: Some(batch), .. } => earlier.entry(*batch).or_default().push(transfer.money),
            Transfer { is_in_transit: true, .. } => {}
            Transfer { hold: Some(_), .. } => print_warnings(transfer),
            Transfer { contact: Some(contact), .. } => {
                errln!("{} has no account for {}: ask {contact}.", transfer.workspace, transfer.money);
            }
            _ => {}
        }
    }
    for (id, amounts) in earlier {
        errln!(
            "An earlier batch is still in transit: {}. If you have no file of it, run `{}`.",
            describe(&amounts),
            again_command(id)
        );
    }
}

#[derive(clap::Args)]
pub struct SettleOptions {
    /// The batch's file as CSV or XLSX, with a reference or a failure on each row that has a result
    file: PathBuf,
    #[command(flatten)]
    reason: Reason,
}

impl SettleOptions {
    pub fn run(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        let name = self.file.display();
        let mut bytes = Vec::new();
        let read = File::open(&self.file).and_then(|file| file.take((MAX_MB << 20) as u64 + 1).read_to_end(&mut bytes));
        let size = read.with_context(|| format!("cannot read {name}"))?;
        ensure!(size <= MAX_MB << 20, "{name} is larger than {MAX_MB} MB. Split it, and settle each part");
        let lines = batch_file::read(&bytes).map_err(|why| anyhow!("{name}: {why} Nothing was changed."))?;
        let _lock = platform.store.lock(Task::Command("payouts settle"))?;
        let report = progress::show(|progress| settle::run(platform, &lines, self.reason.text(), progress))?;
        outln!("Paid: {}", describe(&report.paid));
        outln!("Failed: {}", describe(&report.failed));
        outln!("Recorded before: {}", describe(&report.already_recorded));
        outln!("With no result yet: {}", describe(&report.still_in_transit));
        Ok(())
    }
}

/// As in "2 payouts, Rp5.000".
fn describe(amounts: &[Money]) -> String {
    match amounts.len() {
        0 => "none".into(),
        payouts => format!("{}, {}", count(payouts, "payout"), joined(&Money::totals(amounts.iter().copied()))),
    }
}
