//! A workspace's team: members, invitations and ownership transfers.

pub mod departures;
pub mod edit_member;
pub mod grants;
pub mod handover_review;
pub mod invitations;
pub mod last_day;
pub mod members;
mod notices;
pub mod notify;
pub mod scim_access;
pub mod transfers;
