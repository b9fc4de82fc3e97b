//! SCIM 2.0 (RFC 7643 and 7644) for one workspace. A User is a membership or an invitation there, never an account.
//!
//! `protocol` handles SCIM documents and knows nothing of Plugipay. A [`Resource`] converts between rows and documents.

mod backfill;
mod groups;
mod membership_sync;
pub mod operations;
pub mod protocol;
mod record;
mod roles;
pub mod token;
mod users;

pub use groups::{Group, map_to_role};
pub use membership_sync::invite_waiting;
pub use operations::Resource;
pub use record::{Record, UninvitedCounts};
