use crate::identity::sign_ins::{self, SignIn};
use crate::identity::{User, new_browser};
use crate::types::values::SignInId;
use crate::web::prelude::*;

pub fn end_one(page: &SignedIn, id: Path<SignInId>) -> Result<Response> {
    sign_ins::end_one(&page.context()?, page.user(), *id)?;
    page.done(t!("That session has been ended."), paths::ACCOUNT)
}

pub fn end_others(page: &SignedIn) -> Result<Response> {
    sign_ins::end_others(&page.context()?, page.user(), page.sign_in())?;
    page.done(t!("You are signed out everywhere else."), paths::ACCOUNT)
}

#[derive(Template)]
#[template(path = "account/end_sign_in.jinja")]
struct EndPage<'a> {
    page: &'a Visitor,
    /// The sign-in that the link refers to and its user, if that sign-in is found.
    found: Option<(SignIn, User)>,
}

/// The page that the email about a sign-in from a new browser links to, where that sign-in can be ended.
pub fn show_from_email_link(page: &Visitor, token: Path<String>) -> Result<Response> {
    let found = new_browser::find(page.platform(), &token)?;
    page.render(&EndPage { page, found })
}

/// Ends the sign-in that the emailed link refers to.
pub fn end_from_email_link(page: &Visitor, token: Path<String>) -> Result<Response> {
    new_browser::end(&page.context()?, &token)?;
    page.redirect(page.path())
}
