//! How a workspace looks to its buyers.

mod document_settings;
mod editing;
pub mod images;
mod profile;
mod signing;
pub mod templates;

pub use document_settings::DocumentSettings;
pub use editing::{BrandInput, Logo, part_with, update};
pub use profile::Brand;
pub use signing::signed;
