//! Invitations, roles, departures and transfers.

mod alerts;
mod departures;
mod granting;
mod handover;
mod invitations;
mod last_days;
mod over_time;
mod pasting;
mod rescue;
mod roles;
mod roster;
mod transfers;
mod wording;

use crate::support::*;

const INVITE: &str = "/dashboard/team/invitations";
const LEAVE: &str = "/dashboard/team/leave";
const TRANSFER: &str = "/dashboard/settings/workspace/transfer";

fn page_of(member: &Browser) -> String {
    format!("/dashboard/team/members/{}", member.id())
}

fn on(member: &Browser, verb: &str) -> String {
    format!("{}/{verb}", page_of(member))
}

fn accept(link: &str) -> String {
    format!("{link}/accept")
}

/// Changes the user's email address by following the emailed link.
fn change_address(person: &mut Browser, to: &str) {
    person.act("/dashboard/account/email", &[("email", to), ("password", PASSWORD)]);
    person.email = to.into();
    person.verify();
}
