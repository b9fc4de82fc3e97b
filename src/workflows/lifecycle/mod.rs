//! What touches everything that a workspace owns.

pub mod activation;
pub mod approving;
pub mod archive;
pub mod backup_restore;
pub mod clean_up;
pub mod clock_leaps;
pub mod customers;
pub mod deletion;
pub mod departure;
pub mod handover;
pub mod moving;
pub mod new_terms;
mod notices;
pub mod opening_books;
pub mod personal_data;
pub mod purge;
pub mod rescue;
pub mod setbacks;
pub mod suspension;
pub mod upgrade;
