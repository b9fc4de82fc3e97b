//! The operator's work across workspaces: summaries, suspending a person, and paying out in batches.

pub mod batch;
pub mod batch_file;
pub mod people;
pub mod settle;
pub mod summary;
pub mod transfers;

/// Reports that a long operation has done one more item. The text says what is being counted.
pub type Progress<'a> = &'a dyn Fn(&'static str);
