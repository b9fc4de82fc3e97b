//! The layouts around a page's content, and the assets that they load.

pub mod accent;
pub mod assets;
mod avatar;
mod codes;
mod dashboard;
mod document;
mod error_page;
mod frame;
mod held_form;
mod issued;
mod navigation;
mod qr;

pub use avatar::{colour, initial};
pub use codes::{label_for_code, label_for_value};
pub use dashboard::{ModeForm, SearchQuery, Shell, SwitchForm};
pub use document::Document;
pub use error_page::ErrorPage;
pub use frame::{Frame, LanguageForm};
pub use held_form::{HeldForm, Obstacle};
pub use navigation::{after_switch, section_of};
pub use qr::Qr;
