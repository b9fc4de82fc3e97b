use crate::identity::{User, browser_tokens, passkeys, sign_in, sign_ins};
use crate::types::values::Email;
use crate::web::auth::{reload_active_workspace, require_own_form};
use crate::web::prelude::*;
use crate::web::reauthentication::passkey;

form! {
    /// The query of the sign-in and sign-up pages: where to go afterwards, and an address to fill in.
    pub struct EntryQuery {
        next: String = t!("Next"),
        email: String = t!("Email address"),
    }
}

#[derive(Template)]
#[template(path = "account/sign_in.jinja")]
struct SignInPage<'a> {
    email: &'a str,
    page: &'a Visitor,
}

impl SignInPage<'_> {
    /// The address with which this browser began to sign up. It is shown only after a refused password, since the
    /// address may already have an account.
    fn signing_up(&self) -> Option<Email> {
        self.page.session().signing_up.clone().filter(|_| self.page.is_post())
    }
}

pub fn home(page: &Visitor) -> Result<Response> {
    let Some((_, user)) = page.resume_sign_in()? else { return page.redirect(paths::SIGN_IN) };
    reload_active_workspace(page.request(), &user);
    page.redirect(paths::OVERVIEW)
}

pub fn show(page: &Visitor, query: Query<EntryQuery>) -> Result<Response> {
    show_unless_signed_in(page, &query, || page.render(&SignInPage { page, email: &query.email }))
}

form! {
    pub struct SignInForm {
        email: String = t!("Email address"),
        password: Secret = t!("Password"),
    }
}

/// Signs in with an email address and a password.
pub fn create(page: &Visitor, form: Form<SignInForm>) -> Result<Response> {
    super::session::start(page, sign_in::with_password(&page.context()?, &form.email, &form.password)?)
}

pub fn with_passkey(page: &Visitor) -> Result<Response> {
    let answer =
        passkey::answer(page.request()).ok_or_else(|| Error::invalid("_passkey", t!("No passkey was received.")))?;
    super::session::start(page, passkeys::sign_in(&page.context()?, &answer)?)
}

#[derive(Template)]
#[template(path = "account/code.jinja")]
struct CodePage<'a> {
    page: &'a Visitor,
    user: User,
}

pub fn second_factor_form(page: &Visitor) -> Result<Response> {
    match sign_ins::awaiting_code(page.platform(), &session_token(page))? {
        Some(user) => page.render(&CodePage { page, user }),
        None => page.redirect(paths::SIGN_IN),
    }
}

form! {
    pub struct CodeForm {
        code: Secret = t!("Code"),
    }
}

pub fn submit_second_factor(page: &Visitor, form: Form<CodeForm>) -> Result<Response> {
    // Another tab may already have completed the sign-in.
    if page.resume_sign_in()?.is_none() {
        sign_in::complete(&page.context()?, &session_token(page), &form.code, passkey::answer(page.request()))?;
    }
    super::session::start(page, session_token(page))
}

fn session_token(page: &Visitor) -> String {
    page.session().sign_in.clone().unwrap_or_default()
}

form! {
    pub struct SignOutForm {
        next: String = t!("Next"),
    }
}

pub fn sign_out(page: &Visitor, form: Form<SignOutForm>) -> Result<Response> {
    if let Some((_, user)) = page.resume_sign_in()? {
        if let Err(response) = require_own_form(page.request(), &user) {
            return Ok(*response);
        }
        // Remember this browser as one that the user has signed in from, in case it is not marked yet.
        page.cookies().add_browser_token(&browser_tokens::token_for(page.platform(), user.id)?);
    }
    super::session::clear(page).map(|token| sign_ins::end(page.platform(), &token)).transpose()?;
    page.cookies().return_to(&form.next);
    page.done(t!("You are signed out."), paths::SIGN_IN)
}

/// Shows the page, or redirects a user who is already signed in. A refused form is always shown again.
pub fn show_unless_signed_in(
    page: &Visitor,
    query: &EntryQuery,
    show: impl FnOnce() -> Result<Response>,
) -> Result<Response> {
    page.cookies().return_to(&query.next);
    let signed_in = if page.is_post() { None } else { page.resume_sign_in()? };
    let Some((_, user)) = signed_in else { return show() };
    reload_active_workspace(page.request(), &user);
    let next = page.cookies().take_return_path();
    page.redirect(next)
}
