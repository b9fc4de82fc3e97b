use super::recovery_codes;
use super::recovery_codes::SavedCodesForm;
use crate::identity::passkeys::{self, Passkey};
use crate::types::values::PasskeyId;
use crate::web::prelude::*;
use crate::web::reauthentication;
use crate::web::reauthentication::passkey;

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

pub fn show(page: &SignedIn) -> Result<Response> {
    let platform = page.platform();
    let user = page.user();
    let held = passkeys::list(platform, user)?;
    let add_button = passkey::button(page.request(), "create", t!("Add a passkey"), |session| {
        passkeys::registration_challenge(platform, user, &held, session)
    })?;
    let content = PasskeysPage { page, held, add_button, new_codes: recovery_codes::unsaved(page)? };
    page.render_with_reauthentication(&content)
}

/// Reauthenticates before the browser creates a passkey, so that a device never keeps a passkey which the server then
/// refuses.
pub fn confirm(page: &SignedIn, proof: Form<Proof>) -> Result<Response> {
    proof.confirm(page, paths::ACCOUNT_PASSKEYS, |confirmed| {
        confirmed.store_in_session(&page.context()?, page.sign_in())?;
        page.redirect(paths::ACCOUNT_PASSKEYS)
    })
}

form! {
    pub struct PasskeyForm {
        name: String = t!("Name"),
    }
}

pub fn add(page: &SignedIn, form: Form<PasskeyForm>) -> Result<Response> {
    let reauthentication_expired = || Error::conflict(t!("Confirm that it is you, and add the passkey again."));
    let confirmed = reauthentication::recent(page).ok_or_else(reauthentication_expired)?;
    let answer = passkey::answer(page.request())
        .ok_or_else(|| Error::invalid("_passkey", t!("No passkey was received. Creating one needs JavaScript.")))?;
    let codes = passkeys::add(&page.context()?, page.user(), page.sign_in(), &confirmed, &form.name, &answer)?;
    recovery_codes::store_for_display(page, codes);
    let two_factor_notice = (!page.user().has_second_factor())
        .then_some(t!("Two-factor authentication is on, and you are signed out everywhere else."));
    page.done(t!("Your passkey is added.").then(two_factor_notice), paths::ACCOUNT_PASSKEYS)
}

pub fn rename(page: &SignedIn, id: Path<PasskeyId>, form: Form<PasskeyForm>) -> Result<Response> {
    passkeys::rename(&page.context()?, page.user(), *id, &form.name)?;
    page.done(t!("The passkey is renamed."), paths::ACCOUNT_PASSKEYS)
}

pub fn remove(page: &SignedIn, id: Path<PasskeyId>, proof: Form<Proof>) -> Result<Response> {
    let id = *id;
    proof.confirm(page, paths::ACCOUNT_PASSKEYS, |confirmed| {
        let was_last = is_last_factor(page, &passkeys::list(page.platform(), page.user())?);
        passkeys::remove(&page.context()?, page.user(), page.sign_in(), confirmed, id)?;
        page.done(
            t!("The passkey is removed, and you are signed out everywhere else. Delete it from its device too.")
                .then(was_last.then_some(t!("Two-factor authentication is off."))),
            paths::ACCOUNT_PASSKEYS,
        )
    })
}

fn is_last_factor(page: &SignedIn, held: &[Passkey]) -> bool {
    held.len() == 1 && !page.user().has_authenticator()
}
