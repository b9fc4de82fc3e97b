//! The billing record. Its contact is not stored: that is always the Owner.

use diesel::prelude::*;
use serde_json::{Value, json};

use super::schedule::Schedule;
use crate::{
    error::{Result, parse_fields},
    identity::Confirmed,
    mail::Letter,
    payments::methods::{BankAccount, BankAccountInput},
    store::schema::billing_records,
    team::members,
    values::text,
    workspaces::{Action, Change, Role, Scope, View, audit::Entry, owned},
};

#[derive(Clone, Default, Queryable, Selectable, Insertable, AsChangeset)]
#[diesel(table_name = billing_records, treat_none_as_null = true)]
pub struct BillingRecord {
    pub legal_name: Option<String>,
    pub invoice_address: Option<String>,
    pub tax_id: Option<String>,
    pub(super) sealed_payout_account: Option<String>,
    payout_schedule: Option<Schedule>,
}

impl BillingRecord {
    pub fn get(view: &mut View) -> Result<Self> {
        Ok(owned!(view, billing_records).select(Self::as_select()).first(view.db()).optional()?.unwrap_or_default())
    }

    pub fn payout_account(&self, view: &View) -> Result<Option<BankAccount>> {
        self.sealed_payout_account.as_ref().map(|sealed| view.platform.key.decrypt(sealed)).transpose()
    }

    pub fn schedule(&self) -> Schedule {
        self.payout_schedule.unwrap_or(Schedule::Weekly)
    }

    fn save(&self, change: &mut Change) -> Result<()> {
        if diesel::update(owned!(change, billing_records)).set(self).execute(change.db())? == 0 {
            let row = (billing_records::workspace_id.eq(change.workspace.id), self);
            diesel::insert_into(billing_records::table).values(row).execute(change.db())?;
        }
        Ok(())
    }

    fn details(&self) -> Value {
        json!({ "legal_name": self.legal_name, "invoice_address": self.invoice_address, "tax_id": self.tax_id })
    }
}

pub fn set_details(scope: &Scope, legal_name: &str, invoice_address: &str, tax_id: &str) -> Result<()> {
    scope.write(Action::ManageBilling, |change| {
        parse_fields! {
            legal_name = text::line(legal_name, 200).map(Some),
            invoice_address = text::paragraphs(invoice_address, 500).map(Some),
            tax_id = text::optional(tax_id, |tax_id| text::line(tax_id, 50)),
        }
        let old = BillingRecord::get(change)?;
        let record = BillingRecord { legal_name, invoice_address, tax_id, ..old.clone() };
        record.save(change)?;
        let lines = [
            record.legal_name.clone(),
            record.invoice_address.clone(),
            record.tax_id.as_ref().map(|id| format!("Tax id {id}")),
        ];
        change.workspace.letterhead = Some(lines.into_iter().flatten().collect::<Vec<_>>().join("\n"));
        let entry = Entry::new("billing.details_changed", change.workspace.id, "changed the business details");
        change.audit_edit(entry, old.details(), record.details()).map(drop)
    })
}

pub fn set_payout_account(scope: &Scope, confirmed: &Confirmed, input: &BankAccountInput) -> Result<()> {
    scope.write(Action::ManageBilling, |change| {
        change.actor.require_same(confirmed)?;
        let (account, old) = (BankAccount::parse(input)?, BillingRecord::get(change)?);
        let before = json!({ "payout_account": old.payout_account(change)?.map(|old| old.masked()) });
        BillingRecord { sealed_payout_account: Some(change.platform.key.encrypt(&account)?), ..old }.save(change)?;
        let entry = Entry::new("billing.payout_account_changed", change.workspace.id, "changed the payout account");
        change.audit(entry.before(before).after(json!({ "payout_account": account.masked() })))?;
        let letter = payout_account_changed_letter(change, &account);
        let mut to_tell =
            members::list(change)?.into_iter().filter(|member| matches!(member.role, Role::Owner | Role::Admin));
        to_tell.try_for_each(|member| change.mail(member.person.recipient(), letter.clone()))
    })
}

pub fn set_schedule(scope: &Scope, schedule: &str) -> Result<()> {
    scope.write(Action::ManageBilling, |change| {
        parse_fields!(schedule = schedule.parse::<Schedule>());
        let old = BillingRecord::get(change)?;
        BillingRecord { payout_schedule: Some(schedule), ..old.clone() }.save(change)?;
        let entry = Entry::new("billing.schedule_changed", change.workspace.id, "changed the payout schedule");
        change.audit_edit(entry, json!({ "schedule": old.schedule() }), json!({ "schedule": schedule })).map(drop)
    })
}

fn payout_account_changed_letter(change: &Change, account: &BankAccount) -> Letter {
    let (owner, workspace) = (change.actor.name(), &change.workspace.name);
    Letter::new(format!("The payout account of {workspace} was changed"))
        .say(format!("{owner} changed where the payouts of {workspace} go."))
        .fact("New account", account.masked())
        .button("Open billing", change.link_to("/settings/billing"))
        .footnote("If you did not expect this, check with the Owner at once.")
}
