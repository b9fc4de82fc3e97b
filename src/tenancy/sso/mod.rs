//! Single sign-on: a gate on one workspace, and never a way into an account. The provider's word is only ever stored
//! beside the membership of someone who is signed in already.

mod connection;
mod domain;
pub mod links;
mod passing;
mod requirement;

pub use connection::{Connection, NewConnection, Settings, callback_path, connect, discard, disconnect};
pub use passing::{PASS_LIFETIME, Sending, has_passed_provider, pass, pass_by_code, send, settings_for};
pub use requirement::{follow_new_owner, lacks_codes, lift, make_optional, renew_codes, require};
