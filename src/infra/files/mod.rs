//! Parses uploaded files, within limits on time and memory.

mod delimited;
mod encoding;
mod lane;
mod mask;
pub mod picture;
mod spreadsheet;
mod table;
mod workbook;

pub use delimited::Separator;
pub use encoding::Encoding;
pub use lane::SerialExecutor;
pub use spreadsheet::{Ambiguity, Format, Spreadsheet};
pub use table::{MAX_ROWS, Row, Table};
