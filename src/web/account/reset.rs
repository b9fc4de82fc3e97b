use super::invitation;
use crate::identity::links::{self, Link, Purpose};
use crate::identity::{recovery, require_passwords, users};
use crate::web::prelude::*;

form! {
    pub struct RequestForm {
        email: String = t!("Email address"),
    }
}

#[derive(Template)]
#[template(path = "account/reset_request.jinja")]
struct RequestPage<'a> {
    page: &'a Visitor,
}

pub fn request_form(page: &Visitor) -> Result<Response> {
    require_passwords(page.platform())?;
    page.render(&RequestPage { page })
}

/// Emails a reset link. The notice is the same whether or not the address has an account.
pub fn send(page: &Visitor, form: Form<RequestForm>) -> Result<Response> {
    let email = recovery::request(&page.context()?, &form.email)?;
    let notice = page.mailed(
        t!("If that email has an account, a reset link is on its way to {email}.", email),
        t!("If that email has an account, a reset link is in the server's outbox folder, addressed to {email}.", email),
    );
    page.done(notice, paths::RESET)
}

#[derive(Template)]
#[template(path = "account/reset.jinja")]
struct ResetPage<'a> {
    page: &'a Visitor,
    link: Link,
    /// Whether the reset makes a new account, because the existing one has an unverified address and a second factor.
    creates_new_account: bool,
}

pub fn show(page: &Visitor, token: Path<String>) -> Result<Response> {
    let link = links::find(page.platform(), Purpose::Reset, &token)?;
    let creates_new_account = recovery::must_create_new_account(&users::person(page.platform(), link.user_id)?);
    page.render(&ResetPage { page, link, creates_new_account })
}

form! {
    pub struct ResetForm {
        password: Secret = t!("New password"),
    }
}

pub fn complete(page: &Visitor, token: Path<String>, form: Form<ResetForm>) -> Result<Response> {
    // Opening the emailed link has verified the address.
    let may_sign_up = |email: &_| invitation::allows_sign_up(page, email, true);
    let token = recovery::reset(&page.context()?, &token, &form.password, may_sign_up)?;
    page.session().notice = Some(t!("Your password is changed, and you are signed out everywhere else."));
    super::session::start(page, token)
}
