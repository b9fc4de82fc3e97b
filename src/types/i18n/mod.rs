//! Translation of user-facing text. `docs/languages.md` has the rules for writing and translating it.
//!
//! Code writes messages in English, as a [`Phrase`]. A phrase is translated only when it is rendered, so a business
//! rule does not need to know who will read its error, email or audit entry.

#[macro_use]
mod macros;

mod catalogue;
mod current;
mod markup;
mod negotiate;
mod parts;
mod phrase;
mod pseudo;
mod stored;
mod tag;

pub use catalogue::translate_static;
pub use markup::Markup;
pub use parts::grouped;
pub use phrase::{AuditMessage, Message, Phrase, ToPhrase};
pub use tag::Language;
