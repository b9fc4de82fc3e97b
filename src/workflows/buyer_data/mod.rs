//! A buyer's personal data: finding it, and erasing it. `data_export::buyer` writes their copy of it.

mod delete;
mod erase;
mod obstacles;
mod records;
mod traces;

pub use delete::{delete_customer, has_money_history};
pub use erase::{erase, erase_rows};
pub use obstacles::Obstacle;
pub use records::{DataSubject, Records, customers_with_email};
pub use traces::remove_from_files;
