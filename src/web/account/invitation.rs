//! The pages on which the recipient of an invitation accepts or declines it.

use crate::identity::User;
use crate::tenancy::team::invitations::{self, Offer};
use crate::types::values::Email;
use crate::web::layout;
use crate::web::prelude::*;
use crate::workflows::lifecycle::join;

#[derive(Template)]
#[template(path = "invitation.jinja")]
struct InvitationPage<'a> {
    page: &'a Visitor,
    offer: Offer,
    user: Option<User>,
}

pub fn show(page: &Visitor) -> Result<Reply> {
    let offer = Offer::by_link(&page.platform, page.params.get("token"))?;
    offer.require_open(page.platform.now())?;
    offer.require_grantable(&page.platform)?;
    let user = page.sign_in()?.map(|(_, user)| user);
    if user.is_none() {
        page.jar.borrow_mut().return_to(&page.path);
    }
    // The token is remembered so that this browser may sign up with the invited address. See `opened_email`.
    if !user.as_ref().is_some_and(|user| offer.is_for(user)) {
        page.jar.borrow_mut().session.invitation = Some(page.params.get("token").into());
    }
    page.render(t!("Invitation"), &InvitationPage { page, offer, user })
}

pub fn accept(page: &SignedIn) -> Result<Reply> {
    let offer = offer_in_path(page)?;
    join::accept(&offer, &page.context()?, &page.user)?;
    page.switch_to(offer.workspace().id);
    page.done(t!("You have joined {workspace}.", workspace = offer.workspace().name), "/dashboard")
}

pub fn decline(page: &SignedIn) -> Result<Reply> {
    let offer = offer_in_path(page)?;
    join::decline(&offer, &page.context()?, &page.user)?;
    page.done(t!("You declined the invitation to {workspace}.", workspace = offer.workspace().name), "/dashboard")
}

/// The invited email address, if this browser has opened an invitation that is still open.
pub fn opened_email(page: &Visitor) -> Result<Option<Email>> {
    let token = page.jar.borrow().session.invitation.clone();
    let offer = match token.map(|token| Offer::by_link(&page.platform, &token)).transpose() {
        Err(Error::NotFound | Error::Gone(_)) => None,
        // With open sign-up the address can be verified by email, so an unavailable region need not block it.
        Err(Error::Database(_)) if page.platform.config.open_sign_up => None,
        found => found?,
    };
    Ok(offer
        .filter(|offer| offer.require_open(page.platform.now()).is_ok())
        .map(|offer| offer.invitation().email.clone()))
}

/// Whether an invitation lets `email` sign up while sign-up is closed: either this browser opened its link, or the
/// address is verified.
pub fn allows_sign_up(page: &Visitor, email: &Email, is_verified: bool) -> Result<bool> {
    Ok(!page.platform.config.open_sign_up
        && (opened_email(page)?.as_ref() == Some(email)
            || (is_verified && invitations::has_open_invitation(&page.platform, email)?)))
}

/// The invitation in the path: by its emailed token, or by its id if it is to the user's own address.
fn offer_in_path(page: &SignedIn) -> Result<Offer> {
    match page.params.find("token") {
        Some(token) => Offer::by_link(&page.platform, token),
        None => Offer::by_address(&page.platform, &page.user, page.params.id("workspace")?, page.params.id("id")?),
    }
}
