use diesel::prelude::*;

use crate::infra::db::Db;
use crate::infra::db::schema::workspaces;
use crate::types::error::{Error, Result};
use crate::types::i18n::Language;
use crate::types::paths;
use crate::types::values::{
    Currency, ImageId, LastDay, Mode, Month, Period, Region, Slug, Timestamp, TransferId, UserId, WorkspaceId, Zone,
    text_enum,
};

/// The workspace's row. A [`super::Change`] edits its own copy, which is saved when the change commits.
#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset)]
#[diesel(table_name = workspaces, treat_none_as_null = true)]
pub struct Workspace {
    pub id: WorkspaceId,
    pub name: String,
    pub slug: Slug,
    pub region: Region,
    pub default_currency: Currency,
    pub timezone: Zone,
    /// The language for buyers whose browser asks for no supported language, and for emails to people with no account.
    pub language: Language,
    pub created_at: Timestamp,
    /// The time of the latest change. Each change is given a later time than the one before it.
    pub(super) changed_at: Timestamp,
    pub archived_at: Option<Timestamp>,
    /// With the next two fields, the offer to transfer ownership. See [`Self::stored_transfer`].
    pub(super) transfer_id: Option<TransferId>,
    pub(super) transfer_to: Option<UserId>,
    pub(super) transfer_expires_at: Option<Timestamp>,
    /// The number of entries in the audit log's hash chain.
    pub(super) audit_count: i64,
    /// The head of the audit log's hash chain.
    pub(super) audit_seal: String,
    /// Whether the workspace takes real payments.
    pub is_live: bool,
    pub has_been_live: bool,
    pub requires_second_factor: bool,
    pub requires_sso: bool,
    /// A copy of the live brand's logo id, for the switcher.
    pub logo_id: Option<ImageId>,
    pub(super) move_state: Option<MoveState>,
    /// The business details that invoices and receipts print, copied from the billing record.
    pub letterhead: Option<String>,
    /// When test-mode emails can be sent again. It is set when such an email is withheld, so that pages can say so.
    pub test_mail_resumes_at: Option<Timestamp>,
    /// Set while the operator has suspended live payments and payouts.
    pub suspension_reason: Option<String>,
    /// Whether the operator has approved the workspace for managed payments, which go through Plugipay's own provider
    /// account.
    pub is_approved_for_managed: bool,
    /// The first [`Month`] in which money can still be booked. Earlier months stay closed, even if the timezone
    /// changes.
    pub(super) first_open_month: i64,
    /// When the most recently restored backup was taken. `None` if the restore lost nothing.
    pub backup_taken_at: Option<Timestamp>,
    /// When that backup was restored. Invoice and receipt numbers start a new series named after it.
    pub backup_restored_at: Option<Timestamp>,
    /// True from a backup restore until the Owner has confirmed the team and the keys.
    pub needs_access_review: bool,
    /// Set when the purge has been postponed.
    pub purge_not_before: Option<Timestamp>,
    /// `None` if nobody has marked it.
    pub environment: Option<Environment>,
    /// What new invoice and receipt numbers start with, so that two workspaces of one company issue different ones.
    pub number_prefix: Option<String>,
}

text_enum! {
    pub enum Environment { Production = "production" as "Production", Staging = "staging" as "Staging", Development = "development" as "Development" }
}

text_enum! {
    /// The state of a region move or purge, ordered from the most complete copy to the least.
    pub enum MoveState {
        Held = "held" as "The whole workspace, being copied",
        Arriving = "arriving" as "A copy that may not be whole yet",
        Abandoned = "abandoned" as "A copy that is being deleted",
        Purging = "purging" as "The last copy, being permanently deleted",
    }
}

/// An offer to transfer ownership.
#[derive(Clone, Copy)]
pub struct Transfer {
    pub id: TransferId,
    pub to: UserId,
    pub expires_at: Timestamp,
}

impl Workspace {
    /// How long an archived workspace can be restored before it is purged.
    pub const RESTORE_WINDOW: Period = Period::days(90);

