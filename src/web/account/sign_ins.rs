use super::profile::ACCOUNT;
use crate::identity::sign_ins::{self, SignIn};
use crate::identity::{User, new_browser};
use crate::web::prelude::*;

pub fn end_one(page: &SignedIn) -> Result<Reply> {
    sign_ins::end_one(&page.context()?, &page.user, page.params.id("id")?)?;
    page.done(t!("That sign-in is ended."), ACCOUNT)
}

pub fn end_others(page: &SignedIn) -> Result<Reply> {
    sign_ins::end_others(&page.context()?, &page.user, &page.sign_in)?;
    page.done(t!("You are signed out everywhere else."), ACCOUNT)
}

#[derive(Template)]
#[template(path = "account/end_sign_in.jinja")]
struct EndPage<'a> {
    page: &'a Visitor,
    /// The sign-in that the link refers to and its user, if that sign-in is found.
    found: Option<(SignIn, User)>,
}

/// The page that the email about a sign-in from a new browser links to, where that sign-in can be ended.
pub fn show_from_email_link(page: &Visitor) -> Result<Reply> {
    let found = new_browser::find(&page.platform, page.params.get("token"))?;
    page.render(t!("End a sign-in"), &EndPage { page, found })
}

/// Ends the sign-in that the emailed link refers to.
pub fn end_from_email_link(page: &Visitor) -> Result<Reply> {
    new_browser::end(&page.context()?, page.params.get("token"))?;
    Ok(Reply::see_other(&page.path))
}
