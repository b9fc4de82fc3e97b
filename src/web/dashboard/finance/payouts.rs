use crate::commerce::ledger::Cause;
use crate::commerce::payments::balance::{Payout, PayoutStatus};
use crate::commerce::payments::methods::BankAccount;
use crate::commerce::reports::statement::{self, PayoutBreakdown};
use crate::types::values::PayoutId;
use crate::web::dashboard::components::history::History;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "dashboard/finance/balance/payout.jinja")]
struct PayoutPage<'a> {
    page: &'a Dashboard,
    history: History<'a>,
    /// The bank account that the payout goes to.
    account: BankAccount,
    /// What entered or left the balance since the previous payout, by cause.
    breakdown: PayoutBreakdown,
    payout: Payout,
}

impl PayoutPage<'_> {
    /// A link to the ledger's transactions with this cause that make up the payout.
    fn ledger_link_for_cause(&self, cause: &Cause) -> String {
        let currency = self.payout.money().currency;
        let until = String::from(self.payout.created_at);
        let since = self.breakdown.since.map(String::from).unwrap_or_default();
        paths::LEDGER
            .query("account", "balance")
            .query("cause", cause)
            .query("currency", currency)
            .query("since", since)
            .query("until", until)
    }
}

pub fn show(page: &Dashboard, id: Path<PayoutId>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let payout = Payout::get(view, *id)?;
        let history = History::of(page, view, payout.id)?;
        let breakdown = statement::of_payout(view, &payout)?;
        Ok(PayoutPage { page, history, breakdown, account: payout.account(view)?, payout })
    })?;
    page.render(&content)
}
