//! Who may call a page's handler. Each type can only be built by passing its checks, and includes those of the one
//! before: [`Visitor`], [`SignedIn`], [`AnyMember`], [`Dashboard`]. A [`Buyer`] holds a hosted link.

mod buyer;
mod dashboard;
mod member;
mod named_workspace;
mod signed_in;
mod visitor;

pub use buyer::{Buyer, HostedPath};
pub use dashboard::Dashboard;
pub use member::{AnyMember, signed_in_uploader, uploader_who_may};
pub use named_workspace::SWITCHED;
pub use signed_in::{SignedIn, SignedInCaller, reload_active_workspace};
pub use visitor::{Visitor, require_own_form};
