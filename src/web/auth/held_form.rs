//! A page that returns a submitted form which could not be saved yet, so that it can be submitted again.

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
    pub form_mode: Mode,
    pub obstacle: Obstacle<'a>,
}

pub enum Obstacle<'a> {
    /// Another tab has switched to this workspace and mode.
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

/// Whether the user must type this field again. A secret field that was left blank is not asked for.
fn is_secret(name: &str, value: &str) -> bool {
    !value.is_empty() && fields::is_secret(name)
}
