//! Single sign-on (SSO) is an extra check on one workspace, and never a way to sign in to an account. What the identity
//! provider asserts is stored only on the membership of a user who is already signed in.

mod connection;
mod domain;
pub mod links;
mod requirement;
mod sign_in;

pub use connection::{Connection, NewConnection, Settings, callback_path, connect, discard, disconnect};
pub use requirement::{
    lacks_recovery_codes, make_optional, on_owner_changed, renew_recovery_codes, require, stop_requiring,
};
pub use sign_in::{
    PASS_LIFETIME, PendingSso, complete, complete_with_recovery_code, has_passed_provider, settings_for, start,
};
