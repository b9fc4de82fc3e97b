//! Operations that touch everything that a workspace owns, such as archiving, moving and purging.

pub mod activation;
pub mod approval_decisions;
pub mod archive;
pub mod backup_restore;
pub mod clean_up;
pub mod clock_leaps;

pub mod deletion;
pub mod departure;
pub mod failed_jobs;
pub mod handover;
pub mod join;
mod notices;

pub mod owner_recovery;
pub mod personal_data;
pub mod purge;
pub mod region_move;
pub mod restore_tasks;
pub mod suspension;
