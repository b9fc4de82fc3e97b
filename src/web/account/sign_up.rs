use super::sign_in::unless_signed_in;
use crate::{
    identity::account::{self, NewAccount},
    web::prelude::*,
};

#[derive(Template)]
#[template(path = "account/sign_up.jinja")]
struct SignUpPage<'a> {
    page: &'a Visitor,
}

pub fn show(page: &Visitor) -> Result<Reply> {
    unless_signed_in(page, || page.render("Create your account", &SignUpPage { page }))
}

pub fn create(page: &Visitor) -> Result<Reply> {
    let field = |name| page.posted.get(name);
    let input = NewAccount {
        name: field("name"),
        email: field("email"),
        password: field("password"),
        timezone: field("timezone"),
    };
    page.enter(account::sign_up(&page.attempt()?, &input)?)
}
