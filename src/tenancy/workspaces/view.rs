use std::sync::Arc;

use diesel::prelude::*;
use serde::de::DeserializeOwned;

use super::Workspace;
use super::workspace::being_moved_error;
use crate::identity::IdempotencyKey;
use crate::infra::db::schema::spent_requests;
use crate::infra::db::{Db, Page, Paging, PooledConn};
use crate::infra::platform::Platform;
use crate::types::error::Result;
use crate::types::values::clock::{Leap, Reading};
use crate::types::values::{Id, IdKind, Mode, RequestId, Timestamp};

/// A database connection bound to one workspace and mode. Hold only one at a time, since the pool is bounded.
pub struct View {
    pub(super) connection: PooledConn,
    pub platform: Arc<Platform>,
    pub workspace: Workspace,
    pub mode: Mode,
    pub now: Timestamp,
    /// The jump of the clock that was still unconfirmed when `now` was read, if any.
    leap: Option<Leap>,
}

impl View {
    pub(super) fn new(connection: PooledConn, platform: &Arc<Platform>, workspace: Workspace, mode: Mode) -> Self {
        let Reading { now, leap } = platform.clock.read();
        Self { connection, now, leap, platform: Arc::clone(platform), workspace, mode }
    }

    pub fn clock(&self) -> Reading {
        Reading { now: self.now, leap: self.leap }
    }

    /// The time to use for irreversible actions. It stays behind `now` while a clock leap is unconfirmed.
    pub fn earliest_possible_now(&self) -> Timestamp {
        self.clock().earliest_possible_now()
    }

    pub fn db(&mut self) -> &mut Db {
        &mut self.connection
    }

    /// Reads in another mode, for the few rules that concern both, such as archiving.
    pub fn in_mode<T>(&mut self, mode: Mode, read: impl FnOnce(&mut Self) -> T) -> T {
        let original = std::mem::replace(&mut self.mode, mode);
        let result = read(self);
        self.mode = original;
        result
    }

    /// Calls `list` in live mode and then in test mode, and concatenates the results.
    pub fn in_both_modes<T>(&mut self, list: fn(&mut Self) -> Result<Vec<T>>) -> Result<Vec<T>> {
        Ok(self.in_mode(Mode::Live, list)?.into_iter().chain(self.in_mode(Mode::Test, list)?).collect())
    }

    /// Iterates over a whole list in batches, oldest first.
    pub fn in_batches<K: IdKind, T>(
        &mut self,
        load: impl Fn(&mut Self, Paging<Id<K>>) -> Result<Page<T>>,
        mut handle_batch: impl FnMut(&mut Self, Vec<T>) -> Result<()>,
    ) -> Result<()> {
        let mut next = Some(Paging::from_start());
        while let Some(paging) = next {
            let page = load(self, paging)?;
            next = paging.next_after(&page);
            handle_batch(self, page.rows)?;
        }
        Ok(())
    }

    /// Fails if the workspace's rows are being deleted, so that a long read does not mistake that for the end of the
    /// data.
    pub(super) fn require_complete(&mut self) -> Result<()> {
        let id = self.workspace.id;
        let now = self.earliest_possible_now();
        let current = Workspace::load(self.db(), id)?
            .filter(|workspace| workspace.is_complete() && !workspace.is_past_purge_date(now));
        current.map(drop).ok_or_else(being_moved_error)
    }

    /// The id and time of the request that first used this idempotency key.
    pub fn first_request(&mut self, key_hash: &str) -> Result<Option<(RequestId, Timestamp)>> {
        let request_row = scoped!(self, spent_requests).filter(spent_requests::key_hash.eq(key_hash));
        let found: Option<(Option<RequestId>, Timestamp)> =
            request_row.select((spent_requests::request_id, spent_requests::expires_at)).first(self.db()).optional()?;
        Ok(found.and_then(|(id, expires_at)| Some((id?, expires_at - IdempotencyKey::LIFETIME))))
    }

    /// The stored result of the request that used this idempotency key, for the page that shows that result.
    pub fn result_of<T: DeserializeOwned>(&mut self, key_hash: &str) -> Result<Option<T>> {
        let request_row = scoped!(self, spent_requests).filter(spent_requests::key_hash.eq(key_hash));
        let encrypted: Option<String> = request_row.select(spent_requests::outcome).first(self.db()).optional()?;
        Ok(encrypted.and_then(|encrypted| self.platform.key.decrypt(&encrypted).ok()))
    }
}

/// The rows of a table that belong to the workspace of a [`View`] or a change.
macro_rules! scoped {
    ($view:expr, $table:ident) => {
        $table::table.filter($table::workspace_id.eq($view.workspace.id))
    };
}
pub(crate) use scoped;

/// Like [`scoped!`], for a table that keeps test and live data apart.
macro_rules! in_mode {
    ($view:expr, $table:ident) => {
        $crate::tenancy::workspaces::scoped!($view, $table).filter($table::mode.eq($view.mode))
    };
}
pub(crate) use in_mode;

/// Like [`scoped!`], for the few lists that show both modes.
macro_rules! in_either_mode {
    ($view:expr, $table:ident) => {
        $crate::tenancy::workspaces::scoped!($view, $table).filter(
            $table::mode.eq($crate::types::values::Mode::Live).or($table::mode.eq($crate::types::values::Mode::Test)),
        )
    };
}
pub(crate) use in_either_mode;
