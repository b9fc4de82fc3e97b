//! What touches everything that a workspace owns.

pub mod archive;
mod notices;
pub mod purge;
