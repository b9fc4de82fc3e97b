//! Types that exist only once parsed, and the clock.

mod clock;
mod column;
pub mod csv;
mod currency;
mod email;
mod id;
mod instant;
mod interval;
mod json;
pub mod metadata;
mod money;
mod month;
mod place;
mod schemas;
mod secret;
mod slug;
mod term;
pub mod text;
mod zone;

pub use clock::Clock;
pub(crate) use column::{text_column, text_enum};
pub use currency::Currency;
pub use email::Email;
pub use id::*;
pub use instant::{Instant, Span};
pub use interval::{Interval, IntervalUnit};
pub use json::Json;
pub use money::{Amount, Money};
pub use month::Month;
pub use place::{Mode, Region};
pub use secret::{SecretKey, hash_token, hmac_hex, random_token, same_secret};
pub use slug::Slug;
pub use term::Term;
pub use zone::Zone;
