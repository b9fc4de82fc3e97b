use super::{invitation, sign_in::unless_signed_in};
use crate::{
    identity::{account, account::NewAccount},
    web::prelude::*,
};

#[derive(Template)]
#[template(path = "account/sign_up.jinja")]
struct SignUpPage<'a> {
    page: &'a Visitor,
    is_open: bool,
}

pub fn show(page: &Visitor) -> Result<Reply> {
    let is_open = account::is_sign_up_open(&page.platform)? || invitation::opened(page)?.is_some();
    unless_signed_in(page, || page.render(t!("Create your account"), &SignUpPage { page, is_open }))
}

pub fn create(page: &Visitor) -> Result<Reply> {
    let field = |name| page.posted.get(name);
    let input = NewAccount {
        name: field("name"),
        email: field("email"),
        password: field("password"),
        timezone: field("timezone"),
        invited: invitation::opened(page)?,
    };
    page.enter(account::sign_up(&page.attempt()?, &input)?)
}
