use actix_web::ResponseError;
use actix_web::http::StatusCode;
use askama::Template;

use super::dashboard::Shell;
use super::frame::Frame;
use crate::infra::mail::Support;
use crate::tenancy::workspaces::Workspace;
use crate::types::error::{ConflictCode, Error};
use crate::types::i18n::Phrase;
use crate::types::paths;
use crate::web::browser::BrowserCaller;
use crate::web::http::errors;
use crate::web::http::request::Request;
use crate::web::http::response::{self, Response};

#[derive(Template)]
#[template(path = "components/error.jinja")]
pub struct ErrorPage<'a> {
    page: &'a Request,
    status: StatusCode,
    title: Phrase,
    message: Phrase,
    error: Option<&'a Error>,
    /// For a 404, the workspace that was looked in.
    searched: Option<&'a Workspace>,
    is_for_buyer: bool,
    /// For a buyer, the name of the business whose link they opened.
    business: Option<String>,
}

#[derive(Template)]
#[template(path = "error.jinja")]
struct InPlainLayout<'a> {
    page: &'a Request,
    error: &'a ErrorPage<'a>,
}

#[derive(Template)]
#[template(path = "dashboard/error.jinja")]
struct InDashboard<'a> {
    page: Shell<'a>,
    error: &'a ErrorPage<'a>,
}

impl<'a> ErrorPage<'a> {
    pub fn new(page: &'a Request, status: StatusCode, title: Phrase, message: Phrase) -> Self {
        Self { page, status, title, message, error: None, searched: None, is_for_buyer: false, business: None }
    }

    pub fn of(page: &'a Request, error: &'a Error) -> Self {
        let title = match error {
            Error::NotFound => t!("Not found"),
            Error::Gone(_) => t!("This link no longer works"),
            Error::Forbidden(_) => t!("You cannot do that"),
            Error::Rejected { .. } | Error::Invalid(_) => t!("That was not accepted"),
            Error::Unsupported(_) => t!("Not supported"),
            Error::Conflict { .. } => t!("That cannot be done now"),
            Error::Throttled { .. } => t!("Too many attempts"),
            Error::Unavailable(_) | Error::Database(_) => t!("Temporarily unavailable"),
            Error::Internal(_) => t!("Something went wrong"),
        };
        Self {
            error: Some(error),
            ..Self::new(page, error.status_code(), title, errors::public_message(page.id, error))
        }
    }

    /// Omits the link to the dashboard, which a buyer does not have.
    pub fn for_buyer(self, business: Option<String>) -> Self {
        Self { is_for_buyer: true, business, ..self }
    }

    pub fn plain_response(&self) -> Response {
        self.response(&InPlainLayout { page: self.page, error: self })
    }

    pub fn dashboard_response(self, shell: Shell<'a>) -> Response {
        let is_not_found = matches!(self.error, Some(Error::NotFound));
        let error =
            &Self { searched: shell.active.map(|(active, _)| active.workspace()).filter(|_| is_not_found), ..self };
        error.response(&InDashboard { page: shell, error })
    }

    /// If the page cannot be rendered, the message is sent as plain text.
    fn response(&self, page: &impl Template) -> Response {
        let response = self.page.render(page).unwrap_or_else(|_| response::text(&self.message));
        match self.error {
            Some(error) => errors::with_status_of(response, error),
            None => response.with_status(self.status),
        }
    }

    /// For an emailed link that no longer works, the page on which to ask for a new one.
    fn new_link_page(&self) -> Option<(Phrase, &'static str)> {
        let is_under =
            |pattern: &str| pattern.split_once('{').is_some_and(|(start, _)| self.page.path.starts_with(start));
        match self.error? {
            Error::Gone(_) if is_under(paths::RESET_LINK) => Some((t!("Get a new link"), paths::RESET)),
            Error::Gone(_) if is_under(paths::VERIFY_LINK) => Some((t!("Get a new link"), paths::ACCOUNT)),
            _ => None,
        }
    }

    fn code(&self) -> Option<ConflictCode> {
        self.error?.conflict_code()
    }

    /// The operator's contact, for a server error and for a failed sign-in at the identity provider.
    fn support(&self) -> Support {
        let needs_operator =
            self.error.is_some() && (self.status.is_server_error() || self.page.path == paths::PROVIDER_CALLBACK);
        if needs_operator { self.page.support() } else { Support::default() }
    }
}
