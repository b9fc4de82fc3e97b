use super::profile::ACCOUNT;
use crate::{identity::sign_ins, web::prelude::*};

pub fn end_one(page: &SignedIn) -> Result<Reply> {
    sign_ins::end_one(&page.attempt()?, &page.user, page.params.id("id")?)?;
    page.done("That sign-in is ended.", ACCOUNT)
}

pub fn end_others(page: &SignedIn) -> Result<Reply> {
    sign_ins::end_others(&page.attempt()?, &page.user, &page.sign_in)?;
    page.done("You are signed out everywhere else.", ACCOUNT)
}
