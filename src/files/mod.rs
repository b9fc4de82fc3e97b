//! Reading what people upload, within limits on time and memory. Nothing here knows a workspace.

mod delimited;
mod encoding;
pub mod picture;
mod table;
mod workbook;

pub use delimited::Separator;
pub use encoding::Encoding;
pub use spreadsheet::{Doubt, Format, Spreadsheet};
pub use table::{MOST_ROWS, Row, Table};
mod lane;
mod spreadsheet;
pub use lane::Lane;
