use super::invitation;
use crate::identity::links::{self, Link, Purpose};
use crate::identity::{recovery, require_passwords, users};
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "account/reset_request.jinja")]
struct RequestPage<'a> {
    page: &'a Visitor,
}

pub fn request_form(page: &Visitor) -> Result<Reply> {
    require_passwords(&page.platform)?;
    page.render(t!("Reset your password"), &RequestPage { page })
}

/// Emails a reset link. The notice is the same whether or not the address has an account.
pub fn send(page: &Visitor) -> Result<Reply> {
    let email = recovery::request(&page.context()?, page.posted.get("email"))?;
    let notice = page.mailed(
        t!("If that address has an account, a reset link is on its way to {email}.", email),
        t!(
            "If that address has an account, a reset link is in the server's outbox folder, addressed to {email}.",
            email
        ),
    );
    page.done(notice, "/reset")
}

#[derive(Template)]
#[template(path = "account/reset.jinja")]
struct ResetPage<'a> {
    page: &'a Visitor,
    link: Link,
    /// Whether the reset makes a new account, because the existing one has an unverified address and a second factor.
    creates_new_account: bool,
}

pub fn show(page: &Visitor) -> Result<Reply> {
    let link = links::find(&page.platform, Purpose::Reset, page.params.get("token"))?;
    let creates_new_account = recovery::must_create_new_account(&users::person(&page.platform, link.user_id)?);
    page.render(t!("Choose a new password"), &ResetPage { page, link, creates_new_account })
}

pub fn complete(page: &Visitor) -> Result<Reply> {
    // Opening the emailed link has verified the address.
    let may_sign_up = |email: &_| invitation::allows_sign_up(page, email, true);
    let token = recovery::reset(&page.context()?, page.params.get("token"), page.posted.get("password"), may_sign_up)?;
    page.jar.borrow_mut().session.notice =
        Some(t!("Your password is changed, and you are signed out everywhere else."));
    page.enter(token)
}
