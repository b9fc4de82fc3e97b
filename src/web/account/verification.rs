use crate::{
    identity::{account, links::Link},
    web::prelude::*,
};

#[derive(Template)]
#[template(path = "account/verify.html")]
struct VerifyPage<'a> {
    page: &'a SignedIn,
    link: Link,
}

pub fn show(page: &SignedIn) -> Result<Reply> {
    let link = account::verification_link(&page.platform, &page.user, page.params.get("token"))?;
    Visitor::render(page, "Confirm your address", &VerifyPage { page, link })
}

pub fn confirm(page: &SignedIn) -> Result<Reply> {
    let email = account::verify(&page.attempt()?, &page.user, page.params.get("token"))?;
    page.done(format!("{email} is verified."), "/dashboard")
}

pub fn resend(page: &SignedIn) -> Result<Reply> {
    account::resend_verification(&page.attempt()?, &page.user)?;
    page.done(format!("A new link is {}", page.mailed_to(&page.user.email)), "/dashboard/account")
}
