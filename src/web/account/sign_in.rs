use crate::{identity::sign_ins, web::prelude::*};

#[derive(Template)]
#[template(path = "account/sign_in.jinja")]
struct SignInPage<'a> {
    page: &'a Visitor,
}

pub fn home(page: &Visitor) -> Result<Reply> {
    Ok(Reply::see_other(if page.sign_in()?.is_some() { "/dashboard" } else { "/signin" }))
}

pub fn show(page: &Visitor) -> Result<Reply> {
    unless_signed_in(page, || page.render("Sign in", &SignInPage { page }))
}

pub fn create(page: &Visitor) -> Result<Reply> {
    page.enter(sign_ins::with_password(&page.attempt()?, page.posted.get("email"), page.posted.get("password"))?)
}

pub fn end(page: &Visitor) -> Result<Reply> {
    if let Some(Err(turned_away)) = page.sign_in()?.map(|(_, user)| page.require_own_form(&user)) {
        return Ok(turned_away);
    }
    page.jar.borrow_mut().forget_private();
    let token = page.jar.borrow_mut().session.sign_in.take();
    token.map(|token| sign_ins::end(&page.platform, &token)).transpose()?;
    page.jar.borrow_mut().return_to(page.posted.get("next"));
    page.done("You are signed out.", "/signin")
}

pub fn unless_signed_in(page: &Visitor, show: impl FnOnce() -> Result<Reply>) -> Result<Reply> {
    page.jar.borrow_mut().return_to(page.query.get("next"));
    if page.is_post() || page.sign_in()?.is_none() {
        return show();
    }
    Ok(Reply::see_other(&page.jar.borrow_mut().take_return_path()))
}
