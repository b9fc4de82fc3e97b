//! Payouts of the managed balance. Plugipay says what is due; the operator sends it and marks it paid.

use diesel::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{record::BillingRecord, schedule::Schedule};
use crate::{
    error::{Error, Result, parse_fields},
    mail::Letter,
    payments::{balance, balance::PAYOUT_JOBS, methods::BankAccount},
    store::{Page, Paging, load_page, matching, schema::payouts},
    team::members,
    values::{Currency, Instant, Mode, Money, PayoutId, text, text_enum},
    webhooks::{EventKind, resource},
    workspaces::{Action, Change, Scope, View, audit::Entry, in_mode, owned, stored},
};

text_enum! {
    pub enum Status { Pending = "pending" as "Due", Paid = "paid" as "Paid" }
}

#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset, Serialize, Deserialize)]
#[diesel(table_name = payouts)]
pub struct Payout {
    pub id: PayoutId,
    pub status: Status,
    amount: i64,
    currency: Currency,
    /// The payout account as it is now, or as it was when this was paid.
    sealed_account: String,
    pub bank_reference: Option<String>,
    pub created_at: Instant,
    paid_at: Option<Instant>,
}

stored!(Payout, payouts, PayoutId, editable);

resource!(PublicPayout for Payout, |payout, view| {
    id: PayoutId = payout.id,
    status: Status = payout.status,
    amount: i64 = payout.amount,
    currency: Currency = payout.currency,
    bank_account: String = payout.account(view)?.masked(),
    reference: Option<String> = payout.bank_reference.clone(),
    created_at: Instant = payout.created_at,
    paid_at: Option<Instant> = payout.paid_at,
});

impl Payout {
    pub fn money(&self) -> Money {
        Money::new(self.amount, self.currency)
    }

    pub fn account(&self, view: &View) -> Result<BankAccount> {
        view.platform.key.decrypt(&self.sealed_account)
    }
}

pub fn list(view: &mut View, status: Option<Status>, paging: Paging<PayoutId>) -> Result<Page<Payout>> {
    Ok(load_page!(
        matching!(in_mode!(view, payouts).into_boxed(), payouts::status = status),
        payouts,
        Payout,
        paging,
        view.db()
    ))
}

/// The oldest first.
pub fn pending(view: &mut View) -> Result<Vec<Payout>> {
    let paging = Paging { oldest_first: true, ..Paging::newest(u16::MAX) };
    view.in_mode(Mode::Live, |view| Ok(list(view, Some(Status::Pending), paging)?.rows))
}

/// Returns when to look again if it is not yet time. It looks every midnight, since the schedule can change.
pub fn pay_out(scope: &Scope, waiting_since: Instant) -> Result<Option<Instant>> {
    scope.write(Action::RunJob, |change| {
        let (record, zone) = (BillingRecord::get(change)?, change.workspace.timezone);
        let is_due = change.now >= record.schedule().next_after(waiting_since, zone);
        let may_go = is_due && record.payout_hold(change).is_none();
        let Some(sealed_account) = record.sealed_payout_account.filter(|_| may_go) else {
            return Ok(Some(Schedule::Daily.next_after(change.now, zone)));
        };
        for money in balance::all(change)?.into_iter().filter(|money| money.minor > 0) {
            add(change, money, sealed_account.clone())?;
        }
        change.cancel_jobs(PAYOUT_JOBS).map(|()| None)
    })
}

fn add(change: &mut Change, money: Money, sealed_account: String) -> Result<()> {
    let payout = Payout {
        id: change.new_id(),
        status: Status::Pending,
        amount: money.minor,
        currency: money.currency,
        sealed_account,
        bank_reference: None,
        created_at: change.now,
        paid_at: None,
    };
    payout.insert(change)?;
    balance::add(change, money.currency.of(-money.minor))?;
    change.audit(Entry::in_mode("payout.created", payout.id, format!("set {money} aside for a payout")))?;
    change.emit(EventKind::PayoutCreated, &payout)
}

pub(super) fn redirect_pending(change: &mut Change, sealed_account: &str) -> Result<()> {
    let pending =
        owned!(change, payouts).filter(payouts::mode.eq(Mode::Live)).filter(payouts::status.eq(Status::Pending));
    Ok(diesel::update(pending).set(payouts::sealed_account.eq(sealed_account)).execute(change.db()).map(drop)?)
}

pub fn mark_paid(scope: &Scope, id: PayoutId, reference: &str) -> Result<()> {
    scope.write(Action::RunJob, |change| {
        parse_fields!(reference = text::line(reference, 100));
        let payout = Payout::get(change, id)?;
        if let Some(earlier) = payout.bank_reference {
            return Err(Error::conflict(format!("This payout is paid already, with the reference {earlier}.")));
        }
        if let Some(hold) = BillingRecord::get(change)?.payout_hold(change) {
            return Err(Error::conflict(format!("Payouts are {hold}.")));
        }
        let payout = Payout {
            status: Status::Paid,
            bank_reference: Some(reference.clone()),
            paid_at: Some(change.now),
            ..payout
        };
        payout.save(change)?;
        change.audit(
            Entry::in_mode("payout.paid", id, format!("paid out {}", payout.money()))
                .after(json!({ "reference": reference })),
        )?;
        change.emit(EventKind::PayoutPaid, &payout)?;
        let (owner, account) = (members::owner(change)?, payout.account(change)?);
        change.mail(owner.recipient(), paid_out_letter(change, payout.money(), &account, &reference))
    })
}

fn paid_out_letter(change: &Change, money: Money, account: &BankAccount, reference: &str) -> Letter {
    Letter::new(format!("{money} was paid out for {}", change.workspace.name))
        .say("It has been sent to your payout account.")
        .fact("Account", account.masked())
        .fact("Bank reference", reference)
        .button("Open billing", change.link_to("/settings/billing"))
}
