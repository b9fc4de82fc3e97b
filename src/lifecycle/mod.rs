//! What touches everything that a workspace owns.

pub mod activation;
pub mod archive;
mod notices;
pub mod purge;
