//! The stored import and its `import_parts` rows, which hold pieces of the uploaded file and batches of customers to
//! add.

use std::collections::HashMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use diesel::prelude::*;

use super::preview::Preview;
use super::verdicts::{Fault, Verdicts};
use crate::infra::db::schema::{import_faults, import_parts, imports};
use crate::tenancy::workspaces::{Change, View, impl_row, in_mode};
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::values::{ImportId, Json, Period, text_enum};

/// How long an import is kept after it is uploaded, and again after it finishes.
pub const RETENTION: Period = Period::days(7);
/// Parts are small, since a region move and a purge handle hundreds of rows at a time.
const PART_BYTES: usize = 24 << 10;
const FAULTS_PER_PIECE: usize = 100;

text_enum! {
    pub enum State { Preview = "draft" as "Not confirmed", Running = "pending" as "Importing", Done = "succeeded" as "Done", Stopped = "failed" as "Stopped" }
}

#[derive(Queryable, Selectable, Insertable, AsChangeset)]
#[diesel(table_name = imports)]
pub struct Import {
    pub id: ImportId,
    pub file_name: String,
    pub state: State,
    pub preview: Json<Preview>,
    pub confirmer_name: Option<String>,
    /// How many of the rows that were judged new the job has been through.
    pub rows_done: i64,
    /// How many customers were added.
    pub added: i64,
}

impl_row!(Import, imports, ImportId, editable);

impl Import {
    /// How many of the rows that were judged new the job has not reached.
    pub fn rows_left(&self) -> usize {
        self.preview.new.saturating_sub(usize::try_from(self.rows_done).unwrap_or(0))
    }
    pub(super) fn insert_with_file(&self, change: &mut Change, file: &[u8]) -> Result<()> {
        self.insert(change)?;
        self.add_parts(change, false, file.chunks(PART_BYTES).map(|piece| STANDARD.encode(piece)))
    }

    pub(super) fn store(&self, change: &mut Change) -> Result<()> {
        self.save(change)
    }

    pub(super) fn replace_verdicts(self, change: &mut Change, verdicts: Verdicts) -> Result<()> {
        let parts = in_mode!(change, import_parts).filter(import_parts::import_id.eq(self.id));
        diesel::delete(parts.filter(import_parts::is_batch.eq(true))).execute(change.db())?;
        self.add_parts(change, true, verdicts.batches.into_iter())?;
        self.replace_faults(change, &verdicts.faults)?;
        Self { preview: Json::new(verdicts.preview)?, ..self }.save(change)
    }

    pub(super) fn replace_faults(&self, change: &mut Change, faults: &[Fault]) -> Result<()> {
        diesel::delete(in_mode!(change, import_faults).filter(import_faults::import_id.eq(self.id)))
            .execute(change.db())?;
        self.add_faults(change, faults)
    }

    pub(super) fn add_faults(&self, change: &mut Change, faults: &[Fault]) -> Result<()> {
        for piece in faults.chunks(FAULTS_PER_PIECE) {
            let row = (
                import_faults::workspace_id.eq(change.workspace.id),
                import_faults::mode.eq(change.mode),
                import_faults::import_id.eq(self.id),
                import_faults::first_row.eq(i64::try_from(piece[0].0).map_err(Error::internal)?),
                import_faults::faults.eq(serde_json::to_string(piece)?),
            );
            diesel::insert_into(import_faults::table).values(row).execute(change.db())?;
        }
        Ok(())
    }

    /// The reason for each faulty row, by the row's number.
    pub(super) fn faults(&self, view: &mut View) -> Result<HashMap<usize, Phrase>> {
        let pieces = in_mode!(view, import_faults).filter(import_faults::import_id.eq(self.id));
        let mut faults = HashMap::new();
        for piece in pieces.select(import_faults::faults).load::<String>(view.db())? {
            faults.extend(serde_json::from_str::<Vec<Fault>>(&piece)?);
        }
        Ok(faults)
    }

    /// Stores numbered parts: JSON batches of customers if `is_batch`, and otherwise base64 pieces of the uploaded
    /// file.
    fn add_parts(&self, change: &mut Change, is_batch: bool, parts: impl Iterator<Item = String>) -> Result<()> {
        for (content, number) in parts.zip(0i64..) {
            let row = (
                import_parts::workspace_id.eq(change.workspace.id),
                import_parts::mode.eq(change.mode),
                import_parts::import_id.eq(self.id),
                import_parts::is_batch.eq(is_batch),
                import_parts::number.eq(number),
                import_parts::content.eq(content),
            );
            diesel::insert_into(import_parts::table).values(row).execute(change.db())?;
        }
        Ok(())
    }

    pub(super) fn file(&self, view: &mut View) -> Result<Vec<u8>> {
        let pieces = in_mode!(view, import_parts)
            .filter(import_parts::import_id.eq(self.id))
            .filter(import_parts::is_batch.eq(false));
        let mut file = Vec::new();
        for piece in pieces.order(import_parts::number).select(import_parts::content).load::<String>(view.db())? {
            STANDARD.decode_vec(piece, &mut file).map_err(Error::internal)?;
        }
        Ok(file)
    }

    /// Removes and returns the next batch of customers to add.
    pub(super) fn take_batch(&self, change: &mut Change) -> Result<Option<String>> {
        let batches = in_mode!(change, import_parts)
            .filter(import_parts::import_id.eq(self.id))
            .filter(import_parts::is_batch.eq(true));
        let first = batches.order(import_parts::number).select((import_parts::number, import_parts::content));
        let Some((number, batch)) = first.first::<(i64, String)>(change.db()).optional()? else { return Ok(None) };
        diesel::delete(batches.filter(import_parts::number.eq(number))).execute(change.db())?;
        Ok(Some(batch))
    }

    pub fn delete(&self, change: &mut Change) -> Result<()> {
        self.replace_faults(change, &[])?;
        diesel::delete(in_mode!(change, import_parts).filter(import_parts::import_id.eq(self.id)))
            .execute(change.db())?;
        diesel::delete(in_mode!(change, imports).filter(imports::id.eq(self.id))).execute(change.db())?;
        change.cancel_jobs(self.id.as_str())
    }

    pub(super) fn require_unconfirmed(self) -> Result<Self> {
        if self.state == State::Preview {
            Ok(self)
        } else {
            Err(Error::conflict(t!("This import has been confirmed already.")))
        }
    }
}

/// The imports of this mode, newest first. There are only a few.
pub fn list(view: &mut View) -> Result<Vec<Import>> {
    Ok(in_mode!(view, imports).order(imports::id.desc()).select(Import::as_select()).load(view.db())?)
}
