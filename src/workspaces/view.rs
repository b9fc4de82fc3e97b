use std::sync::Arc;

use diesel::prelude::*;
use serde::de::DeserializeOwned;

use super::{Scope, Workspace};
use crate::{
    error::Result,
    platform::Platform,
    store::{Db, Lease, schema::spent_requests},
    values::{Instant, Mode},
};

/// A connection that is bound to one workspace and mode. Hold one at a time: they come from a bounded pool.
pub struct View {
    pub(super) lease: Lease,
    pub platform: Arc<Platform>,
    pub workspace: Workspace,
    pub mode: Mode,
    pub now: Instant,
}

impl View {
    pub(super) fn new(lease: Lease, scope: &Scope) -> Self {
        let platform = Arc::clone(&scope.platform);
        Self { lease, now: platform.now(), platform, workspace: scope.workspace.clone(), mode: scope.mode }
    }

    pub fn db(&mut self) -> &mut Db {
        &mut self.lease
    }

    /// What an earlier request returned, for the page that reports on it.
    pub fn outcome_of<T: DeserializeOwned>(&mut self, key_hash: &str) -> Result<Option<T>> {
        let spent = owned!(self, spent_requests).filter(spent_requests::key_hash.eq(key_hash));
        let sealed: Option<String> = spent.select(spent_requests::outcome).first(self.db()).optional()?;
        Ok(sealed.and_then(|sealed| self.platform.key.decrypt(&sealed).ok()))
    }
}

/// The rows of a table that belong to the workspace of a [`View`] or a change.
macro_rules! owned {
    ($view:expr, $table:ident) => {
        $table::table.filter($table::workspace_id.eq($view.workspace.id))
    };
}
pub(crate) use owned;
