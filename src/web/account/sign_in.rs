use crate::identity::{User, browser_tokens, passkeys, sign_in, sign_ins};
use crate::types::values::Email;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "account/sign_in.jinja")]
struct SignInPage<'a> {
    page: &'a Visitor,
}

impl SignInPage<'_> {
    /// The address with which this browser began to sign up. It is shown only after a refused password, since the
    /// address may already have an account.
    fn signing_up(&self) -> Option<Email> {
        self.page.jar.borrow().session.signing_up.clone().filter(|_| self.page.is_post())
    }
}

pub fn home(page: &Visitor) -> Result<Reply> {
    Ok(Reply::see_other(if page.sign_in()?.is_some() { "/dashboard" } else { "/signin" }))
}

pub fn show(page: &Visitor) -> Result<Reply> {
    show_unless_signed_in(page, || page.render(t!("Sign in"), &SignInPage { page }))
}

/// Signs in with an email address and a password.
pub fn create(page: &Visitor) -> Result<Reply> {
    page.enter(sign_in::with_password(&page.context()?, page.posted.get("email"), page.posted.get("password"))?)
}

pub fn with_passkey(page: &Visitor) -> Result<Reply> {
    let answer = page.passkey_answer().ok_or_else(|| Error::invalid("_passkey", t!("No passkey was given.")))?;
    page.enter(passkeys::sign_in(&page.context()?, &answer)?)
}

#[derive(Template)]
#[template(path = "account/code.jinja")]
struct CodePage<'a> {
    page: &'a Visitor,
    user: User,
}

pub fn second_factor_form(page: &Visitor) -> Result<Reply> {
    match sign_ins::awaiting_code(&page.platform, &session_token(page))? {
        Some(user) => page.render(t!("Your second factor"), &CodePage { page, user }),
        None => Ok(Reply::see_other("/signin")),
    }
}

pub fn submit_second_factor(page: &Visitor) -> Result<Reply> {
    // Another tab may already have completed the sign-in.
    if page.sign_in()?.is_none() {
        sign_in::complete(&page.context()?, &session_token(page), page.posted.get("code"), page.passkey_answer())?;
    }
    page.enter(session_token(page))
}

fn session_token(page: &Visitor) -> String {
    page.jar.borrow().session.sign_in.clone().unwrap_or_default()
}

pub fn sign_out(page: &Visitor) -> Result<Reply> {
    if let Some((_, user)) = page.sign_in()? {
        if let Err(response) = page.require_own_form(&user) {
            return Ok(response);
        }
        // Remember this browser as one that the user has signed in from, in case it is not marked yet.
        page.jar.borrow_mut().add_mark(&browser_tokens::token_for(&page.platform, user.id)?);
    }
    page.leave().map(|token| sign_ins::end(&page.platform, &token)).transpose()?;
    page.jar.borrow_mut().return_to(page.posted.get("next"));
    page.done(t!("You are signed out."), "/signin")
}

/// Shows the page, or redirects a user who is already signed in. A refused form is always shown again.
pub fn show_unless_signed_in(page: &Visitor, show: impl FnOnce() -> Result<Reply>) -> Result<Reply> {
    page.jar.borrow_mut().return_to(page.query.get("next"));
    if page.is_post() || page.sign_in()?.is_none() {
        return show();
    }
    Ok(Reply::see_other(&page.jar.borrow_mut().take_return_path()))
}
