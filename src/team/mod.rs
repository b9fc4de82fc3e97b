//! The people of a workspace: members, invitations and transfers of ownership.

pub mod invitations;
pub mod managing;
pub mod members;
mod notices;
pub mod transfers;
