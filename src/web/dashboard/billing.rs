use super::inputs;
use crate::{
    billing::record::{self, BillingRecord},
    identity::users::Person,
    payments::methods::BankAccount,
    web::{layout, prelude::*},
    workspaces::members,
};

const BILLING: &str = "/dashboard/settings/billing";

#[derive(Template)]
#[template(path = "dashboard/billing/show.html")]
struct BillingPage<'a> {
    page: &'a Dashboard,
    contact: Person,
    record: BillingRecord,
    payout_account: Option<BankAccount>,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let record = BillingRecord::get(view)?;
    Ok(page.may_leave_for_provider(page.render(
        "Billing",
        &BillingPage { page, contact: members::owner(view)?, payout_account: record.payout_account(view)?, record },
    )?))
}

pub fn set_details(page: &Dashboard) -> Result<Reply> {
    record::set_details(
        &page.scope,
        page.posted.get("legal_name"),
        page.posted.get("invoice_address"),
        page.posted.get("tax_id"),
    )?;
    page.done("The business details are saved.", BILLING)
}

pub fn set_payout_account(page: &Dashboard) -> Result<Reply> {
    page.once_confirmed(Action::ManageBilling, BILLING, |confirmed| {
        record::set_payout_account(&page.scope, confirmed, &inputs::bank_account(&page.posted))?;
        page.done("The payout account is saved.", BILLING)
    })
}
