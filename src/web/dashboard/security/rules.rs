use super::SECURITY;
use crate::tenancy::approvals::rules::{self, Rule};
use crate::web::prelude::*;

/// Sets the amount over which a payment's refunds need a second person's approval.
pub fn set_for_refunds(page: &Dashboard) -> Result<Reply> {
    let workspace_currency = page.workspace().default_currency;
    save_rule(page, || {
        Rule::for_refunds(page.posted.get("refunds_over"), page.posted.get("currency"), workspace_currency)
    })
}

/// Sets whether changing where money goes needs a second person's approval.
pub fn set_for_destinations(page: &Dashboard) -> Result<Reply> {
    save_rule(page, || Ok(Rule::Destinations { required: page.posted.is_ticked("required") }))
}

fn save_rule(page: &Dashboard, rule: impl FnOnce() -> Result<Rule>) -> Result<Reply> {
    page.with_reauthentication_for(Action::ManageSecurity, SECURITY, |confirmed| {
        page.unless_pending_approval(rules::set(&page.scope, confirmed, rule()?)?, |()| {
            page.done(t!("The rule is saved."), SECURITY)
        })
    })
}
