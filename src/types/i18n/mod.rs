//! What people read, in their language. `docs/languages.md` has the rules for writing and translating it.
//!
//! Code says things in English, as a [`Phrase`]. That is put into a language only as it is shown, so a verb need not know
//! who will read its refusal, its mail or its audit entry.

#[macro_use]
mod macros;

mod catalogue;
mod markup;
mod negotiate;
mod parts;
mod phrase;
mod pseudo;
mod reader;
mod tag;

pub use catalogue::wording;
pub use markup::Markup;
pub use parts::grouped;
pub use phrase::{AuditMessage, Message, Phrase, ToPhrase};
pub use tag::Language;
