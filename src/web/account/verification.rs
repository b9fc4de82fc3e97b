use actix_web::http::StatusCode;

use super::sign_in::SignOutForm;
use super::sign_up;
use crate::identity::links::{self, Link, Purpose};
use crate::identity::sign_up::stored_session_token;
use crate::identity::{email_address, users};
use crate::tenancy::team::invitations;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "account/verify.jinja")]
struct VerifyPage<'a> {
    page: &'a SignedIn,
    link: Link,
    /// The number of open invitations to the current address, which cannot be accepted once it changes.
    open_invitations: usize,
}

/// Shows an emailed link, which either finishes a sign-up or verifies an address for the signed-in user.
pub fn show(page: &Visitor, token: Path<String>) -> Result<Response> {
    if let Some(pending) = sign_up::pending(page, &token)? {
        return sign_up::show_link(page, pending);
    }
    let link = links::find(page.platform(), Purpose::Verify, &token)?;
    if page.resume_sign_in()?.is_none() {
        let is_new_address = users::person(page.platform(), link.user_id)?.email != link.email;
        let hint = is_new_address.then_some(t!("Use the email that you had before."));
        page.session().notice = Some(t!("Sign in to confirm {email}.", email = link.email).then(hint));
    }
    SignedIn::require(page).map_or_else(|refusal| Ok(*refusal), |signed_in| show_verify_page(&signed_in, link))
}

/// Renders the confirmation page, with status 403 if the link belongs to another user.
fn show_verify_page(page: &SignedIn, link: Link) -> Result<Response> {
    let status = if link.user_id == page.user().id { StatusCode::OK } else { StatusCode::FORBIDDEN };
    let open_invitations =
        invitations::open_offers_for(page.platform(), page.user(), &page.memberships().listed.unavailable)?.len();
    Ok(page.render(&VerifyPage { page, link, open_invitations })?.with_status(status))
}

/// Handles the form on an emailed link's page: finishes the sign-up, or verifies the signed-in user's address.
pub fn confirm(page: &Visitor, token: Path<String>, form: Form<sign_up::SignUpForm>) -> Result<Response> {
    if let Some(pending) = sign_up::pending(page, &token)? {
        return sign_up::finish(page, pending, &form);
    } else if let Some(token) = stored_session_token(&page.context()?)? {
        return super::session::start(page, token);
    } else if page.resume_sign_in()?.is_none() {
        // Report a dead link now, rather than after the visitor has signed in.
        links::find(page.platform(), Purpose::Verify, &token)?;
    }
    SignedIn::require(page).map_or_else(
        |refusal| Ok(*refusal),
        |signed_in| {
            let email = email_address::verify(&page.context()?, signed_in.user(), &token)?;
            page.done(t!("{email} is verified.", email), paths::OVERVIEW)
        },
    )
}

pub fn resend(page: &SignedIn) -> Result<Response> {
    email_address::resend_verification(&page.context()?, page.user())?;
    let email = &page.user().email;
    let notice = page.mailed(
        t!("A new link is on its way to {email}.", email),
        t!("A new link is in the server's outbox folder, addressed to {email}.", email),
    );
    page.done(notice, paths::ACCOUNT)
}
