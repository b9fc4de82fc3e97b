use crate::tenancy::approvals::Approvable;
use crate::tenancy::approvals::rules::{self, Rule, Rules};
use crate::types::error::parse_fields;
use crate::types::values::{Currency, text};
use crate::web::prelude::*;

form! {
    pub struct RefundRuleForm {
        refunds_over: String = t!("Approve refunds over"),
        currency: String = t!("Currency"),
    }
}

impl RefundRuleForm {
    pub fn of(rules: &Rules, currency: Currency, language: Language) -> Self {
        let refunds_over = rules.refund_limit(currency).map(|limit| limit.to_input(language)).unwrap_or_default();
        Self { refunds_over, currency: currency.to_string() }
    }
}

pub fn set_for_refunds(page: &Dashboard, edit: Edit<RefundRuleForm>, proof: Form<Proof>) -> Result<Response> {
    proof.confirm_for(page, Action::ManageSecurity, paths::SECURITY, |confirmed| {
        let edit = edit.keyed_by(RefundRuleForm::currency());
        parse_fields!(currency = text::or_default(&edit.changes()?.currency, page.workspace().default_currency));
        let load = move |view: &mut View, language| Ok(RefundRuleForm::of(&Rules::of(view)?, currency, language));
        let (scope, form) = edit.merge_localized(&page.scope, page.language(), load)?;
        report(page, rules::set(&scope, confirmed, Rule::for_refunds(&form.refunds_over, currency)?)?)
    })
}

form! {
    pub struct DestinationsRuleForm {
        required: Checkbox = t!("Require it"),
    }
}

/// Sets whether changing where money goes needs a second person's approval.
pub fn set_for_destinations(
    page: &Dashboard,
    form: Form<DestinationsRuleForm>,
    proof: Form<Proof>,
) -> Result<Response> {
    proof.confirm_for(page, Action::ManageSecurity, paths::SECURITY, |confirmed| {
        report(page, rules::set(&page.scope, confirmed, Rule::Destinations { required: form.required.is_checked() })?)
    })
}

fn report(page: &Dashboard, outcome: Approvable<()>) -> Result<Response> {
    page.unless_pending_approval(outcome, |()| page.done(t!("The rule is saved."), paths::SECURITY))
}
