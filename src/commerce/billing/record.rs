//! A workspace's billing details. The billing contact is not stored, since it is always the Owner.

use diesel::prelude::*;
use serde_json::{Value, json};

use super::schedule::{Frequency, LAST_DAY_OF_MONTH, Schedule, Weekday};
use super::{Hold, flagged_accounts, letterhead};
use crate::commerce::payments::methods::BankAccount;
use crate::infra::db::installation;
use crate::infra::db::schema::billing_records;
use crate::tenancy::team::handover_review::{self, Item};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Activity, Change, Scope, View, scoped};
use crate::types::error::{Result, parse_fields};
use crate::types::values::{WorkspaceId, text};

#[derive(Clone, Default, Queryable, Selectable, Insertable, AsChangeset)]
#[diesel(table_name = billing_records, treat_none_as_null = true)]
pub struct BillingRecord {
    pub legal_name: Option<String>,
    pub invoice_address: Option<String>,
    pub tax_id: Option<String>,
    /// The encrypted [`BankAccount`] that payouts go to.
    pub sealed_payout_account: Option<String>,
    pub payout_schedule: Option<Frequency>,
    pub payout_weekday: Option<Weekday>,
    pub payout_day_of_month: Option<i64>,
    /// True from an ownership transfer until the new Owner has confirmed the payout account.
    pub payouts_paused: bool,
    /// Whether a suspended workspace had the payout account at the time that this one saved it.
    pub was_account_flagged: bool,
}

impl BillingRecord {
    pub fn get(view: &mut View) -> Result<Self> {
        Ok(scoped!(view, billing_records).select(Self::as_select()).first(view.db()).optional()?.unwrap_or_default())
    }

    pub fn payout_account(&self, view: &View) -> Result<Option<BankAccount>> {
        self.sealed_payout_account.as_ref().map(|encrypted| view.platform.key.decrypt(encrypted)).transpose()
    }

    /// Why payouts are on hold, if they are.
    pub fn payout_hold(&self, view: &mut View) -> Result<Option<Hold>> {
        Ok(self
            .workspace_payout_hold(view)?
            .or(installation::are_payouts_held(view.db())?.then_some(Hold::BackupRestore)))
    }

    /// Like [`Self::payout_hold`], without the hold that a backup restore puts on the whole region.
    pub(super) fn workspace_payout_hold(&self, view: &View) -> Result<Option<Hold>> {
        Ok(if !view.workspace.allows(Activity::PayOut) {
            Some(Hold::Suspension)
        } else if self.is_held_for_shared_account(view)? {
            Some(Hold::SharedAccount)
        } else {
            self.payouts_paused.then_some(Hold::NewOwner)
        })
    }

    /// The suspended workspaces that have the same payout account.
    pub fn shares_account_with(&self, view: &View) -> Result<Vec<WorkspaceId>> {
        self.payout_account(view)?.map_or(Ok(Vec::new()), |account| flagged_accounts::suspended_holders(view, &account))
    }

    /// Sharing an account holds payouts only if this workspace saved it after the other was suspended. Otherwise a
    /// fraudster could stop a victim's payouts by entering the victim's account.
    pub fn is_held_for_shared_account(&self, view: &View) -> Result<bool> {
        Ok(self.was_account_flagged && !self.shares_account_with(view)?.is_empty())
    }

    pub fn schedule(&self) -> Schedule {
        Schedule {
            frequency: self.payout_schedule.unwrap_or(Frequency::Weekly),
            weekday: self.payout_weekday.unwrap_or(Weekday::Monday),
            day_of_month: self.payout_day_of_month.unwrap_or(1),
        }
    }

    pub fn save(&self, change: &mut Change) -> Result<()> {
        if diesel::update(scoped!(change, billing_records)).set(self).execute(change.db())? == 0 {
            let row = (billing_records::workspace_id.eq(change.workspace.id), self);
            diesel::insert_into(billing_records::table).values(row).execute(change.db())?;
        }
        Ok(())
    }

    fn details(&self) -> Value {
        json!({ "legal_name": self.legal_name, "invoice_address": self.invoice_address, "tax_id": self.tax_id })
    }
}

/// A detail that is `None` stays as it is.
pub fn set_details(
    scope: &Scope,
    legal_name: Option<&str>,
    invoice_address: Option<&str>,
    tax_id: Option<&str>,
) -> Result<()> {
    scope.write(Action::ManageBilling, |change| {
        let old = BillingRecord::get(change)?;
        parse_fields! {
            legal_name = text::line(legal_name.or(old.legal_name.as_deref()).unwrap_or_default(), 200),
            invoice_address = text::paragraphs(invoice_address.or(old.invoice_address.as_deref()).unwrap_or_default(), 500),
            tax_id = text::optional(tax_id.or(old.tax_id.as_deref()).unwrap_or_default(), |tax_id| text::line(tax_id, 50)),
        }
        change.workspace.letterhead = Some(letterhead::format(&legal_name, Some(&invoice_address), tax_id.as_deref()));
        let record = BillingRecord {
            legal_name: Some(legal_name),
            invoice_address: Some(invoice_address),
            tax_id,
            ..old.clone()
        };
        record.save(change)?;
        handover_review::remove_item(change, Item::LegalDetails)?;
        let entry = Entry::new(
            AuditAction::BillingDetailsChanged,
            change.workspace.id,
            audit_msg!("{actor} changed the business details."),
        );
        change.audit_edit(entry, old.details(), record.details()).map(drop)
    })
}

pub fn set_schedule(scope: &Scope, schedule: &str, weekday: &str, day_of_month: &str) -> Result<()> {
    scope.write(Action::ManageBilling, |change| {
        parse_fields! {
            schedule = schedule.parse::<Frequency>(),
            weekday = weekday.parse::<Weekday>(),
            day_of_month = text::number(day_of_month, 1..=LAST_DAY_OF_MONTH),
        }
        let old = BillingRecord::get(change)?;
        let new = BillingRecord {
            payout_schedule: Some(schedule),
            payout_weekday: Some(weekday),
            payout_day_of_month: Some(day_of_month),
            ..old.clone()
        };
        new.save(change)?;
        let entry = Entry::new(
            AuditAction::BillingScheduleChanged,
            change.workspace.id,
            audit_msg!("{actor} changed the payout schedule."),
        );
        let [before, after] = [old, new].map(|record| {
            let Schedule { frequency, weekday, day_of_month } = record.schedule();
            json!({ "schedule": frequency, "weekday": weekday, "day_of_month": day_of_month })
        });
        change.audit_edit(entry, before, after).map(drop)
    })
}

/// Call this when a workspace is suspended, and when its payout account changes.
pub fn flag_account_if_suspended(change: &mut Change) -> Result<()> {
    let account = BillingRecord::get(change)?.payout_account(change)?;
    let flagged = account.filter(|_| change.workspace.suspension_reason.is_some());
    flagged.map_or(Ok(()), |account| flagged_accounts::add(change, &account))
}
