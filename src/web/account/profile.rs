use crate::identity::account::{self, Profile};
use crate::identity::sign_ins::{self, SignIn};
use crate::identity::{Credentials, email_address};
use crate::types::values::{Email, Region};
use crate::web::prelude::*;
use crate::web::reauthentication;
use crate::web::reauthentication::passkey;

#[derive(Template)]
#[template(path = "account/profile.jinja")]
struct AccountPage<'a> {
    page: &'a SignedIn,
    sign_ins: Vec<SignIn>,
    /// The email address that the user has asked to change to, until they use its link.
    new_address: Option<Email>,
}

pub fn show(page: &SignedIn) -> Result<Response> {
    let sign_ins = sign_ins::list(page.platform(), page.user())?;
    let new_address = email_address::pending(page.platform(), page.user())?;
    page.render_with_reauthentication(&AccountPage { page, sign_ins, new_address })
}

form! {
    pub struct ProfileForm {
        name: String = t!("Your name"),
        language: Selected<Language> = t!("Language"),
        default_currency: String = t!("Default currency"),
        region: Selected<Region> = t!("Region"),
        timezone: String = t!("Timezone"),
    }
}

impl ProfileForm {
    fn of(page: &SignedIn) -> Self {
        let user = page.user();
        Self {
            name: user.name.clone(),
            language: user.language.unwrap_or(page.language()).into(),
            default_currency: user.default_currency.to_string(),
            region: user.region.into(),
            timezone: user.timezone.to_string(),
        }
    }
}

pub fn update(page: &SignedIn, edit: Edit<ProfileForm>) -> Result<Response> {
    let form = edit.merge_unlocked(&ProfileForm::of(page))?;
    let input = Profile {
        name: &form.name,
        default_currency: &form.default_currency,
        language: &form.language,
        region: &form.region,
        timezone: &form.timezone,
    };
    account::update_profile(&page.context()?, page.user(), &input)?;
    page.done(t!("Your profile is saved."), paths::ACCOUNT)
}

form! {
    pub struct EmailForm {
        email: String = t!("New email"),
    }
}

pub fn change_address(page: &SignedIn, form: Form<EmailForm>, proof: Form<Proof>) -> Result<Response> {
    proof.confirm(page, paths::ACCOUNT, |confirmed| {
        let previously_pending = email_address::pending(page.platform(), page.user())?;
        let email = email_address::request_change(&page.context()?, page.user(), confirmed, &form.email)?;
        let cancelled_change = cancelled_change_notice(previously_pending.filter(|pending| *pending != email));
        let notice = page.mailed(
            t!("Your email changes once you use the link that is on its way to {email}.", email),
            t!(
                "Your email changes once you use the link that is in the server's outbox folder, addressed to {email}.",
                email
            ),
        );
        page.done(notice.then(cancelled_change), paths::ACCOUNT)
    })
}

pub fn cancel_address_change(page: &SignedIn) -> Result<Response> {
    let cancelled = email_address::cancel_change(&page.context()?, page.user())?;
    page.done(
        t!("Your email stays {email}.", email = page.user().email).then(cancelled_change_notice(cancelled)),
        paths::ACCOUNT,
    )
}

form! {
    pub struct PasswordForm {
        current_password: Secret = t!("Current password"),
        code: Secret = t!("Code"),
        password: Secret = t!("New password"),
    }
}

pub fn change_password(page: &SignedIn, form: Form<PasswordForm>) -> Result<Response> {
    let report_success = |cancelled_change| {
        page.done(
            t!("Your password is changed, and you are signed out everywhere else.")
                .then(cancelled_change_notice(cancelled_change)),
            paths::ACCOUNT,
        )
    };
    let context = page.context()?;
    // When the form is submitted twice, the old password no longer works the second time, so report the first result.
    if context.is_repeat()? {
        return report_success(None);
    }
    let credentials =
        Credentials { password: ("current_password", &form.current_password), code: ("code", &form.code) };
    reauthentication::confirm(page, &credentials, paths::ACCOUNT, |confirmed| {
        report_success(account::change_password(&context, page.user(), page.sign_in(), confirmed, &form.password)?)
    })
}

/// The notice that a pending change of address to `to` was cancelled, if there was one.
fn cancelled_change_notice(to: Option<Email>) -> Option<Phrase> {
    to.map(|email| t!("The link that would have moved you to {email} no longer works.", email))
}
