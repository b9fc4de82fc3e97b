//! The overview, search, the checklist for going live, and links into a workspace.

pub mod activation;
pub mod deep_link;
pub mod overview;
pub mod search;
