//! Running a server: its commands, its settings, and recovery from an operator's mistakes.

mod batches;
mod bodies;
mod chargebacks;
mod clock;
pub mod demo;
mod fee_invoices;
mod jobs;
mod lists;
mod locking;
pub mod mail;
mod mismatches;
mod opening;
mod people;
mod proxies;
mod restores;
mod settings;
pub mod startup;
pub mod support_contact;
mod unmatched;

use crate::support::providers::Providers;
use crate::support::*;
use crate::workflows::money::{listed, managed_team, pass_days};

const PAYOUT_ACCOUNT: &str = "/dashboard/settings/billing/payout-account";
const MOVE: &str = "workspace move acme --to sg-singapore";

/// Runs an operator's command that must succeed, and returns what it printed.
#[track_caller]
fn run(app: &App, command: &str) -> String {
    let (succeeded, output) = app.command(command);
    assert!(succeeded, "{command}: {output}");
    output
}

/// Runs one that must fail with those words, and write nothing.
#[track_caller]
fn refused(app: &App, command: &str, words: &str) {
    let (succeeded, output) = app.unchanged(|| app.command(command));
    assert!(!succeeded && output.contains(words), "{command}: {output}");
}

fn json_of(app: &App, command: &str) -> Value {
    let output = app.program(&format!("{command} --json")).output().unwrap();
    assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

/// A server with managed accounts, whose clock is ahead of the one that commands use.
fn server(flags: &[&str]) -> Providers {
    let providers = Providers::start(&[flags, &["--managed-sg-singapore=midtrans:operator-key"]].concat());
    providers.app.set_time("2100-01-04T03:00:00Z");
    providers
}

/// The Owner of a live workspace that takes managed payments. Both are called `name`.
fn merchant(app: &App, name: &str, region: &str, account_number: &str) -> Browser {
    let owner = app.sign_up(name);
    owner.act("/dashboard/workspaces", &[("name", name), ("region", region), ("default_currency", "IDR")]);
    owner.go_live();
    save_account(&owner, &[("bank_code", "014"), ("account_number", account_number)]);
    owner.act("/dashboard/settings/payment-methods/managed", &[]);
    owner
}

fn save_account(owner: &Browser, fields: &[(&str, &str)]) -> Page {
    let form = owner.form(PAYOUT_ACCOUNT, &[BANK[2], ("password", PASSWORD)]).with(fields);
    owner.follow(owner.send(&form).is(303))
}

/// The one email to that address whose subject has those words.
#[track_caller]
fn mail_about(app: &App, address: &str, words: &str) -> Mail {
    assert_eq!(count_mails(app, address, words), 1, "{:?}", app.subjects_to(address));
    app.mails_to(address).into_iter().find(|mail| mail.subject.contains(words)).unwrap()
}

fn sign_in_again(person: &Browser) {
    person.travel_to(&person.app.now().to_rfc3339());
}

fn count_mails(app: &App, address: &str, words: &str) -> usize {
    app.subjects_to(address).iter().filter(|subject| subject.contains(words)).count()
}
