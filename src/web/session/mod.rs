//! What a browser keeps between requests: the session, the active workspace and mode, and the language.

mod cookies;
mod language;
mod sign_in_cookies;
mod state;

pub use cookies::{Cookies, drop_foreign_cookies, is_own_path, session_middleware};
pub use language::LanguagePreference;
pub use state::{PendingAuth, Purpose, Session};
