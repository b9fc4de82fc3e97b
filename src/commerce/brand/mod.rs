//! How a workspace looks to its buyers.

mod document_settings;
mod edit;
pub mod images;
mod profile;
mod signature;
pub mod templates;

pub use document_settings::DocumentSettings;
pub use edit::{BrandInput, Logo, part_with, update};
pub use profile::Brand;
pub use signature::signed;
