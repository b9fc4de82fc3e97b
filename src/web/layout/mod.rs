//! The frames around a page's content, and the assets that they load.

pub mod accent;
pub mod assets;
mod avatar;
mod dashboard;
mod document;
mod error_page;
mod navigation;
mod qr;

use std::fmt::Display;

use askama::Template;
pub use avatar::{colour, initial};
pub use dashboard::DashboardLayout;
pub use document::Document;
pub use error_page::ErrorPage;
pub use navigation::section_of;
pub use qr::Qr;

use super::http::{errors, request::Request};
use crate::error::Error;

#[derive(Template)]
#[template(path = "layouts/plain.jinja")]
pub struct PlainLayout<'a> {
    pub page: &'a Request,
    pub title: &'a str,
    pub content: &'a dyn Display,
}
