//! Customer imports. The uploaded file is stored, and parsed again whenever its [`Plan`] (how to read it) changes.
//! Confirming splits it into batches, which a job inserts one at a time, each in the transaction that deletes the
//! batch.

mod columns;
mod insert;
mod prepare;
mod preview;
mod rows;
mod stored;
mod validate;

pub use columns::Field;
pub use insert::{add_batch, confirm, delete_expired};
pub use prepare::{MAX_MB, discard, faulty_rows, revise, upload};
pub use preview::{Plan, Question};
pub use rows::LostZeros;
pub use stored::{Import, RETENTION, State, list};
