//! Single sign-on: a gate on one workspace, and never a way into an account. The provider's word is only ever stored
//! beside the membership of someone who is signed in already.

mod connection;
mod domain;
pub mod links;
mod requirement;
mod sign_in;

pub use connection::{Connection, NewConnection, Settings, callback_path, connect, discard, disconnect};
pub use requirement::{follow_new_owner, lacks_codes, lift, make_optional, renew_codes, require};
pub use sign_in::{PASS_LIFETIME, PendingSso, has_passed_provider, pass, pass_by_code, send, settings_for};
