use crate::commerce::billing::invoices::{self, FeeInvoice};
use crate::commerce::billing::record::{self, BillingRecord};
use crate::commerce::billing::schedule::Schedule;
use crate::commerce::billing::{agreed_fees, payout_account};
use crate::commerce::ledger::Sums;
use crate::commerce::payments::balance::{self, Payout};
use crate::commerce::payments::fee_schedule::Timeline;
use crate::commerce::payments::fees::{self, FeeTotal};
use crate::commerce::payments::methods::BankAccount;
use crate::identity::users::Person;
use crate::tenancy::team::members;
use crate::types::values::{Decimal, Mode, Money, Month};
use crate::web::dashboard::components::history::History;
use crate::web::dashboard::components::inputs;
use crate::web::layout;
use crate::web::prelude::*;

const BILLING: &str = "/dashboard/settings/billing";

#[derive(Template)]
#[template(path = "dashboard/workspace/billing/show.jinja")]
struct BillingPage<'a> {
    page: &'a Dashboard,
    /// The Owner, who is the billing contact.
    contact: Person,
    record: BillingRecord,
    payout_account: Option<BankAccount>,
    /// The month in which fees are being booked.
    month: Month,
    fees: Timeline,
    /// Plugipay's fee rate on managed payments.
    managed_rate: Decimal,
    flat_fee: Money,
    /// The fees charged so far in `month`.
    lines: Vec<FeeTotal>,
    invoices: Vec<FeeInvoice>,
    /// The managed balance in each currency in which it is not zero.
    balances: Vec<Money>,
    payouts: Page<Payout>,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.in_mode(Mode::Live).view()?;
    let record = BillingRecord::get(view)?;
    let month = view.workspace.open_month(view.now);
    let timeline = Timeline::of(view)?;
    let billing = BillingPage {
        page,
        month,
        managed_rate: timeline.current.managed_rate(view),
        flat_fee: timeline.current.flat_fee(view),
        fees: timeline,
        contact: members::owner(view)?,
        payout_account: record.payout_account(view)?,
        record,
        lines: fees::totals(view, month)?,
        invoices: invoices::list(view)?,
        balances: balance::all(&Sums::load(view)?),
        payouts: balance::payouts(view, None, page.paging())?,
    };
    Ok(page.may_leave_for_provider(page.render(t!("Billing"), &billing)?))
}

#[derive(Template)]
#[template(path = "dashboard/workspace/billing/invoice.jinja")]
struct InvoicePage<'a> {
    page: &'a Dashboard,
    invoice: &'a FeeInvoice,
    lines: &'a [FeeTotal],
    history: History<'a>,
}

pub fn invoice(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let invoice = &FeeInvoice::get(view, page.params.id("id")?)?;
    let history = History::of(page, view, invoice.id)?;
    page.render(t!("Plugipay invoice"), &InvoicePage { page, history, invoice, lines: &invoice.lines })
}

/// Saves the business's legal name, invoice address and tax id.
pub fn set_details(page: &Dashboard) -> Result<Reply> {
    record::set_details(
        &page.scope,
        page.posted.get("legal_name"),
        page.posted.get("invoice_address"),
        page.posted.get("tax_id"),
    )?;
    page.done(t!("The business details are saved."), BILLING)
}

pub fn set_payout_account(page: &Dashboard) -> Result<Reply> {
    page.with_reauthentication_for(Action::ManageBilling, BILLING, |confirmed| {
        let outcome = payout_account::set(&page.scope, confirmed, &inputs::bank_account(&page.posted))?;
        page.unless_pending_approval(outcome, |()| page.done(t!("The payout account is saved."), BILLING))
    })
}

pub fn confirm_payout_account(page: &Dashboard) -> Result<Reply> {
    page.with_reauthentication_for(Action::ManageBilling, BILLING, |confirmed| {
        payout_account::confirm(&page.scope, confirmed)?;
        page.done(t!("The payout account is confirmed, and payouts go on."), BILLING)
    })
}

/// Sets how often the balance is paid out.
pub fn set_schedule(page: &Dashboard) -> Result<Reply> {
    record::set_schedule(&page.scope, page.posted.get("schedule"))?;
    page.done(t!("The payout schedule is saved."), BILLING)
}
