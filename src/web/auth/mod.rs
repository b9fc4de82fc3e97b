//! Who may call a handler. Each kind can only be made by passing its checks, and includes those of the kind before:
//! [`Visitor`], [`SignedIn`], [`Dashboard`].

mod buyer;
mod confirming;
mod dashboard;
mod entering;
mod held_form;
mod held_input;
mod passkey_prompt;
mod signed_in;
mod stale;
pub mod uploader;
mod visitor;
mod withdrawing;

pub use buyer::Buyer;
pub use dashboard::Dashboard;
pub use entering::Entering;
pub use signed_in::SignedIn;
pub use visitor::Visitor;
pub use withdrawing::Withdrawing;
