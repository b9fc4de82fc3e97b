//! The stored import and its `import_parts` rows, which hold pieces of the uploaded file and batches of customers to
//! add.

use base64::{Engine, engine::general_purpose::STANDARD};
use diesel::prelude::*;

use super::preview::Preview;
use crate::infra::db::schema::{import_parts, imports};
use crate::tenancy::workspaces::{Change, View, impl_row, in_mode};
use crate::types::error::{Error, Result};
use crate::types::values::{ImportId, Json, Period, text_enum};

/// How long an import is kept after it is uploaded, and again after it finishes.
pub const RETENTION: Period = Period::days(7);
/// Parts are small, since a region move and a purge handle hundreds of rows at a time.
const PART_BYTES: usize = 24 << 10;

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
    /// How many of the confirmed rows the job has processed.
    pub rows_done: i64,
    /// How many customers were added. It is less than `rows_done` if some were created in another way meanwhile.
    pub added: i64,
}

impl_row!(Import, imports, ImportId, editable);

impl Import {
    pub(super) fn insert_with_file(&self, change: &mut Change, file: &[u8]) -> Result<()> {
        self.insert(change)?;
        self.add_parts(change, false, file.chunks(PART_BYTES).map(|piece| STANDARD.encode(piece)))
    }

    pub(super) fn store(&self, change: &mut Change) -> Result<()> {
        self.save(change)
    }

    /// Stores numbered parts: JSON batches of customers if `is_batch`, and otherwise base64 pieces of the uploaded
    /// file.
    pub(super) fn add_parts(
        &self,
        change: &mut Change,
        is_batch: bool,
        parts: impl Iterator<Item = String>,
    ) -> Result<()> {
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

    pub(super) fn delete(&self, change: &mut Change) -> Result<()> {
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
