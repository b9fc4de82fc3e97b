use super::recovery_codes;
use super::recovery_codes::SavedCodesForm;
use crate::identity::Credentials;
use crate::identity::second_factor::{self, Setup};
use crate::web::layout::Qr;
use crate::web::prelude::*;
use crate::web::reauthentication;
use crate::web::reauthentication::passkey;

form! {
    /// `code` is from the new app. `password` and `confirmation_code` reauthenticate the user.
    pub struct AuthenticatorForm {
        setup: Secret = t!("Secret key"),
        code: Secret = t!("Code"),
        password: Secret = t!("Your password"),
        confirmation_code: Secret = t!("Confirmation code"),
    }
}

#[derive(Template)]
#[template(path = "account/two_factor.jinja")]
struct TwoFactorPage<'a> {
    page: &'a SignedIn,
    setup: Setup,
    qr: Qr,
    /// Recovery codes that the user has not yet marked as saved, one per line.
    new_codes: Option<String>,
}

pub fn show(page: &SignedIn, form: Form<AuthenticatorForm>) -> Result<Response> {
    let setup = setup_to_show(page, &form.setup)?;
    let new_codes = recovery_codes::unsaved(page)?;
    let content = TwoFactorPage { page, qr: Qr::of(&setup.url, t!("QR code of the key"))?, setup, new_codes };
    page.render_with_reauthentication(&content)
}

/// The authenticator secret to show. It is the same after a reload and in every tab, since the user may have scanned it
/// already.
fn setup_to_show(page: &SignedIn, posted: &str) -> Result<Setup> {
    let platform = page.platform();
    let user = page.user();
    let session = &mut page.session();
    let existing_setup = std::iter::once(posted)
        .chain(session.setup.as_deref())
        .find_map(|encrypted| Setup::decrypt(platform, user, encrypted).ok());
    let setup = existing_setup.map_or_else(|| Setup::new(platform, user), Ok)?;
    // A secret that has been in use must not be offered again for a replacement device.
    session.setup = (!user.has_authenticator()).then(|| setup.encrypted.clone());
    Ok(setup)
}

pub fn turn_on(page: &SignedIn, form: Form<AuthenticatorForm>) -> Result<Response> {
    let setup = Setup::decrypt(page.platform(), page.user(), &form.setup)?;
    let credentials =
        Credentials { password: ("password", &form.password), code: ("confirmation_code", &form.confirmation_code) };
    reauthentication::confirm(page, &credentials, paths::ACCOUNT_TWO_FACTOR, |confirmed| {
        let codes =
            second_factor::turn_on(&page.context()?, page.user(), page.sign_in(), confirmed, &setup, &form.code)?;
        page.session().setup = None;
        let notice = if page.user().has_passkey {
            t!("Your authenticator app is set up.")
        } else {
            t!("Two-factor authentication is on, and you are signed out everywhere else.")
        };
        recovery_codes::store_for_display(page, codes);
        page.done(notice, paths::ACCOUNT_TWO_FACTOR)
    })
}

pub fn turn_off(page: &SignedIn, proof: Form<Proof>) -> Result<Response> {
    proof.confirm(page, paths::ACCOUNT_TWO_FACTOR, |confirmed| {
        second_factor::turn_off(&page.context()?, page.user(), page.sign_in(), confirmed)?;
        let notice = if page.user().has_passkey {
            t!("Your authenticator app is removed.")
        } else {
            t!("Two-factor authentication is off.")
        };
        page.done(notice.then(t!("You are signed out everywhere else.")), paths::ACCOUNT_TWO_FACTOR)
    })
}
