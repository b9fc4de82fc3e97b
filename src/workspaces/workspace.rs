use chrono::TimeDelta;
use diesel::prelude::*;

use crate::{
    store::schema::workspaces,
    values::{Currency, Instant, Mode, Region, Slug, TransferId, UserId, WorkspaceId, Zone},
};

/// The workspace's own row. A [`super::Change`] edits its copy, which is saved when the change commits.
#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset)]
#[diesel(table_name = workspaces, treat_none_as_null = true)]
pub struct Workspace {
    pub id: WorkspaceId,
    pub name: String,
    pub slug: Slug,
    pub region: Region,
    pub default_currency: Currency,
    pub timezone: Zone,
    pub created_at: Instant,
    pub(super) changed_at: Instant,
    pub archived_at: Option<Instant>,
    pub(super) transfer_id: Option<TransferId>,
    pub(super) transfer_to: Option<UserId>,
    pub(super) transfer_expires_at: Option<Instant>,
    pub(super) audit_count: i64,
    pub(super) audit_seal: String,
    /// Whether it takes real payments.
    pub is_live: bool,
    pub has_been_live: bool,
    pub requires_second_factor: bool,
    pub(super) move_state: Option<super::moves::MoveState>,
    /// The business's details, as invoices and receipts print them. The billing record keeps it current.
    pub letterhead: Option<String>,
}

impl Workspace {
    pub const RESTORE_WINDOW: TimeDelta = TimeDelta::days(90);

    /// What its members see until they use the toggle.
    pub fn default_mode(&self) -> Mode {
        if self.has_been_live { Mode::Live } else { Mode::Test }
    }

    pub fn is_archived(&self) -> bool {
        self.archived_at.is_some()
    }

    pub fn purge_at(&self) -> Option<Instant> {
        self.archived_at.map(|archived_at| archived_at + Self::RESTORE_WINDOW)
    }

    /// From its purge date on, a workspace counts as deleted, whether or not the purge has run.
    pub fn is_past_restoring(&self, now: Instant) -> bool {
        self.purge_at().is_some_and(|purge_at| now >= purge_at)
    }

    /// The path that opens a dashboard page in this workspace, whichever is active.
    pub fn deep_link(&self, page: &str) -> String {
        format!("/w/{}{page}", self.slug)
    }
}
