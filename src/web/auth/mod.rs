//! Who may call a handler. Each type can only be built by passing its checks, and includes those of the one before:
//! [`Visitor`], [`SignedIn`], [`Dashboard`].

mod buyer;
mod dashboard;
mod held_form;
mod held_input;
mod opting_out;
mod passkey_prompt;
mod reauthenticate;
mod signed_in;
mod sso_member;
mod stale;
pub mod uploader;
mod visitor;

pub use buyer::Buyer;
pub use dashboard::Dashboard;
pub use opting_out::OptingOut;
pub use signed_in::SignedIn;
pub use sso_member::SsoMember;
pub use visitor::Visitor;
