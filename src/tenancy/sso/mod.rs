//! Single sign-on (SSO) is an extra check on one workspace, and never a way to sign in to an account. What the identity
//! provider asserts is stored only on the membership of a user who is already signed in.

mod connection;
mod domain;
pub mod links;
mod requirement;
mod sign_in;

pub use connection::{Connection, NewConnection, Settings, callback_path, connect, discard, disconnect};
pub use requirement::{follow_new_owner, lacks_codes, lift, make_optional, renew_codes, require};
pub use sign_in::{PASS_LIFETIME, PendingSso, has_passed_provider, pass, pass_by_code, send, settings_for};
