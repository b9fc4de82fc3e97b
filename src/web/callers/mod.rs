//! Who may call a handler. Each kind can only be made by passing its checks, and includes those of the kind before:
//! [`Visitor`], [`SignedIn`], [`Dashboard`].

mod buyer;
mod dashboard;
mod signed_in;
mod stale;
mod visitor;

use std::rc::Rc;

pub use buyer::Buyer;
pub use dashboard::Dashboard;
pub use signed_in::SignedIn;
pub use visitor::Visitor;

use super::{reply::Reply, request::Request};
use crate::error::Error;

pub trait Caller: Sized + 'static {
    /// The caller, or the reply that turns them away.
    fn admit(request: &Rc<Request>) -> Result<Self, Reply>;

    fn explain(&self, error: &Error) -> Reply;
}
