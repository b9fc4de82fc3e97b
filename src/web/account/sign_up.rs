use super::invitation;
use super::sign_in::show_unless_signed_in;
use crate::identity::sign_up::{self, Browser, NewAccount, Pending, Started};
use crate::types::values::Email;
use crate::web::account::sign_in::EntryQuery;
use crate::web::prelude::*;

form! {
    pub struct SignUpForm {
        name: String = t!("Your name"),
        email: String = t!("Email address"),
        password: Secret = t!("Password"),
        timezone: String = t!("Timezone"),
    }
}

#[derive(Template)]
#[template(path = "account/sign_up.jinja")]
struct SignUpPage<'a> {
    email: &'a str,
    page: &'a Visitor,
    /// Whether this visitor may sign up: sign-up is open to all, or this browser has opened an invitation.
    is_open: bool,
}

pub fn show(page: &Visitor, query: Query<EntryQuery>) -> Result<Response> {
    let is_open = sign_up::is_open(page.platform())? || invitation::opened_email(page)?.is_some();
    show_unless_signed_in(page, &query, || page.render(&SignUpPage { page, email: &query.email, is_open }))
}

pub fn create(page: &Visitor, form: Form<SignUpForm>) -> Result<Response> {
    let browser = Browser { secret: &browser_secret(page), invited: invitation::opened_email(page)? };
    match sign_up::start(&page.context()?, &browser, &form.email, &form.account())? {
        Started::SignedIn(token) => super::session::start(page, token),
        Started::Emailed(email) => {
            page.session().signing_up = Some(email);
            page.redirect(paths::SIGN_UP_SENT)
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
pub fn sent(page: &Visitor) -> Result<Response> {
    let Some(email) = page.session().signing_up.clone() else { return page.redirect(paths::SIGN_UP) };
    page.render(&SentPage { page, email })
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
pub(super) fn pending(page: &Visitor, token: &str) -> Result<Option<Pending>> {
    sign_up::find(page.platform(), &browser_secret(page), token)
}

/// The page that the emailed sign-up link opens.
pub(super) fn show_link(page: &Visitor, pending: Pending) -> Result<Response> {
    let signed_in_as = page.resume_sign_in()?.map(|(_, user)| user.email);
    page.render(&FinishPage { page, pending, signed_in_as })
}

pub(super) fn finish(page: &Visitor, pending: Pending, form: &SignUpForm) -> Result<Response> {
    // Opening the emailed link has verified the address.
    let is_invited = invitation::allows_sign_up(page, &pending.email, true)?;
    super::session::start(page, pending.finish(&page.context()?, &form.account(), is_invited)?)
}

impl SignUpForm {
    fn account(&self) -> NewAccount<'_> {
        NewAccount { name: &self.name, password: &self.password, timezone: &self.timezone }
    }
}

/// Identifies the browser that began a sign-up. It is the session's CSRF token.
fn browser_secret(page: &Visitor) -> String {
    page.cookies().csrf_for(None)
}
