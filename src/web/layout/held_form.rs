//! The page that gives back a form which could not be saved yet, so that it can be submitted again.

use actix_web::http::StatusCode;
use askama::Template;

use super::codes::label_for_code;
use super::dashboard::Shell;
use super::frame::Frame;
use crate::tenancy::workspaces::Workspace;
use crate::types::i18n::Phrase;
use crate::types::paths;
use crate::types::values::Mode;
use crate::web::browser::BrowserCaller;
use crate::web::fields::{FieldKind, FieldSpec};
use crate::web::forms::BASELINE_PREFIX;
use crate::web::http::errors;
use crate::web::http::response::{self, Response};

#[derive(Template)]
#[template(path = "dashboard/held_form.jinja")]
pub struct HeldForm<'a> {
    /// Its active workspace and mode are those that the form was opened in.
    page: Shell<'a>,
    obstacle: Obstacle<'a>,
}

pub enum Obstacle<'a> {
    /// Another tab has switched to this workspace and mode. `None` if that workspace could not be loaded.
    Switch(Option<(&'a Workspace, Mode)>),
    SingleSignOn,
    TwoFactor,
}

impl<'a> HeldForm<'a> {
    pub fn new(page: Shell<'a>, obstacle: Obstacle<'a>) -> Self {
        Self { page, obstacle }
    }

    pub fn has_input(&self) -> bool {
        self.inputs().next().is_some()
    }

    pub fn response(&self, status: StatusCode) -> Response {
        self.page.render_with_reauthentication(self).map_or_else(
            |error| {
                errors::with_status_of(response::text(errors::public_message(self.page.request().id, &error)), &error)
            },
            |page| page.with_status(status),
        )
    }

    fn posted(&self) -> impl Iterator<Item = (&str, &str, Option<FieldSpec>)> {
        let request = self.page.request();
        request.body.fields.0.iter().map(|(name, value)| (name.as_str(), value.as_str(), request.describe_field(name)))
    }

    /// What the user entered or, in an edit form, changed.
    fn inputs(&self) -> impl Iterator<Item = (FieldSpec, &str)> {
        let posted = &self.page.request().body.fields;
        let entered = self.posted().filter(|(name, value, _)| {
            !name.starts_with('_') && *value != posted.get(&format!("{BASELINE_PREFIX}{name}"))
        });
        entered.filter_map(|(_, value, field)| Some((field?, value)))
    }

    /// The fields to post again. One that the handler does not read is dropped, since it might be a secret.
    fn kept(&self) -> impl Iterator<Item = (&str, &str)> {
        let is_kept = |name: &str, field: &Option<FieldSpec>| {
            field.as_ref().map_or(name.starts_with('_'), |field| !is_secret(field))
        };
        self.posted().filter(move |(name, _, field)| is_kept(name, field)).map(|(name, value, _)| (name, value))
    }

    /// The list or page that the form belongs to.
    fn section(&self) -> &'static str {
        super::section_of(self.page.path())
    }

    /// The question that the form's button asked, if any.
    fn question(&self) -> &str {
        self.page.request().body.fields.get("_asked")
    }

    /// The form's action as a breadcrumb, such as `Team › Members › Remove`.
    fn destination(&self) -> Phrase {
        let label = |segment| match segment {
            "api-keys" => t!("API keys"),
            "cancel" => t!("verb" | "Cancel"),
            "checkout-sessions" => t!("Checkout links"),
            "duplicate" => t!("verb" | "Duplicate"),
            "void" => t!("verb" | "Void"),
            "recovery" => t!("After a restore"),
            "scim" => Phrase::verbatim("SCIM"),
            "sso" => t!("Single sign-on"),
            segment => label_for_code(segment),
        };
        // Only ids have an underscore.
        Phrase::joined(self.page.path().split('/').skip(2).filter(|segment| !segment.contains('_')).map(label), " › ")
    }
}

fn is_secret(field: &FieldSpec) -> bool {
    matches!(field.kind, FieldKind::Secret)
}
