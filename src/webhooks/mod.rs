//! Events: what happened to an object, as other programs are told of it.

pub mod events;
mod resource;

pub use events::EventKind;
pub use resource::Resource;
pub(crate) use resource::resource;
