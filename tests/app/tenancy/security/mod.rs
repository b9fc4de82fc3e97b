//! Single sign-on, SCIM and approvals.

mod approvals;
mod approvals_lifecycle;
mod destinations;
mod google;
mod scim_dialects;
mod scim_granting;
mod scim_lifecycle;
mod scim_limits;
mod scim_removals;
mod sso;
mod sso_lifecycle;

use crate::support::huudis::Huudis;
use crate::support::*;

const TRANSFER: &str = "/dashboard/settings/workspace/transfer";

/// A team on a server whose clock is ahead of the system clock, which operator commands use.
fn team() -> Team {
    let app = App::with(&["--webhook-allow-private=true"]);
    app.set_time("2100-01-04T03:00:00Z");
    Team::on(app)
}

fn member_page(person: &Browser, verb: &str) -> String {
    format!("/dashboard/team/members/{}/{verb}", person.id())
}

fn hand_over(owner: &Browser, heir: &Browser) {
    owner.offer_ownership(heir);
    heir.accept_ownership("keep");
}

fn was_told(person: &Browser, words: &str) -> bool {
    person.app.subjects_to(&person.email).iter().any(|subject| subject.contains(words))
}

#[track_caller]
fn operator(app: &App, command: &str) {
    let (succeeded, output) = app.command(command);
    assert!(succeeded, "{output}");
}

fn deactivation() -> Value {
    json!([{ "op": "replace", "path": "active", "value": false }])
}
