//! How a workspace looks to its buyers.

mod document_settings;
mod edit;
pub mod images;
mod mail;
mod profile;
pub mod templates;

pub use document_settings::DocumentSettings;
pub use edit::{BrandInput, Logo, edit, on_member_left, set_language, update};
pub use mail::branded;
pub use profile::Brand;
