use crate::commerce::billing::invoices::{self, FeeInvoice};
use crate::commerce::billing::record::{self, BillingRecord};
use crate::commerce::billing::schedule::{Frequency, LAST_DAY_OF_MONTH, Weekday};
use crate::commerce::billing::{agreed_fees, banks, payout_account};
use crate::commerce::ledger::Sums;
use crate::commerce::payments::balance::{self, Payout};
use crate::commerce::payments::fee_schedule::Timeline;
use crate::commerce::payments::fees::{self, FeeTotal};
use crate::commerce::payments::methods::{BankAccount, BankAccountInput};
use crate::identity::users::Person;
use crate::tenancy::team::members;
use crate::types::values::{Decimal, FeeInvoiceId, Mode, Money, Month};
use crate::web::dashboard::components::history::History;
use crate::web::layout;
use crate::web::prelude::*;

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

impl BillingPage<'_> {
    fn bank_options(&self) -> Vec<(String, Phrase)> {
        let listed = banks::led_by(self.page.scope.workspace().region);
        let listed = listed.map(|bank| (bank.code.clone(), Phrase::verbatim(&bank.name)));
        [(String::new(), t!("Choose a bank"))]
            .into_iter()
            .chain(listed)
            .chain([(banks::OTHER.into(), t!("Another bank"))])
            .collect()
    }

    /// The saved bank as the form has it: its code, and its name if it is not on the list.
    fn saved_bank(&self) -> (&str, &str) {
        let Some(name) = self.payout_account.as_ref().map(|account| &account.bank_name) else { return ("", "") };
        banks::code_of(name).map_or((banks::OTHER, name), |code| (code, ""))
    }

    fn day_options(&self) -> Vec<(String, Phrase)> {
        let label =
            |day: i64| if day == LAST_DAY_OF_MONTH { t!("Last day") } else { Phrase::Verbatim(day.to_string()) };
        (1..=LAST_DAY_OF_MONTH).map(|day| (day.to_string(), label(day))).collect()
    }

    fn payout_account_button(&self) -> Phrase {
        if self.payout_account.is_some() { t!("Change payout account") } else { t!("Add payout account") }
    }
}

pub fn show(page: &Dashboard) -> Result<Response> {
    let content = page.scope.in_mode(Mode::Live).read(|view| {
        let record = BillingRecord::get(view)?;
        let month = view.workspace.open_month(view.now);
        let timeline = Timeline::of(view)?;
        Ok(BillingPage {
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
        })
    })?;
    page.render_with_reauthentication(&content)
}

#[derive(Template)]
#[template(path = "dashboard/workspace/billing/invoice.jinja")]
struct InvoicePage<'a> {
    page: &'a Dashboard,
    invoice: FeeInvoice,

    history: History<'a>,
}

pub fn invoice(page: &Dashboard, id: Path<FeeInvoiceId>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let invoice = FeeInvoice::get(view, *id)?;
        let history = History::of(page, view, invoice.id)?;
        Ok(InvoicePage { page, history, invoice })
    })?;
    page.render(&content)
}

form! {
    pub struct DetailsForm {
        legal_name: Option<String> = t!("Legal name"),
        tax_id: Option<String> = t!("Tax ID"),
        invoice_address: Option<String> = t!("Invoice address"),
    }
}

impl DetailsForm {
    fn of(record: &BillingRecord) -> Self {
        Self {
            legal_name: record.legal_name.clone(),
            tax_id: record.tax_id.clone(),
            invoice_address: record.invoice_address.clone(),
        }
    }
}

pub fn set_details(page: &Dashboard, edit: Edit<DetailsForm>) -> Result<Response> {
    let scope = edit.checking_conflicts(&page.scope, |view| Ok(DetailsForm::of(&BillingRecord::get(view)?)));
    let form = edit.changes()?;
    record::set_details(&scope, form.legal_name.as_deref(), form.invoice_address.as_deref(), form.tax_id.as_deref())?;
    page.done(t!("The business details are saved."), paths::BILLING)
}

form! {
    pub struct PayoutAccountForm {
        bank_code: String = t!("Bank"),
        bank_name: String = t!("Bank name"),
        account_number: String = t!("Account number"),
        account_holder: String = t!("Account holder"),
    }
}

pub fn set_payout_account(page: &Dashboard, form: Form<PayoutAccountForm>, proof: Form<Proof>) -> Result<Response> {
    proof.confirm_for(page, Action::ManageBilling, paths::BILLING, |confirmed| {
        let account = BankAccountInput {
            bank_name: banks::chosen_name(&form.bank_code, &form.bank_name)?,
            account_number: &form.account_number,
            account_holder: &form.account_holder,
        };
        let outcome = payout_account::set(&page.scope, confirmed, &account)?;
        page.unless_pending_approval(outcome, |()| page.done(t!("The payout account is saved."), paths::BILLING))
    })
}

pub fn confirm_payout_account(page: &Dashboard, proof: Form<Proof>) -> Result<Response> {
    proof.confirm_for(page, Action::ManageBilling, paths::BILLING, |confirmed| {
        payout_account::confirm(&page.scope, confirmed)?;
        page.done(t!("The payout account is confirmed, and payouts resume."), paths::BILLING)
    })
}

form! {
    pub struct ScheduleForm {
        schedule: Selected<Frequency> = t!("Payout schedule"),
        weekday: Selected<Weekday> = t!("Weekday"),
        day_of_month: String = t!("Day of month"),
    }
}

impl ScheduleForm {
    fn of(record: &BillingRecord) -> Self {
        let schedule = record.schedule();
        Self {
            schedule: schedule.frequency.into(),
            weekday: schedule.weekday.into(),
            day_of_month: schedule.day_of_month.to_string(),
        }
    }
}

pub fn set_schedule(page: &Dashboard, edit: Edit<ScheduleForm>) -> Result<Response> {
    let (scope, form) = edit.merge(&page.scope, |view| Ok(ScheduleForm::of(&BillingRecord::get(view)?)))?;
    record::set_schedule(&scope, &form.schedule, &form.weekday, &form.day_of_month)?;
    page.done(t!("The payout schedule is saved."), paths::BILLING)
}
