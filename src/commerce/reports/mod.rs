//! Reports across a workspace's objects: totals, search and exports.

pub mod audit_log;
pub mod exports;
pub mod flows;
pub mod search;
mod settlement;
pub mod statement;
pub mod tax;
pub mod team;
pub mod verify;
pub mod volume;
