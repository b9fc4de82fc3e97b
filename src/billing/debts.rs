//! What a purged workspace leaves with the operator: one record for each sum that was still owed, either way.

use diesel::prelude::*;
use serde::{Deserialize, Serialize};

use super::{owed, record::BillingRecord};
use crate::{
    error::{Error, Result, parse_fields},
    payments::methods::BankAccount,
    platform::Platform,
    store::schema::debts,
    team::members,
    values::{Currency, Money, Region, WorkspaceId, text},
    workspaces::View,
};

#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = debts)]
pub struct Debt {
    pub id: String,
    currency: Currency,
    amount: i64,
    pub former_workspace: WorkspaceId,
    pub workspace_name: String,
    pub dated: String,
    sealed_counterpart: Option<String>,
}

/// Whom to settle with.
#[derive(Serialize, Deserialize)]
pub enum Counterpart {
    Account(BankAccount),
    /// The last Owner, for a sum that they owe, or where no account can be trusted.
    Contact(String),
}

impl Debt {
    pub fn is_ours_to_pay(&self) -> bool {
        self.amount > 0
    }

    pub fn money(&self) -> Money {
        self.currency.of(self.amount.abs())
    }

    pub fn counterpart(&self, platform: &Platform) -> Result<Counterpart> {
        platform.key.decrypt(self.sealed_counterpart.as_deref().unwrap_or_default())
    }
}

/// For the one transaction that begins a purge, while the workspace is still whole.
pub fn record(view: &mut View) -> Result<()> {
    let (record, contact) = (BillingRecord::get(view)?, members::owner(view)?.label());
    let account = record.payout_account(view)?.filter(|_| record.payout_hold(view).is_none());
    for sum in owed::sums(view)? {
        let counterpart = match &account {
            Some(account) if sum.money.minor > 0 => Counterpart::Account(account.clone()),
            _ => Counterpart::Contact(contact.clone()),
        };
        let debt = Debt {
            id: sum.id,
            currency: sum.money.currency,
            amount: sum.money.minor,
            former_workspace: view.workspace.id,
            workspace_name: view.workspace.name.clone(),
            dated: sum.dated,
            sealed_counterpart: Some(view.platform.key.encrypt(&counterpart)?),
        };
        diesel::insert_into(debts::table).values(debt).execute(view.db())?;
    }
    Ok(())
}

pub fn unsettled(platform: &Platform) -> Result<Vec<Debt>> {
    let mut all = Vec::new();
    for &region in Region::ALL {
        let open = debts::table.filter(debts::bank_reference.is_null()).order(debts::id).select(Debt::as_select());
        all.extend(open.load(&mut *platform.store.region(region).reader()?)?);
    }
    Ok(all)
}

/// Erases the account or the contact.
pub fn settle(platform: &Platform, id: &str, reference: &str) -> Result<()> {
    parse_fields!(reference = text::line(reference, 100));
    for &region in Region::ALL {
        let database = platform.store.region(region);
        let open = debts::table.filter(debts::id.eq(id)).filter(debts::bank_reference.is_null());
        let settled = (debts::bank_reference.eq(&reference), debts::sealed_counterpart.eq(None::<String>));
        if diesel::update(open).set(settled).execute(&mut *database.writer()?)? > 0 {
            return database.empty_log();
        }
    }
    Err(Error::NotFound)
}
