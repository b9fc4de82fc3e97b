//! Reading what people upload, within limits on time and memory. Nothing here knows a workspace.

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
pub use lane::Lane;
pub use spreadsheet::{Doubt, Format, Spreadsheet};
pub use table::{MOST_ROWS, Row, Table};
