//! Money during a transfer, a suspension, a restore, a move and a purge.

mod debts;
mod late;
mod moves;
mod operator;
mod restoring;

use crate::support::providers::Providers;
use crate::support::*;

const BILLING: &str = "/dashboard/settings/billing";
const METHODS: &str = "/dashboard/settings/payment-methods";

/// Acme's team, live, with bank transfers and the managed account.
pub fn managed_team(flags: &[&str]) -> (Providers, Team) {
    let providers = Providers::start(flags);
    // Operator commands use the system clock, so the server's clock must be ahead of it or they would see deadlines as
    // passed.
    providers.app.set_time("2100-01-04T03:00:00Z");
    let team = Team::on(providers.app.clone());
    team.owner.go_live();
    team.owner.act(&format!("{METHODS}/managed"), &[]);
    (providers, team)
}

pub fn pass_days(app: &App, count: i64) {
    app.advance(days(count));
    app.run_jobs();
}

/// The lines of `payouts list` or `invoices list`, in columns.
pub fn listed(app: &App, what: &str) -> Vec<Vec<String>> {
    let (succeeded, output) = app.command(&format!("{what} list"));
    assert!(succeeded, "{output}");
    let lines = output.lines().skip(1).filter(|line| line.contains('\t'));
    lines.map(|line| line.split('\t').map(String::from).collect()).collect()
}

#[test]
fn a_payout_that_is_due_at_a_transfer_waits_and_then_goes_to_the_new_owners_account() {
    let (providers, Team { app, owner, admin, .. }) = managed_team(&[]);
    providers.take_payment(&owner, "100000", "IDR");
    pass_days(&app, 8);
    let due = listed(&app, "payouts").remove(0);
    owner.offer_ownership(&admin);
    admin.accept_ownership("keep").says("Payouts are paused");
    assert!(app.last_mail(&admin.email).text.contains("until you confirm") && listed(&app, "payouts").is_empty());
    assert!(!app.pay_out(&due[0], "X"));
    let account = [BANK[0], ("account_number", "555000111"), BANK[2], ("password", PASSWORD)];
    admin.act(&format!("{BILLING}/payout-account"), &account);
    let now_due = listed(&app, "payouts").remove(0);
    assert_eq!([&now_due[0], &now_due[3], &now_due[5]], [&due[0], "Rp97.100", "555000111"]);
}

#[test]
fn an_owner_whom_the_operator_names_is_told_of_each_live_method_that_still_pays_an_account_from_before() {
    let (_providers, Team { app, owner, admin, .. }) = managed_team(&[]);
    let warnings_on_naming = |to: &Browser| {
        assert!(app.command(&format!("workspace set-owner acme --to {} --reason Asked", to.email)).0);
        Vec::from_iter(app.mails_to(&to.email).into_iter().filter(|mail| mail.subject.contains("where the buyers")))
    };
    let told = warnings_on_naming(&admin);
    assert!(told.len() == 1 && told[0].text.contains("Bank transfer") && !told[0].text.contains("Managed"));
    admin.get("/dashboard").says("Buyers still pay into the accounts");

    admin.get("/w/acme/settings/payment-methods?mode=live");
    admin.act(&format!("{METHODS}/manual/remove"), &[]);
    assert!(warnings_on_naming(&owner).is_empty());
}
