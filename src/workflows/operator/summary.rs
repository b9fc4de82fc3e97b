//! What the operator sees of a workspace. The field names are those of `--json`.

use serde::Serialize;

use crate::commerce::billing::payouts;
use crate::commerce::billing::record::BillingRecord;
use crate::commerce::ledger::{Account, Sums};
use crate::commerce::payments::balance;
use crate::commerce::payments::fee_schedule::FeeSchedule;
use crate::commerce::payments::methods::{self, Method};
use crate::infra::platform::Platform;
use crate::tenancy::team::members;
use crate::tenancy::workspaces::{View, Workspace, slugs};
use crate::types::error::{Error, Result};
use crate::types::values::{Email, Money, Month, Region, Slug, Timestamp, WorkspaceId};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Summary {
    pub id: WorkspaceId,
    pub slug: Slug,
    pub name: String,
    /// The Owner's email address.
    pub owner: Email,
    pub owner_name: String,
    pub region: Region,
    pub state: &'static str,
    pub suspension_reason: Option<String>,
    pub created_at: Timestamp,
    pub legal_name: Option<String>,
    pub fees: Fees,
    /// The managed balance that has not been set aside for a payout, in each currency where it is not zero.
    pub balance: Vec<Money>,
    /// Gross live sales in the previous calendar month, by the workspace's timezone.
    pub last_month_volume: Vec<Money>,
    pub awaiting_approval: bool,
    /// Why its payouts are paused, if they are.
    pub payout_hold: Option<&'static str>,
    /// The suspended workspaces that have the same payout account.
    pub shares_account_with: Vec<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Fees {
    pub managed_basis_points: i64,
    pub byo_flat: Money,
    /// Whether either rate differs from the server's standard by agreement.
    pub agreed: bool,
}

impl Summary {
    /// `view` must be in live mode.
    pub fn of(view: &mut View) -> Result<Self> {
        let owner = members::owner(view)?;
        let record = BillingRecord::get(view)?;
        let schedule = FeeSchedule::current(view)?;
        let sums = Sums::load(view)?;
        let last_month = Month::of(view.now, view.workspace.timezone).previous();
        let sales = sums.filter(|sum| sum.month == last_month);
        let awaiting_approval = is_waiting_for_approval(view)?;
        let payout_hold = record.payout_hold(view)?.map(|hold| hold.as_str());
        let workspace = &view.workspace;
        Ok(Self {
            id: workspace.id,
            slug: workspace.slug.clone(),
            name: workspace.name.clone(),
            owner: owner.email,
            owner_name: owner.name,
            region: workspace.region,
            state: state_of(workspace),
            suspension_reason: workspace.suspension_reason.clone(),
            created_at: workspace.created_at,
            fees: Fees {
                managed_basis_points: schedule.managed_basis_points(view),
                byo_flat: schedule.flat_fee(view),
                agreed: schedule.agreed_basis_points.is_some() || schedule.agreed_flat_fee.is_some(),
            },
            balance: balance::all(&sums),
            last_month_volume: Money::totals(
                sales.currencies().into_iter().map(|currency| sales.balance_of(Account::Sales, currency)),
            ),
            awaiting_approval,
            payout_hold,
            shares_account_with: shares_account_with(view, &record)?,
            legal_name: record.legal_name,
        })
    }
}

/// One word for the workspace's state. Of several that apply, it is the one that stops the most.
pub fn state_of(workspace: &Workspace) -> &'static str {
    match workspace {
        _ if workspace.is_archived() => "archived",
        Workspace { suspension_reason: Some(_), .. } => "suspended",
        Workspace { is_live: true, .. } => "live",
        _ => "test",
    }
}

/// Whether the workspace has turned managed payments on, and cannot take them until the operator approves it.
pub fn is_waiting_for_approval(view: &mut View) -> Result<bool> {
    let needs_approval = methods::awaits_approval(&view.workspace, &view.platform.config.providers)
        && payouts::are_offered(&view.platform, &view.workspace)
        && !view.workspace.is_archived();
    Ok(needs_approval && methods::list(view)?.iter().any(|method| method.kind == Method::Managed))
}

pub(super) fn shares_account_with(view: &View, record: &BillingRecord) -> Result<Vec<String>> {
    record.shares_account_with(view)?.into_iter().map(|id| slug_or_purged(&view.platform, id)).collect()
}

/// The workspace's slug, with a note if it has been purged.
pub fn slug_or_purged(platform: &Platform, id: WorkspaceId) -> Result<String> {
    match slugs::locate(platform, id) {
        Err(Error::NotFound | Error::Gone(_)) => {
            let slugs = slugs::all_of(platform, id)?;
            Ok(format!("{} (purged)", slugs.last().map_or(id.as_str(), Slug::as_str)))
        }
        found => Ok(found?.slug.to_string()),
    }
}
