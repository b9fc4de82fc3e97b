use super::SECURITY;
use crate::tenancy::approvals::rules::{self, Rule};
use crate::web::prelude::*;

pub fn set_for_refunds(page: &Dashboard) -> Result<Reply> {
    let workspace_currency = page.workspace().default_currency;
    set(page, || Rule::for_refunds(page.posted.get("refunds_over"), page.posted.get("currency"), workspace_currency))
}

/// Sets whether changing where money goes needs a second person's approval.
pub fn set_for_destinations(page: &Dashboard) -> Result<Reply> {
    set(page, || Ok(Rule::Destinations { required: page.posted.is_ticked("required") }))
}

fn set(page: &Dashboard, rule: impl FnOnce() -> Result<Rule>) -> Result<Reply> {
    page.with_reauthentication_for(Action::ManageSecurity, SECURITY, |confirmed| {
        page.unless_pending_approval(rules::set(&page.scope, confirmed, rule()?)?, |()| {
            page.done(t!("The rule is saved."), SECURITY)
        })
    })
}
