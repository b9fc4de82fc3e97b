//! The setup file: one mode's currency, timezone, brand, templates and plans, to download from one workspace and apply
//! to another. It holds nothing that says where money or data goes, who is on the team, or how they sign in.

mod apply;
mod compare;
mod download;
mod file;
mod parse;
mod upload;

pub use apply::{Report, apply, apply_previewed, apply_to_new_workspace, copy_test_to_live, preview};
pub use compare::{Difference, Effect, FieldChange};
pub use download::{export, fingerprint, read};
pub use file::{Part, SetupFile};
pub use parse::{CheckedSetup, MAX_MB};
pub use upload::{keep, kept};
