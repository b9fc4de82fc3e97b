//! A buyer's personal data: finding it, and erasing it. `data_export::buyer` writes their copy of it.

mod delete;
mod erase;
mod leftovers;
mod obstacles;
mod records;
mod related;

pub use delete::{delete_customer, has_money_history};
pub use erase::{erase, erase_rows};
pub use leftovers::remove_from_files;
pub use obstacles::Obstacle;
pub use records::{DataSubject, Records};
pub use related::{customers_with_email, guests_with_other_emails};
