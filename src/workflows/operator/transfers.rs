//! The bank transfers that the operator has to make or confirm: workspaces' payouts, and what purged ones were owed.

use std::sync::Arc;

use super::{Progress, summary};
use crate::commerce::billing::debts::{self, Counterparty, Debt};
use crate::commerce::billing::record::BillingRecord;
use crate::commerce::billing::{Hold, payouts};
use crate::commerce::ledger::Sums;
use crate::commerce::payments::balance::{self, PayoutStatus};
use crate::commerce::payments::methods::BankAccount;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::{Scope, View};
use crate::types::error::Result;
use crate::types::values::{BatchId, Money, PayoutId, Region, Slug, Timestamp, WorkspaceId};

pub struct Transfer {
    pub id: String,
    pub payee: Payee,
    /// The workspace's slug, or the name and id of a purged one.
    pub workspace: String,
    pub region: Region,
    pub due_since: Timestamp,
    /// The day of `due_since` in the workspace's timezone, for display.
    pub due_day: String,
    pub money: Money,
    /// `None` only for a purged workspace, where `contact` says whom to ask.
    pub account: Option<BankAccount>,
    pub contact: Option<String>,
    pub is_in_transit: bool,
    pub batch: Option<BatchId>,
    /// Why it may not be sent now, or should not have been if it is in transit.
    pub hold: Option<Hold>,
    /// The suspended workspaces that have the same payout account.
    pub shares_account_with: Vec<String>,
}

pub enum Payee {
    Workspace(WorkspaceId, PayoutId),
    Purged(Debt),
}

#[derive(Default)]
pub struct Unsettled {
    pub transfers: Vec<Transfer>,
    /// Balances that would become payouts but for a hold.
    pub held_balances: Vec<(Slug, Money, Hold)>,
}

impl Unsettled {
    /// Everything that is due or in transit, oldest workspace first in each region.
    pub fn load(platform: &Arc<Platform>, progress: Progress) -> Result<Self> {
        let mut unsettled = Self::default();
        Scope::for_each(platform, |scope| {
            progress("workspaces read");
            unsettled.add_workspace(&mut scope.view()?)
        })?;
        for debt in debts::unsettled(platform)?.into_iter().filter(Debt::is_owed_by_operator) {
            unsettled.transfers.push(Transfer::of_debt(platform, debt)?);
        }

        Ok(unsettled)
    }

    fn add_workspace(&mut self, view: &mut View) -> Result<()> {
        for payout in balance::live_payouts_with_status(view, &[PayoutStatus::Pending, PayoutStatus::InTransit])? {
            let hold = payouts::hold(view, payout.money().currency)?;
            let record = BillingRecord::get(view)?;
            self.transfers.push(Transfer {
                id: payout.id.to_string(),
                payee: Payee::Workspace(view.workspace.id, payout.id),
                workspace: view.workspace.slug.to_string(),
                region: view.workspace.region,
                due_since: payout.created_at,
                due_day: view.workspace.timezone.date(payout.created_at).to_string(),
                money: payout.money(),
                account: Some(payout.account(view)?),
                contact: None,
                is_in_transit: payout.status == PayoutStatus::InTransit,
                batch: payout.batch_id,
                hold,
                shares_account_with: summary::shares_account_with(view, &record)?,
            });
        }
        for money in balance::all(&Sums::load(view)?).into_iter().filter(|money| money.minor > 0) {
            if let Some(hold) = payouts::hold(view, money.currency)? {
                self.held_balances.push((view.workspace.slug.clone(), money, hold));
            }
        }
        Ok(())
    }
}

impl Transfer {
    fn of_debt(platform: &Platform, debt: Debt) -> Result<Self> {
        let Counterparty { account, contact } = debt.counterparty(platform)?;
        Ok(Self {
            id: debt.id.clone(),
            workspace: debt.workspace_label(),
            region: debt.region(platform)?,
            due_since: PayoutId::from_token_suffix(&debt.id).map_or(platform.now(), |id| id.created_at()),
            due_day: debt.dated.clone(),
            money: debt.money(),
            contact: account.is_none().then_some(contact),
            account,
            is_in_transit: debt.is_in_transit,
            batch: debt.batch_id.filter(|_| debt.is_in_transit),
            hold: debts::is_held(platform, &debt)?.then_some(Hold::BackupRestore),
            shares_account_with: Vec::new(),
            payee: Payee::Purged(debt),
        })
    }

    /// Whether it is in transit although the operator has since stopped this workspace's payouts.
    pub fn is_stopped_in_transit(&self) -> bool {
        self.is_in_transit && matches!(self.hold, Some(Hold::Suspension | Hold::SharedAccount))
    }

    /// Whether it can go into a batch now.
    pub fn is_ready(&self) -> bool {
        !self.is_in_transit && self.hold.is_none() && self.account.is_some()
    }
}
