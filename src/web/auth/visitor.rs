use std::rc::Rc;

use actix_web::http::StatusCode;

use crate::identity::User;
use crate::types::error::{Error, Result};
use crate::types::values::constant_time_eq;
use crate::web::browser::BrowserCaller;
use crate::web::http::adapter::Caller;
use crate::web::http::body::BodyError;
use crate::web::http::request::Request;
use crate::web::http::response::Response;
use crate::web::layout::ErrorPage;

/// Anyone with a browser. On a POST, the form has passed the CSRF check.
pub struct Visitor(pub(super) Rc<Request>);

impl Caller for Visitor {
    fn authenticate(request: &Rc<Request>) -> Result<Self, Box<Response>> {
        bad_request_page(request).map_or_else(|| Ok(Self(Rc::clone(request))), |page| Err(page.plain_response().into()))
    }

    fn error_response(&self, error: &Error) -> Response {
        ErrorPage::of(&self.0, error).plain_response()
    }
}

impl BrowserCaller for Visitor {
    fn request(&self) -> &Request {
        &self.0
    }
}

/// The error page for a request that is too large, malformed or forged.
pub(super) fn bad_request_page(request: &Request) -> Option<ErrorPage<'_>> {
    // If the other fields of an upload could be read, the form comes back with the error beside its file.
    let (status, title, message) = match request.body.error.as_ref().filter(|_| request.body.fields.0.is_empty()) {
        Some(BodyError::TooLarge(limit)) => (
            StatusCode::PAYLOAD_TOO_LARGE,
            t!("That is too much to send"),
            limit.clone().then(t!("Nothing was saved. Go back, and send less.")),
        ),
        Some(BodyError::NotAllowed) => (
            StatusCode::PAYLOAD_TOO_LARGE,
            t!("Nothing was saved"),
            t!("To upload this file, sign in as someone whose role allows it."),
        ),
        Some(BodyError::TimedOut) => (
            StatusCode::REQUEST_TIMEOUT,
            t!("Nothing was saved"),
            t!("The form did not arrive in time. Check your connection, go back, and send it again."),
        ),
        Some(BodyError::Busy) => (
            StatusCode::SERVICE_UNAVAILABLE,
            t!("Temporarily unavailable"),
            t!("Other files are being read right now. Nothing was saved. Try again in a moment."),
        ),
        None if request.target.contains("%00") => {
            (StatusCode::BAD_REQUEST, t!("That URL is not valid"), t!("It contains a character that is not allowed."))
        }
        None if request.is_post() && !is_from_our_page(request) => (
            StatusCode::FORBIDDEN,
            t!("That form cannot be accepted"),
            t!("It has expired, or came from another site. Nothing was saved. Reload the page and try again."),
        ),
        None => return None,
    };
    Some(ErrorPage::new(request, status, title, message))
}

fn is_from_our_page(request: &Request) -> bool {
    let is_our_origin = |origin: &str| {
        origin == request.platform.config.url("")
            || origin.split_once("://").map(|(_, host)| host) == request.header("host")
            // A proxy's `Referrer-Policy: no-referrer` makes the browser send `Origin: null`, but `Sec-Fetch-Site` is
            // still sent.
            || (origin == "null" && request.header("sec-fetch-site") == Some("same-origin"))
    };
    let expected = &request.session().csrf;
    let posted = request.body.fields.get("_csrf").split('.').next().unwrap_or_default();
    !expected.is_empty() && constant_time_eq(expected, posted) && request.header("origin").is_none_or(is_our_origin)
}

/// Refuses a form that was rendered while another user was signed in to this browser.
pub fn require_own_form(request: &Request, user: &User) -> Result<(), Box<Response>> {
    match request.body.fields.get("_csrf").split_once('.') {
        Some((_, rendered_for)) if request.is_post() && rendered_for != user.id.without_prefix() => {
            let message = t!(
                "That form was opened by someone else, and you are signed in as {email}. Open the page again.",
                email = user.email
            );
            Err(ErrorPage::new(request, StatusCode::FORBIDDEN, t!("Nothing was saved"), message)
                .plain_response()
                .into())
        }
        _ => Ok(()),
    }
}
