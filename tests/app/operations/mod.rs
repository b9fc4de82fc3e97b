//! Running a server: its commands, its settings, and recovery from an operator's mistakes.

mod bodies;
mod chargebacks;
mod clock;
pub mod demo;
mod jobs;
mod locking;
pub mod mail;
mod mismatches;
mod opening;
mod proxies;
mod restores;
mod settings;
pub mod startup;
pub mod support_contact;
mod unmatched;

use crate::support::*;
use crate::workflows::money::{listed, managed_team, pass_days};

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

fn count_mails(app: &App, address: &str, words: &str) -> usize {
    app.subjects_to(address).iter().filter(|subject| subject.contains(words)).count()
}
