use std::{fmt::Display, ops::Deref, rc::Rc};

use actix_web::http::StatusCode;

use crate::identity::sign_ins::{self, SignIn};
use crate::identity::{User, browser_tokens, users};
use crate::infra::mail::Support;
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::values::constant_time_eq;
use crate::web::http::body::BodyError;
use crate::web::http::form::{Form, FormContext};
use crate::web::http::reply::Reply;
use crate::web::http::request::Request;
use crate::web::http::router::Caller;
use crate::web::layout::{ErrorPage, PlainLayout};

/// Anyone with a browser. On a POST, the form has passed the CSRF check.
pub struct Visitor(pub(super) Rc<Request>);

impl Caller for Visitor {
    fn admit(request: &Rc<Request>) -> Result<Self, Reply> {
        let visitor = Self(Rc::clone(request));
        match visitor.refusal() {
            Some(page) => Err(page.reply(|title, content| visitor.render(title, content))),
            None => Ok(visitor),
        }
    }

    fn explain(&self, error: &Error) -> Reply {
        ErrorPage::of(self, error).reply(|title, content| self.render(title, content))
    }
}

impl Visitor {
    /// The error page for a request that is too large, malformed or forged.
    pub(super) fn refusal(&self) -> Option<ErrorPage<'static>> {
        let (status, title, message) = if let Err(error) = self.body {
            match error {
                BodyError::TooLarge => (
                    StatusCode::PAYLOAD_TOO_LARGE,
                    t!("That is too much to send"),
                    self.limit().then(t!("Nothing was saved. Go back, and send less.")),
                ),
                BodyError::NotAllowed => (
                    StatusCode::PAYLOAD_TOO_LARGE,
                    t!("Nothing was saved"),
                    t!("To upload this file, sign in as someone whose role allows it."),
                ),
                BodyError::TimedOut => (
                    StatusCode::REQUEST_TIMEOUT,
                    t!("Nothing was saved"),
                    t!("The form did not arrive in time. Check your connection, go back, and send it again."),
                ),
                BodyError::Busy => (
                    StatusCode::SERVICE_UNAVAILABLE,
                    t!("Temporarily unavailable"),
                    t!("Other files are being read just now. Nothing was saved. Try again in a moment."),
                ),
            }
        } else if self.target.contains("%00") {
            (
                StatusCode::BAD_REQUEST,
                t!("That address is not valid"),
                t!("It has a character in it that no address of ours has."),
            )
        } else if self.is_post() && !self.is_from_our_page() {
            let advice =
                t!("It has expired, or came from another site. Nothing was saved. Reload the page and try again.");
            (StatusCode::FORBIDDEN, t!("That form cannot be accepted"), advice)
        } else {
            return None;
        };
        Some(ErrorPage::new(status, title, message))
    }

    fn is_from_our_page(&self) -> bool {
        let is_our_origin = |origin: &str| {
            origin == self.platform.config.url("")
                || origin.split_once("://").map(|(_, host)| host) == self.header("host")
                // A proxy's `Referrer-Policy: no-referrer` makes the browser send `Origin: null`, but `Sec-Fetch-Site`
                // is still sent.
                || (origin == "null" && self.header("sec-fetch-site") == Some("same-origin"))
        };
        let expected = &self.jar.borrow().session.csrf;
        !expected.is_empty()
            && constant_time_eq(expected, self.posted.get("_csrf").split('.').next().unwrap_or_default())
            && self.header("origin").is_none_or(is_our_origin)
    }

    /// Refuses a form that was rendered while another user was signed in to this browser.
    pub fn require_own_form(&self, user: &User) -> Result<(), Reply> {
        match self.posted.get("_csrf").split_once('.') {
            Some((_, drawn_for)) if self.is_post() && drawn_for != user.id.without_prefix() => {
                let message = t!(
                    "That form was opened by someone else, and you are signed in as {email}. Open the page again.",
                    email = user.email
                );
                let page = ErrorPage::new(StatusCode::FORBIDDEN, t!("Nothing was saved"), message);
                Err(page.reply(|title, content| self.render(title, content)))
            }
            _ => Ok(()),
        }
    }

    pub fn sign_in(&self) -> Result<Option<(SignIn, User)>> {
        let token = self.jar.borrow().session.sign_in.clone();
        let mut found = token.map(|token| sign_ins::resume(&self.platform, &token)).transpose().map(Option::flatten);
        if let Ok(Some((_, user))) = &mut found {
            users::record_browser_language(&self.platform, user, self.reader.offered());
        }
        self.reader.know_as(found.iter().flatten().next().map(|(_, user)| user));
        found
    }

    /// Stores a new sign-in in the session, and redirects to the page that the user first asked for.
    pub fn enter(&self, token: String) -> Result<Reply> {
        let mut jar = self.jar.borrow_mut();
        jar.forget_private();
        if let Some(earlier) = jar.session.sign_in.replace(token.clone()).filter(|earlier| *earlier != token) {
            sign_ins::end(&self.platform, &earlier)?;
        }
        if sign_ins::awaiting_code(&self.platform, &token)?.is_some() {
            return Ok(Reply::see_other("/signin/code"));
        }
        if let Some((_, user)) = sign_ins::resume(&self.platform, &token)? {
            jar.add_mark(&browser_tokens::token_for(&self.platform, user.id)?);
        }
        jar.session.has_signed_out = false;
        jar.session.invitation = None;
        Ok(Reply::see_other(&jar.take_return_path()))
    }

    /// Removes the sign-in and all private data from the session. Returns the sign-in's token.
    pub fn leave(&self) -> Option<String> {
        let mut jar = self.jar.borrow_mut();
        jar.forget_private();
        jar.session.has_signed_out = true;
        jar.session.sign_in.take()
    }

    pub fn send_to_sign_in(&self) -> Reply {
        if self.is_post() && self.context().and_then(|context| context.is_repeat()).unwrap_or_default() {
            self.jar.borrow_mut().session.notice = Some(t!("That is done, and you are signed out."));
        } else if self.is_post() {
            self.jar.borrow_mut().session.warning =
                Some(t!("You had been signed out, so nothing was saved. Sign in and try again."));
        } else if self.header("x-requested-with").is_none() {
            // A script's request is not a page to return to after signing in.
            self.jar.borrow_mut().return_to(&self.target);
        }
        Reply::see_other("/signin")
    }

    pub fn render(&self, title: Phrase, content: &dyn Display) -> Result<Reply> {
        if !self.reader.is_known() {
            // The user is loaded only for their language, so a failure is ignored.
            self.sign_in().ok();
        }
        Ok(Reply::html(self.draw(&PlainLayout { page: self, title, content })?))
    }

    pub fn support(&self) -> Support {
        Support::new(&self.platform.config)
    }

    pub fn form(&self, action: impl ToString) -> Form<'_> {
        Form::post(self, action.to_string(), FormContext::default())
    }
}

impl Deref for Visitor {
    type Target = Request;

    fn deref(&self) -> &Request {
        &self.0
    }
}
