//! Webhooks: events, the endpoints that subscribe to them, and their deliveries.

pub mod deliver;
pub mod deliveries;
pub mod dispatch;
pub mod endpoints;
pub mod events;
pub mod missed;
mod resource;
pub mod review;

pub use events::EventKind;
pub use resource::Resource;
pub(crate) use resource::resource;
