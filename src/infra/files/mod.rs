//! Parses uploaded files, within limits on time and memory.

mod delimited;
mod encoding;
mod number_format;
pub mod picture;
mod serial_executor;
mod spreadsheet;
mod table;
mod workbook;

pub use delimited::Separator;
pub use encoding::Encoding;
pub use serial_executor::SerialExecutor;
pub use spreadsheet::{Ambiguity, Format, Spreadsheet};
pub use table::{MAX_ROWS, Row, Table};
