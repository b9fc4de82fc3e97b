//! Forms: their types, the extractors that read them, and the builders with which templates render them.

mod builder;
mod control;
mod edit;
mod extract;
mod long_menus;
mod values;

pub use builder::FormBuilder;
pub use edit::{BASELINE_PREFIX, Edit};
pub use extract::{Form, FormType};
pub(in crate::web) use extract::{form, parsed};
pub use values::{Checkbox, Checkboxes, FormValue, Reference, Secret, Selected};
