//! The people of a workspace: members, invitations and transfers of ownership.

pub mod departures;
pub mod granting;
pub mod handover_review;
pub mod invitations;
pub mod last_day;
pub mod mailing;
pub mod managing;
pub mod members;
mod notices;
pub mod scim_access;
pub mod transfers;
