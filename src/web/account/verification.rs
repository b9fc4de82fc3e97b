use actix_web::http::StatusCode;

use crate::{
    identity::{
        address, links,
        links::{Link, Purpose},
    },
    team::invitations,
    web::prelude::*,
};

#[derive(Template)]
#[template(path = "account/verify.jinja")]
struct VerifyPage<'a> {
    page: &'a SignedIn,
    link: Link,
    /// Those to the present address, which a move would leave behind.
    open_invitations: usize,
}

pub fn show(page: &SignedIn) -> Result<Reply> {
    let link = links::find(&page.platform, Purpose::Verify, page.params.get("token"))?;
    let status = if link.user_id == page.user.id { StatusCode::OK } else { StatusCode::FORBIDDEN };
    let open_invitations =
        invitations::for_address(&page.platform, &page.user, &page.memberships.listed.unavailable)?.len();
    Ok(Visitor::render(page, t!("Confirm your address"), &VerifyPage { page, link, open_invitations })?
        .with_status(status))
}

pub fn confirm(page: &SignedIn) -> Result<Reply> {
    let email = address::verify(&page.attempt()?, &page.user, page.params.get("token"))?;
    page.done(t!("{email} is verified.", email), "/dashboard")
}

pub fn resend(page: &SignedIn) -> Result<Reply> {
    address::resend_verification(&page.attempt()?, &page.user)?;
    let email = &page.user.email;
    let notice = page.mailed(
        t!("A new link is on its way to {email}.", email),
        t!("A new link is in the server's outbox folder, addressed to {email}.", email),
    );
    page.done(notice, "/dashboard/account")
}