    pub(super) fn load(db: &mut Db, id: WorkspaceId) -> Result<Option<Self>> {
        Ok(workspaces::table.find(id).select(Self::as_select()).first(db).optional()?)
    }

    /// Whether a region move or a purge is under way. Either one blocks writes.
    pub fn is_moving_or_purging(&self) -> bool {
        self.move_state.is_some()
    }

    pub fn is_being_purged(&self) -> bool {
        self.move_state == Some(MoveState::Purging)
    }

    /// Whether this copy has all its rows: it is not being filled by a move, or being deleted.
    pub fn is_complete(&self) -> bool {
        self.move_state <= Some(MoveState::Held)
    }

    /// The transfer, even if it has expired and the job has not recorded that yet.
    pub fn stored_transfer(&self) -> Option<Transfer> {
        Some(Transfer { id: self.transfer_id?, to: self.transfer_to?, expires_at: self.transfer_expires_at? })
    }

    pub fn pending_transfer(&self, now: Timestamp) -> Option<Transfer> {
        self.stored_transfer().filter(|transfer| now < transfer.expires_at)
    }

    pub fn set_transfer(&mut self, transfer: Option<Transfer>) {
        self.transfer_id = transfer.map(|transfer| transfer.id);
        self.transfer_to = transfer.map(|transfer| transfer.to);
        self.transfer_expires_at = transfer.map(|transfer| transfer.expires_at);
    }

    /// How many entries its audit log has.
    pub fn audit_count(&self) -> i64 {
        self.audit_count
    }

    /// The mode that members see until they choose one.
    pub fn default_mode(&self) -> Mode {
        if self.has_been_live { Mode::Live } else { Mode::Test }
    }

    /// Whether `last_day` has passed in the workspace's timezone. `None` never passes.
    pub fn has_ended(&self, last_day: Option<LastDay>, now: Timestamp) -> bool {
        last_day.is_some_and(|day| day.has_passed(self.timezone, now))
    }

    /// The month in which money that moves at `now` is booked.
    pub fn open_month(&self, now: Timestamp) -> Month {
        Month::of(now, self.timezone).max(Month(self.first_open_month))
    }

    /// Records that no more money can be booked in the months that ended before `now`.
    pub fn close_past_months(&mut self, now: Timestamp) {
        self.first_open_month = self.open_month(now).0;
    }

    /// The environment, if it is one in which real payments would be a surprise.
    pub fn non_production(&self) -> Option<Environment> {
        self.environment.filter(|environment| *environment != Environment::Production)
    }

    pub fn is_archived(&self) -> bool {
        self.archived_at.is_some()
    }

    /// When an archived workspace is due to be deleted permanently. `None` if it is not archived.
    pub fn purge_at(&self) -> Option<Timestamp> {
        let planned = self.archived_at? + Self::RESTORE_WINDOW;
        Some(planned).max(self.purge_not_before)
    }

    /// From its purge date on, a workspace counts as deleted, whether or not the purge has run.
    pub fn is_past_purge_date(&self, now: Timestamp) -> bool {
        self.purge_at().is_some_and(|purge_at| now >= purge_at)
    }

    /// Whether `at` is no later than a backup restore that lost data. Work that was due by then may already have been
    /// done, with no record left of it.
    pub fn predates_restore(&self, at: Timestamp) -> bool {
        self.backup_taken_at.and(self.backup_restored_at).is_some_and(|restored_at| at <= restored_at)
    }

    /// The public path of an image. It ends in the workspace's id, which tells the server where to look it up.
    pub fn image_path(&self, id: ImageId) -> String {
        format!("/api/v1/files/{id}{}", self.id.without_prefix())
    }

    pub fn logo_path(&self) -> Option<String> {
        self.logo_id.map(|id| self.image_path(id))
    }

    /// The path that opens a dashboard page in this workspace, whichever workspace is active.
    pub fn deep_link(&self, page: &str) -> String {
        paths::in_workspace(page, &self.slug, None)
    }
}

pub(super) fn being_moved_error() -> Error {
    Error::Unavailable(t!(
        "This workspace is being moved to another region, so nothing was saved. Try again in a few minutes."
    ))
}
