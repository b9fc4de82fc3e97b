//! A workspace's billing details. The billing contact is not stored, since it is always the Owner.

use diesel::prelude::*;
use serde_json::{Value, json};

use super::schedule::Schedule;
use super::{Hold, letterhead};
use crate::commerce::payments::methods::BankAccount;
use crate::infra::db::installation;
use crate::infra::db::schema::billing_records;
use crate::tenancy::team::handover_review::{self, Item};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Activity, Change, Scope, View, scoped};
use crate::types::error::{Result, parse_fields};
use crate::types::values::text;

#[derive(Clone, Default, Queryable, Selectable, Insertable, AsChangeset)]
#[diesel(table_name = billing_records, treat_none_as_null = true)]
pub struct BillingRecord {
    pub legal_name: Option<String>,
    pub invoice_address: Option<String>,
    pub tax_id: Option<String>,
    /// The encrypted [`BankAccount`] that payouts go to.
    pub sealed_payout_account: Option<String>,
    pub(super) payout_schedule: Option<Schedule>,
    /// True from an ownership transfer until the new Owner has confirmed the payout account.
    pub payouts_paused: bool,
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
            .workspace_payout_hold(view)
            .or(installation::are_payouts_held(view.db())?.then_some(Hold::BackupRestore)))
    }

    /// Like [`Self::payout_hold`], without the hold that a backup restore puts on the whole region.
    pub(super) fn workspace_payout_hold(&self, view: &View) -> Option<Hold> {
        if !view.workspace.allows(Activity::PayOut) {
            Some(Hold::Suspension)
        } else {
            self.payouts_paused.then_some(Hold::NewOwner)
        }
    }

    pub fn schedule(&self) -> Schedule {
        self.payout_schedule.unwrap_or(Schedule::Weekly)
    }

    pub(super) fn save(&self, change: &mut Change) -> Result<()> {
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
        change.workspace.letterhead = Some(letterhead::format(&legal_name, &invoice_address, tax_id.as_deref()));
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

pub fn set_schedule(scope: &Scope, schedule: &str) -> Result<()> {
    scope.write(Action::ManageBilling, |change| {
        parse_fields!(schedule = schedule.parse::<Schedule>());
        let old = BillingRecord::get(change)?;
        BillingRecord { payout_schedule: Some(schedule), ..old.clone() }.save(change)?;
        let entry = Entry::new(
            AuditAction::BillingScheduleChanged,
            change.workspace.id,
            audit_msg!("{actor} changed the payout schedule."),
        );
        change.audit_edit(entry, json!({ "schedule": old.schedule() }), json!({ "schedule": schedule })).map(drop)
    })
}
