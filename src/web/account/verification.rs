use actix_web::http::StatusCode;

use crate::{
    identity::{
        account,
        links::{self, Link, Purpose},
    },
    web::prelude::*,
};

#[derive(Template)]
#[template(path = "account/verify.jinja")]
struct VerifyPage<'a> {
    page: &'a SignedIn,
    link: Link,
}

pub fn show(page: &SignedIn) -> Result<Reply> {
    let link = links::find(&page.platform, Purpose::Verify, page.params.get("token"))?;
    let status = if link.user_id == page.user.id { StatusCode::OK } else { StatusCode::FORBIDDEN };
    Ok(Visitor::render(page, "Confirm your address", &VerifyPage { page, link })?.with_status(status))
}

pub fn confirm(page: &SignedIn) -> Result<Reply> {
    let email = account::verify(&page.attempt()?, &page.user, page.params.get("token"))?;
    page.done(format!("{email} is verified."), "/dashboard")
}

pub fn resend(page: &SignedIn) -> Result<Reply> {
    account::resend_verification(&page.attempt()?, &page.user)?;
    page.done(format!("A new link is {}", page.mailed_to(&page.user.email)), "/dashboard/account")
}
