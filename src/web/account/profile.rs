use crate::identity::account::{self, Profile};
use crate::identity::email_address;
use crate::identity::sign_ins::{self, SignIn};
use crate::types::values::{Email, Region};
use crate::web::prelude::*;

pub const ACCOUNT: &str = "/dashboard/account";
pub const TWO_FACTOR: &str = "/dashboard/account/two-factor";

#[derive(Template)]
#[template(path = "account/profile.jinja")]
struct AccountPage<'a> {
    page: &'a SignedIn,
    sign_ins: Vec<SignIn>,
    /// The email address that the user has asked to change to, until they use its link.
    new_address: Option<Email>,
}

pub fn show(page: &SignedIn) -> Result<Reply> {
    let sign_ins = sign_ins::list(&page.platform, &page.user)?;
    let new_address = email_address::pending(&page.platform, &page.user)?;
    Ok(page.may_leave_for_provider(page.render(t!("Your account"), &AccountPage { page, sign_ins, new_address })?))
}

pub fn update(page: &SignedIn) -> Result<Reply> {
    let field = |name| page.posted.get(name);
    let input = Profile {
        name: field("name"),
        default_currency: field("default_currency"),
        language: field("language"),
        region: field("region"),
        timezone: field("timezone"),
    };
    account::update_profile(&page.context()?, &page.user, &input)?;
    page.done(t!("Your profile is saved."), ACCOUNT)
}

pub fn change_address(page: &SignedIn) -> Result<Reply> {
    page.with_reauthentication(ACCOUNT, |confirmed| {
        let previously_pending = email_address::pending(&page.platform, &page.user)?;
        let email = email_address::request_change(&page.context()?, &page.user, confirmed, page.posted.get("email"))?;
        let cancelled_change = cancelled_change_notice(previously_pending.filter(|pending| *pending != email));
        let notice = page.mailed(
            t!("Your address changes once you use the link that is on its way to {email}.", email),
            t!("Your address changes once you use the link that is in the server's outbox folder, addressed to {email}.", email),
        );
        page.done(notice.then(cancelled_change), ACCOUNT)
    })
}

pub fn change_password(page: &SignedIn) -> Result<Reply> {
    let report_success = |cancelled_change| {
        page.done(
            t!("Your password is changed, and you are signed out everywhere else.")
                .then(cancelled_change_notice(cancelled_change)),
            ACCOUNT,
        )
    };
    let context = page.context()?;
    // When the form is submitted twice, the old password no longer works the second time, so report the first result.
    if context.is_repeat()? {
        return report_success(None);
    }
    page.with_reauthentication(ACCOUNT, |confirmed| {
        report_success(account::change_password(
            &context,
            &page.user,
            &page.sign_in,
            confirmed,
            page.posted.get("password"),
        )?)
    })
}

/// The notice that a pending change of address to `to` was cancelled, if there was one.
fn cancelled_change_notice(to: Option<Email>) -> Option<Phrase> {
    to.map(|email| t!("The link that would have moved you to {email} no longer works.", email))
}
