use std::fmt::Display;

use actix_web::http::StatusCode;
use askama::Template;

use crate::infra::mail::Support;
use crate::tenancy::workspaces::Workspace;
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::web::http::errors;
use crate::web::http::reply::Reply;
use crate::web::http::request::Request;

#[derive(Template)]
#[template(path = "error.jinja")]
pub struct ErrorPage<'a> {
    status: StatusCode,
    title: Phrase,
    message: Phrase,
    error: Option<&'a Error>,
    /// For a 404, the workspace that was looked in.
    searched: Option<&'a Workspace>,
    is_for_buyer: bool,
    support: Support,
}

impl<'a> ErrorPage<'a> {
    pub fn new(status: StatusCode, title: Phrase, message: Phrase) -> Self {
        Self { status, title, message, error: None, searched: None, is_for_buyer: false, support: Support::default() }
    }

    pub fn of(request: &Request, error: &'a Error) -> Self {
        let (status, title) = errors::status_and_title(error);
        // Show the operator's contact for a server error, and for a failed sign-in at the identity provider.
        let needs_operator = status.is_server_error() || request.path == "/callback";
        let support = if needs_operator { Support::new(&request.platform.config) } else { Support::default() };
        Self { error: Some(error), support, ..Self::new(status, title, errors::public_message(request.id, error)) }
    }

    /// Names the active workspace on a 404 page, and in the support contact.
    pub fn in_workspace(self, active: Option<&'a Workspace>) -> Self {
        let searched = active.filter(|_| self.status == StatusCode::NOT_FOUND);
        Self { searched, support: self.support.about(active.map(|workspace| workspace.id)), ..self }
    }

    /// Omits the link to the dashboard, which a buyer does not have.
    pub fn for_buyer(self) -> Self {
        Self { is_for_buyer: true, ..self }
    }

    /// Renders the page inside the layout that `with_layout` adds. If that fails, the message is sent as plain text.
    pub fn reply(&self, with_layout: impl FnOnce(Phrase, &dyn Display) -> Result<Reply>) -> Reply {
        let reply = with_layout(self.title.clone(), self)
            .unwrap_or_else(|_| Reply::new("text/plain; charset=utf-8", self.message.to_string()));
        match self.error {
            Some(error) => errors::with_status_of(reply, error),
            None => reply.with_status(self.status),
        }
    }

    fn code(&self) -> Option<&'static str> {
        errors::code_of(self.error?)
    }
}
