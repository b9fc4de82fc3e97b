//! What a handler or a template can do for any caller with a browser.

use std::cell::RefMut;
use std::sync::Arc;

use actix_web::http::{StatusCode, header};
use askama::Template;

use super::forms::FormBuilder;
use super::http::errors;
use super::http::middleware::CONTENT_SECURITY_POLICY;
use super::http::request::Request;
use super::http::response::{self, Response};
use super::session::{Cookies, Session};
use crate::identity::sign_ins::{self, SignIn};
use crate::identity::{RequestContext, User, users};
use crate::infra::mail::Support;
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::i18n::{Language, Phrase};
use crate::types::paths;
use crate::types::values::Email;

pub trait BrowserCaller {
    fn request(&self) -> &Request;

    fn platform(&self) -> &Arc<Platform> {
        &self.request().platform
    }

    fn path(&self) -> &str {
        &self.request().path
    }

    fn is_post(&self) -> bool {
        !self.request().method.is_safe()
    }

    fn context(&self) -> Result<RequestContext> {
        self.request().context()
    }

    fn language(&self) -> Language {
        self.request().language.language()
    }

    fn cookies(&self) -> RefMut<'_, Cookies> {
        self.request().cookies.borrow_mut()
    }

    fn session(&self) -> RefMut<'_, Session> {
        RefMut::map(self.cookies(), |cookies| &mut cookies.session)
    }

    /// Looks up who is signed in, which also decides the language of the response.
    fn resume_sign_in(&self) -> Result<Option<(SignIn, User)>> {
        let language = &self.request().language;
        let token = self.session().sign_in.clone();
        let mut found = token.map(|token| sign_ins::resume(self.platform(), &token)).transpose().map(Option::flatten);
        if let Ok(Some((_, user))) = &mut found {
            users::record_browser_language(self.platform(), user, language.of_browser());
        }
        language.set_user(found.iter().flatten().next().map(|(_, user)| user));
        found
    }

    /// The address of a dashboard page in the active workspace and mode. Any other path is returned as it is.
    fn link(&self, path: impl AsRef<str>) -> String {
        match &*self.request().workspace.borrow() {
            Some(workspace) => paths::in_workspace(path.as_ref(), &workspace.slug, Some(workspace.mode)),
            None => path.as_ref().into(),
        }
    }

    fn form(&self, action: impl ToString) -> FormBuilder<'_> {
        FormBuilder::post(self.request(), action.to_string())
    }

    /// Why the form or filter on this page was just refused.
    fn refusal(&self) -> Option<&Error> {
        self.request().refusal.get()
    }

    fn render(&self, page: &impl Template) -> Result<Response> {
        if !self.request().language.is_reader_known() {
            // The user is loaded only for their language, so a failure is ignored.
            self.resume_sign_in().ok();
        }
        let html = response::html(self.language().render(page)?);
        Ok(match self.refusal() {
            Some(_) if self.request().body.error.is_some() => html.with_status(StatusCode::PAYLOAD_TOO_LARGE),
            Some(refusal) => errors::with_status_of(html, refusal),
            None => html,
        })
    }

    /// Renders a page with a form that may be answered by a redirect to another site, which `form-action` would block.
    fn render_allowing_external_redirect(&self, page: &impl Template) -> Result<Response> {
        let policy = format!("{CONTENT_SECURITY_POLICY} https: http:");
        Ok(self.render(page)?.insert_header((header::CONTENT_SECURITY_POLICY, policy)))
    }

    /// Renders a page with a form that reauthenticates, which may redirect to the server's identity provider.
    fn render_with_reauthentication(&self, page: &impl Template) -> Result<Response> {
        if self.provider_label().is_some() { self.render_allowing_external_redirect(page) } else { self.render(page) }
    }

    fn redirect(&self, to: impl AsRef<str>) -> Result<Response> {
        Ok(response::see_other(&self.link(to)))
    }

    /// Redirects to `to`, where `notice` is shown once.
    fn done(&self, notice: Phrase, to: impl AsRef<str>) -> Result<Response> {
        self.session().notice = Some(notice);
        self.redirect(to)
    }

    /// Shows a warning once, on the next page.
    fn warn(&self, warning: Phrase) {
        self.session().warning = Some(warning);
    }

    fn sends_mail(&self) -> bool {
        self.platform().config.smtp.is_some()
    }

    /// Picks the notice for a queued email: `if_sent`, or `if_saved` when there is no SMTP server.
    fn mailed(&self, if_sent: Phrase, if_saved: Phrase) -> Phrase {
        if self.sends_mail() {
            return if_sent;
        }
        let saved = if_saved.then(t!("No mail server is set up, so nothing is delivered."));
        let support = Support::new(&self.platform().config);
        if support.is_empty() { saved } else { saved.then(support.plain_text()) }
    }

    fn link_sent_notice(&self, email: &Email) -> Phrase {
        self.mailed(
            t!("The link is on its way to {email}.", email),
            t!("The link is in the server's outbox folder, addressed to {email}.", email),
        )
    }

    /// How to reach the operator, about the active workspace if there is one.
    fn support(&self) -> Support {
        Support::new(&self.platform().config).about(self.request().workspace.borrow().as_ref().map(|active| active.id))
    }

    /// The name of the server's identity provider, if one is configured.
    fn provider_label(&self) -> Option<&str> {
        self.platform().config.oidc.as_ref().map(|oidc| oidc.label.as_str())
    }
}

impl BrowserCaller for Request {
    fn request(&self) -> &Request {
        self
    }
}
