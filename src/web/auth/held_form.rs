//! A form that could not act yet, given back as a page from which it can be sent again.

use askama::Template;

use super::held_input;
use crate::tenancy::workspaces::Workspace;
use crate::types::values::Mode;
use crate::web::http::fields;
use crate::web::http::request::Request;

#[derive(Template)]
#[template(path = "dashboard/components/held_form.jinja")]
pub struct HeldForm<'a> {
    pub page: &'a Request,
    pub drawn_for: &'a Workspace,
    pub drawn_mode: Mode,
    pub obstacle: Obstacle<'a>,
}

pub enum Obstacle<'a> {
    /// Another tab has switched to that workspace and mode.
    Switch(Option<(&'a Workspace, Mode)>),
    SingleSignOn,
}

impl HeldForm<'_> {
    pub fn has_input(&self) -> bool {
        self.page.posted.0.iter().any(|(name, value)| is_input(name, value))
    }

    fn kept(&self) -> impl Iterator<Item = &(String, String)> {
        self.page.posted.0.iter().filter(|(name, value)| !is_secret(name, value))
    }

    fn to_retype(&self) -> impl Iterator<Item = &String> {
        self.page.posted.0.iter().filter(|(name, value)| is_secret(name, value)).map(|(name, _)| name)
    }
}

fn is_input(name: &str, value: &str) -> bool {
    !name.starts_with('_') && !value.is_empty()
}

/// A field that was left blank, as a password is beside a passkey, is not asked for again.
fn is_secret(name: &str, value: &str) -> bool {
    !value.is_empty() && fields::is_secret(name)
}
