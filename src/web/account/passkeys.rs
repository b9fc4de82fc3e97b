use super::recovery_codes;
use crate::identity::Reauthenticated;
use crate::identity::passkeys::{self, Passkey};
use crate::web::prelude::*;

const PASSKEYS_PATH: &str = "/dashboard/account/passkeys";

#[derive(Template)]
#[template(path = "account/passkeys.jinja")]
struct PasskeysPage<'a> {
    page: &'a SignedIn,
    /// The user's passkeys.
    held: Vec<Passkey>,
    /// The HTML of the button that creates a passkey. It is empty if passkeys are unavailable.
    add_button: String,
    /// Recovery codes that the user has not yet marked as saved, one per line.
    new_codes: Option<String>,
}

pub fn show(page: &SignedIn) -> Result<Reply> {
    let platform = &page.platform;
    let user = &page.user;
    let held = passkeys::list(platform, user)?;
    let add_button = page.passkey_button("create", t!("Add a passkey"), |session| {
        passkeys::registration_challenge(platform, user, &held, session)
    })?;
    let content = PasskeysPage { page, held, add_button, new_codes: recovery_codes::unsaved(page)? };
    Ok(page.may_leave_for_provider(page.render(t!("Passkeys"), &content)?))
}

/// Reauthenticates before the browser creates a passkey, so that a device never keeps a passkey which the server then
/// refuses.
pub fn confirm(page: &SignedIn) -> Result<Reply> {
    page.with_reauthentication(PASSKEYS_PATH, |confirmed| {
        confirmed.store_in_session(&page.context()?, &page.sign_in)?;
        Ok(Reply::see_other(PASSKEYS_PATH))
    })
}

pub fn add(page: &SignedIn) -> Result<Reply> {
    let reauthentication_expired = || Error::conflict(t!("Confirm that it is you, and add the passkey again."));
    let confirmed =
        Reauthenticated::if_recent(&page.platform, &page.user, &page.sign_in).ok_or_else(reauthentication_expired)?;
    let answer = page
        .passkey_answer()
        .ok_or_else(|| Error::invalid("_passkey", t!("No passkey was given. Making one needs scripts.")))?;
    let codes =
        passkeys::add(&page.context()?, &page.user, &page.sign_in, &confirmed, page.posted.get("name"), &answer)?;
    recovery_codes::store_for_display(page, codes);
    let two_factor_notice = (!page.user.has_second_factor())
        .then_some(t!("Two-factor security is on, and you are signed out everywhere else."));
    page.done(t!("Your passkey is added.").then(two_factor_notice), PASSKEYS_PATH)
}

pub fn rename(page: &SignedIn) -> Result<Reply> {
    passkeys::rename(&page.context()?, &page.user, page.params.id("id")?, page.posted.get("name"))?;
    page.done(t!("The passkey is renamed."), PASSKEYS_PATH)
}

pub fn remove(page: &SignedIn) -> Result<Reply> {
    let id = page.params.id("id")?;
    page.with_reauthentication(PASSKEYS_PATH, |confirmed| {
        passkeys::remove(&page.context()?, &page.user, &page.sign_in, confirmed, id)?;
        page.done(
            t!("The passkey is removed, and you are signed out everywhere else. Delete it from its device too."),
            PASSKEYS_PATH,
        )
    })
}
