use super::invitation;
use super::sign_in::show_unless_signed_in;
use crate::identity::sign_up::{self, Browser, NewAccount, Pending, Started};
use crate::types::values::Email;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "account/sign_up.jinja")]
struct SignUpPage<'a> {
    page: &'a Visitor,
    /// Whether this visitor may sign up: sign-up is open to all, or this browser has opened an invitation.
    is_open: bool,
}

pub fn show(page: &Visitor) -> Result<Reply> {
    let is_open = sign_up::is_open(&page.platform)? || invitation::opened_email(page)?.is_some();
    show_unless_signed_in(page, || page.render(t!("Create your account"), &SignUpPage { page, is_open }))
}

pub fn create(page: &Visitor) -> Result<Reply> {
    let browser = Browser { secret: &browser_secret(page), invited: invitation::opened_email(page)? };
    match sign_up::start(&page.context()?, &browser, page.posted.get("email"), &posted_account(page))? {
        Started::SignedIn(token) => page.enter(token),
        Started::Emailed(email) => {
            page.jar.borrow_mut().session.signing_up = Some(email);
            Ok(Reply::see_other("/signup/sent"))
        }
    }
}

#[derive(Template)]
#[template(path = "account/sign_up_sent.jinja")]
struct SentPage<'a> {
    page: &'a Visitor,
    email: Email,
}

/// The page that tells the visitor to look for the emailed sign-up link.
pub fn sent(page: &Visitor) -> Result<Reply> {
    let Some(email) = page.jar.borrow().session.signing_up.clone() else { return Ok(Reply::see_other("/signup")) };
    page.render(t!("Almost done: check your email"), &SentPage { page, email })
}

#[derive(Template)]
#[template(path = "account/sign_up_finish.jinja")]
struct FinishPage<'a> {
    page: &'a Visitor,
    pending: Pending,
    /// The email address of the account that this browser is signed in to, if any.
    signed_in_as: Option<Email>,
}

/// The pending sign-up that the token in the path belongs to, if any.
pub(super) fn pending(page: &Visitor) -> Result<Option<Pending>> {
    sign_up::find(&page.platform, &browser_secret(page), page.params.get("token"))
}

/// The page that the emailed sign-up link opens.
pub(super) fn show_link(page: &Visitor, pending: Pending) -> Result<Reply> {
    let signed_in_as = page.sign_in()?.map(|(_, user)| user.email);
    page.render(t!("Create your account"), &FinishPage { page, pending, signed_in_as })
}

pub(super) fn finish(page: &Visitor, pending: Pending) -> Result<Reply> {
    // Opening the emailed link has verified the address.
    let is_invited = invitation::allows_sign_up(page, &pending.email, true)?;
    page.enter(pending.finish(&page.context()?, &posted_account(page), is_invited)?)
}

fn posted_account(page: &Visitor) -> NewAccount<'_> {
    let field = |name| page.posted.get(name);
    NewAccount { name: field("name"), password: field("password"), timezone: field("timezone") }
}

/// Identifies the browser that began a sign-up. It is the session's CSRF token.
fn browser_secret(page: &Visitor) -> String {
    page.jar.borrow_mut().csrf_for(None)
}
