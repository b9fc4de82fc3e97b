//! Customer imports. The uploaded file is stored, and its rows are judged whenever its [`Plan`] (how to read it) changes.
//! The verdicts are stored too: the new customers in batches, which a job inserts once the import is confirmed, and the
//! faulty rows with their reasons.

mod cells;
mod columns;
mod faulty_file;
mod headings;
mod insert;
mod mentions;
mod prepare;
mod preview;
mod rows;
mod stored;
mod validate;
mod verdicts;

pub use cells::{is_formula_error, is_scientific};
pub use faulty_file::faulty_rows;
pub use headings::Field;
pub use insert::{add_batches, confirm, delete_expired};
pub use mentions::{mentioning, rows_of};
pub use prepare::{MAX_KEPT, MAX_MB, discard, judge_stored, revise, upload};
pub use preview::{Plan, Question};
pub use rows::LostZeros;
pub use stored::{Import, RETENTION, State, list};
