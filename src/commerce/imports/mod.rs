//! Importing customers. The file is kept as it came and read again whenever its plan changes. Confirming turns it into
//! batches, which a job adds one at a time, each in the transaction that deletes it.

mod adding;
mod columns;
mod judging;
mod preparing;
mod preview;
mod rows;
mod stored;

pub use adding::{add_batch, confirm, forget};
pub use columns::Field;
pub use preparing::{MOST_MB, discard, faulty_rows, revise, upload};
pub use preview::{Plan, Question};
pub use rows::Zeros;
pub use stored::{Import, KEPT_FOR, State, list};
