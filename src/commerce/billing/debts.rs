//! Debts that outlive a purged workspace: one record for each amount that the operator still owed, or was owed.

use diesel::prelude::*;
use serde::{Deserialize, Serialize};

use super::record::BillingRecord;
use super::{invoices, payouts, revenue};
use crate::commerce::ledger::Sums;
use crate::commerce::payments::balance::{self, Payout, PayoutStatus};
use crate::commerce::payments::methods::BankAccount;
use crate::commerce::payments::payment::Payment;
use crate::commerce::payments::{fees, refunds, suspense};
use crate::infra::db::schema::debts;
use crate::infra::db::{Paging, installation};
use crate::infra::platform::Platform;
use crate::tenancy::team::members;
use crate::tenancy::workspaces::{View, slugs};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::values::{BatchId, Currency, FeeInvoiceId, Money, Month, PayoutId, Region, WorkspaceId, text};

#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = debts)]
pub struct Debt {
    /// The id of the payout, fee invoice, refund or suspense entry. A balance or unbilled fees get a new one.
    pub id: String,
    currency: Currency,
    /// In minor units. Positive if the operator owes it, and negative if the workspace does.
    amount: i64,
    pub former_workspace: WorkspaceId,
    pub workspace_name: String,
    /// For display: the month of a debt that the workspace owes, and the day of any other.
    pub dated: String,
    /// The encrypted [`Counterparty`]. It is erased when the debt is settled.
    sealed_counterpart: Option<String>,
    pub is_in_transit: bool,
    /// The batch in which it was last sent, unless it was sent on its own.
    pub batch_id: Option<BatchId>,
    /// Set once the debt is settled.
    pub bank_reference: Option<String>,
}

/// The other party to a debt.
#[derive(Serialize, Deserialize)]
pub struct Counterparty {
    /// Set only if the operator owes the amount and may send it without asking.
    pub account: Option<BankAccount>,
    /// The last Owner, with any reason to hold the money. For a buyer's money, it says to ask the payment provider.
    pub contact: String,
}

impl Debt {
    pub fn is_owed_by_operator(&self) -> bool {
        self.amount > 0
    }

    /// The amount without its sign, whichever side owes it.
    pub fn money(&self) -> Money {
        self.currency.of(self.amount.abs())
    }

    pub fn region(&self, platform: &Platform) -> Result<Region> {
        Ok(slugs::region_of(platform, self.former_workspace)?.unwrap_or(Region::Jakarta))
    }

    /// The purged workspace's name and id, as a list shows them.
    pub fn workspace_label(&self) -> String {
        format!("{} (purged, {})", self.workspace_name, self.former_workspace)
    }

    pub fn counterparty(&self, platform: &Platform) -> Result<Counterparty> {
        platform.key.decrypt(self.sealed_counterpart.as_deref().unwrap_or_default())
    }
}

/// Records a workspace's debts. It runs in the transaction that begins the purge, while all data is still there.
pub fn record(view: &mut View) -> Result<()> {
    let record = BillingRecord::get(view)?;
    let owner = members::owner(view)?;
    // If the Owner's account is deleted, the business's name and address are added so that someone can be reached.
    let business_details = record.legal_name.iter().chain(&record.invoice_address).filter(|_| owner.is_deleted);
    let contact = business_details
        .fold(owner.label(), |contact, part| format!("{contact}, {}", part.replace(char::is_control, " ")));
    let now = view.now;
    let zone = view.workspace.timezone;
    let owner_as_payee = |view: &mut View, currency| -> Result<Counterparty> {
        Ok(match payouts::workspace_hold(view, currency)? {
            Some(hold) => Counterparty { account: None, contact: format!("{contact}; payouts were {hold}") },
            None => Counterparty { account: record.payout_account(view)?, contact: contact.clone() },
        })
    };
    let add_owed_by_owner = |view: &mut View, id: FeeInvoiceId, money: Money, month: Month| {
        let debtor = Counterparty { account: None, contact: contact.clone() };
        insert_debt(view, id, money.currency.of(-money.minor), month.to_string(), &debtor, None)
    };
    for payout in balance::live_payouts_with_status(view, &[PayoutStatus::Pending, PayoutStatus::InTransit])? {
        let mut payee = owner_as_payee(view, payout.money().currency)?;
        let is_sent = payout.status == PayoutStatus::InTransit;
        if is_sent {
            payee.account = Some(payout.account(view)?);
        }
        insert_debt(
            view,
            payout.id,
            payout.money(),
            zone.date(payout.created_at).to_string(),
            &payee,
            is_sent.then_some(&payout),
        )?;
    }
    for money in balance::all(&Sums::load(view)?) {
        if money.minor > 0 {
            let payee = owner_as_payee(view, money.currency)?;
            insert_debt(view, PayoutId::new(now), money, zone.date(now).to_string(), &payee, None)?;
        } else {
            add_owed_by_owner(view, FeeInvoiceId::new(now), money.currency.of(-money.minor), Month::of(now, zone))?;
        }
    }
    for invoice in invoices::list(view)?.iter().filter(|invoice| invoice.is_open) {
        invoice.owed().into_iter().try_for_each(|money| add_owed_by_owner(view, invoice.id, money, invoice.month()))?;
    }
    for (month, money) in fees::unbilled(view)?.into_iter().filter(|(_, money)| money.minor > 0) {
        let id = FeeInvoiceId::new(now);
        add_owed_by_owner(view, id, money, month)?;
        revenue::link_to_debt(view, month, money.currency, id)?;
    }
    record_buyers_money(view)
}

