//! Confirming who the user is before a sensitive action: in the form itself, at the identity provider, or by an emailed
//! code.

pub mod passkey;
pub mod provider;

use actix_web::http::StatusCode;
use askama::Template;

use super::auth::{Dashboard, SignedIn, SignedInCaller};
use super::browser::BrowserCaller;
use super::fields::{FieldKind, FieldSpec, Fields};
use super::forms::{BASELINE_PREFIX, FormBuilder, Secret, form};
use super::http::response::{self, Response};
use super::session::Purpose;
use crate::identity::{Credentials, Fallback, Reauthenticated, mailed_code};
use crate::tenancy::workspaces::Action;
use crate::types::error::{Error, Result};

/// A draft of a form is kept in a cookie, which holds about 4 KB.
const MAX_DRAFT_LENGTH: usize = 1500;

form! {
    /// The fields with which a form reauthenticates its sender.
    pub struct Proof {
        password: Secret = t!("Your password"),
        code: Secret = t!("Code"),
    }
}

#[derive(Template)]
#[template(path = "components/confirm_identity.jinja")]
pub struct Prompt<'a> {
    page: &'a SignedIn,
    form: &'a FormBuilder<'a>,
    password: FieldSpec,
    code: FieldSpec,
}

impl Proof {
    /// The controls that ask for it.
    pub fn prompt<'a>(page: &'a SignedIn, form: &'a FormBuilder<'a>) -> Prompt<'a> {
        Prompt { page, form, password: Self::password(), code: Self::code() }
    }

    /// Runs `act` once the user has reauthenticated. If that takes another step, they return to `form_page` with their
    /// input kept.
    pub fn confirm(
        &self,
        page: &SignedIn,
        form_page: &str,
        act: impl FnOnce(&Reauthenticated) -> Result<Response>,
    ) -> Result<Response> {
        confirm(
            page,
            &Credentials { password: ("password", &self.password), code: ("code", &self.code) },
            form_page,
            act,
        )
    }

    /// Like [`Self::confirm`], after checking that the member may do `action`.
    pub fn confirm_for(
        &self,
        page: &Dashboard,
        action: Action,
        form_page: &str,
        act: impl FnOnce(&Reauthenticated) -> Result<Response>,
    ) -> Result<Response> {
        page.scope.require(action)?;
        self.confirm(page.person(), form_page, act)
    }
}

impl Prompt<'_> {
    /// Asks for the password under another name, for a form that has a `password` of its own.
    pub fn with_password(self, password: FieldSpec) -> Self {
        Self { password, ..self }
    }

    /// Asks for the code under another name, for a form that has a `code` of its own.
    pub fn with_code(self, code: FieldSpec) -> Self {
        Self { code, ..self }
    }

    fn uses_password(&self) -> bool {
        self.page.user().uses_password(self.page.platform())
    }

    fn confirms_at_provider(&self) -> bool {
        Fallback::of(self.page.platform(), self.page.user()) == Some(Fallback::IdentityProvider)
    }

    fn awaits_mailed_code(&self) -> bool {
        mailed_code::is_pending(self.page.platform(), self.page.user(), self.page.sign_in())
    }
}

impl askama::filters::HtmlSafe for Prompt<'_> {}

/// The user's confirmation, if they gave one within the last few minutes.
pub fn recent(page: &SignedIn) -> Option<Reauthenticated> {
    Reauthenticated::if_recent(page.platform(), page.user(), page.sign_in())
}

/// [`Proof::confirm`], for a form that gives the password or the code another name.
pub fn confirm(
    page: &SignedIn,
    credentials: &Credentials,
    form_page: &str,
    act: impl FnOnce(&Reauthenticated) -> Result<Response>,
) -> Result<Response> {
    let context = page.context()?;
    let user = page.user();
    if let Some(answer) = passkey::answer(page.request()) {
        // The passkey button only reauthenticates. The 204 leaves the page as it is, for the user to submit the form.
        Reauthenticated::remember_passkey(&context, user, page.sign_in(), &answer)?;
        return Ok(response::html(String::new()).with_status(StatusCode::NO_CONTENT));
    }
    if let Some(confirmed) = Reauthenticated::from_credentials(&context, user, page.sign_in(), credentials)? {
        return act(&confirmed);
    }
    match Fallback::of(page.platform(), user) {
        Some(Fallback::IdentityProvider) => {
            let purpose = Purpose::Confirm { user: user.id, back_to: page.link(form_page), draft: draft(page)? };
            provider::redirect(page.request(), purpose, true)
        }
        Some(Fallback::MailedCode) => {
            let draft = draft(page)?;
            mailed_code::send(&context, user, page.sign_in())?;
            page.session().draft = Some(draft);
            let email = &user.email;
            let notice = page.mailed(
                t!("Nothing is saved yet. A code to enter below is on its way to {email}.", email),
                t!("Nothing is saved yet. A code to enter below is in the server's outbox folder, addressed to {email}.", email),
            );
            page.done(notice, form_page)
        }
        None if user.uses_password(page.platform()) => {
            Err(Error::invalid(credentials.password.0, t!("Confirm that it is you with your password.")))
        }
        None => Err(Error::invalid(credentials.code.0, t!("Confirm that it is you with a code."))),
    }
}

/// The form's action, and its input without any secret.
fn draft(page: &SignedIn) -> Result<(String, Fields)> {
    let request = page.request();
    let input = request.body.fields.filter(|name| {
        let field = request.describe_field(name.trim_start_matches(BASELINE_PREFIX));
        field.is_some_and(|field| !matches!(field.kind, FieldKind::Secret))
    });
    if serde_json::to_string(&input)?.len() > MAX_DRAFT_LENGTH {
        return Err(Error::invalid("", t!("One of the fields in this form is too long.")));
    }
    Ok((page.path().into(), input))
}
