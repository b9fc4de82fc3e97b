//! Parts that several pages share.

pub mod history;
pub mod inputs;
pub mod picker;