/// Records what the managed account still holds for buyers: suspense entries, and refunds that were not confirmed.
fn record_buyers_money(view: &mut View) -> Result<()> {
    let zone = view.workspace.timezone;
    // The operator's commands print `contact` after the word "ask".
    let ask_provider = |order_id: &str| Counterparty {
        account: None,
        contact: format!("the provider whether the buyer of order {order_id} has had it back"),
    };
    for entry in suspense::held(view)?.iter().filter(|entry| entry.is_managed) {
        insert_debt(
            view,
            entry.id,
            entry.money(),
            zone.date(entry.created_at).to_string(),
            &ask_provider(&entry.order_id),
            None,
        )?;
    }
    let pending = refunds::Filter { status: Some(refunds::Status::Pending), ..Default::default() };
    for refund in refunds::list(view, &pending, Paging::newest(u16::MAX))?.rows {
        let payment = Payment::get(view, refund.payment_id)?;
        if let Some(order_id) = payment.order_id.as_ref().filter(|_| refund.is_funded(&payment)) {
            insert_debt(
                view,
                refund.id,
                refund.money(),
                zone.date(refund.created_at).to_string(),
                &ask_provider(order_id),
                None,
            )?;
        }
    }
    Ok(())
}

/// Stores a debt. `money` is positive if the operator owes it, and negative if the workspace does.
fn insert_debt(
    view: &mut View,
    id: impl ToString,
    money: Money,
    dated: String,
    counterparty: &Counterparty,
    in_transit: Option<&Payout>,
) -> Result<()> {
    let debt = Debt {
        id: id.to_string(),
        currency: money.currency,
        amount: money.minor,
        former_workspace: view.workspace.id,
        workspace_name: view.workspace.name.clone(),
        dated,
        sealed_counterpart: Some(view.platform.key.encrypt(counterparty)?),
        is_in_transit: in_transit.is_some(),
        batch_id: in_transit.and_then(|payout| payout.batch_id),
        bank_reference: None,
    };
    Ok(diesel::insert_into(debts::table).values(debt).execute(view.db()).map(drop)?)
}

/// The debts in every region that have not been settled.
pub fn unsettled(platform: &Platform) -> Result<Vec<Debt>> {
    let mut all = Vec::new();
    for &region in Region::ALL {
        let open = debts::table.filter(debts::bank_reference.is_null()).order(debts::id).select(Debt::as_select());
        all.extend(open.load(&mut *platform.store.region(region).reader()?)?);
    }
    Ok(all)
}

/// The debts that were last sent in a batch, whether or not they have been settled.
pub fn batched(platform: &Platform) -> Result<Vec<Debt>> {
    let mut all = Vec::new();
    for &region in Region::ALL {
        let batched = debts::table.filter(debts::batch_id.is_not_null()).select(Debt::as_select());
        all.extend(batched.load(&mut *platform.store.region(region).reader()?)?);
    }
    Ok(all)
}

/// Whether a backup restore has put payouts on hold in the debt's region.
pub fn is_held(platform: &Platform, debt: &Debt) -> Result<bool> {
    let region = debt.region(platform)?;
    installation::are_payouts_held(&mut *platform.store.region(region).reader()?)
}

/// Marks a debt as settled, and erases the counterparty's account and contact details.
pub fn settle(platform: &Platform, id: &str, reference: &str) -> Result<()> {
    parse_fields!(reference = text::line(reference, 100));
    for &region in Region::ALL {
        let database = platform.store.region(region);
        let open = debts::table.filter(debts::id.eq(id)).filter(debts::bank_reference.is_null());
        let settled = (debts::bank_reference.eq(&reference), debts::sealed_counterpart.eq(None::<String>));
        if diesel::update(open).set(settled).execute(&mut *database.writer()?)? > 0 {
            return database.truncate_wal();
        }
    }
    Err(Error::NotFound)
}

/// Writes off a debt that the workspace owed.
pub fn waive(platform: &Platform, debt: &Debt) -> Result<()> {
    revenue::waive_purged_invoice(platform, debt.region(platform)?, &debt.id)?;
    settle(platform, &debt.id, "waived")
}

/// Returns false if the debt was in transit already.
pub fn mark_in_transit(platform: &Platform, debt: &Debt, batch: Option<BatchId>) -> Result<bool> {
    set_in_transit(platform, debt, true, batch)
}

/// Drops the bank account, so that the operator asks for a new one. Returns false if the debt was not in transit.
pub fn mark_failed(platform: &Platform, debt: &Debt) -> Result<bool> {
    set_in_transit(platform, debt, false, debt.batch_id)
}

fn set_in_transit(platform: &Platform, debt: &Debt, is_in_transit: bool, batch: Option<BatchId>) -> Result<bool> {
    let payee = debt.counterparty(platform)?;
    let payee = platform.key.encrypt(&Counterparty { account: payee.account.filter(|_| is_in_transit), ..payee })?;
    let mut changed = 0;
    for &region in Region::ALL {
        let open = debts::table.filter(debts::id.eq(&debt.id)).filter(debts::bank_reference.is_null());
        let update = diesel::update(open.filter(debts::is_in_transit.ne(is_in_transit))).set((
            debts::is_in_transit.eq(is_in_transit),
            debts::sealed_counterpart.eq(&payee),
            debts::batch_id.eq(batch),
        ));
        changed += update.execute(&mut *platform.store.region(region).writer()?)?;
    }
    Ok(changed > 0)
}
