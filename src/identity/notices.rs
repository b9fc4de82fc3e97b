//! The text of emails about an account.

use crate::infra::config::Config;
use crate::infra::mail::Mail;
use crate::types::i18n::Phrase;
use crate::types::paths;
use crate::types::values::{Email, Period};

pub fn verification(url: String, lifetime: Period) -> Mail {
    Mail::new(t!("Verify your email address"))
        .paragraph(t!("Welcome to Plugipay. Confirm that this email is yours, in a browser where you are signed in."))
        .button(t!("Verify email"), url)
        .footnote(link_note(lifetime))
}

pub fn finish_sign_up(url: String, lifetime: Period) -> Mail {
    Mail::new(t!("Verify your email address"))
        .paragraph(t!("Welcome to Plugipay. Verify this email to finish creating your account."))
        .button(t!("Verify email"), url)
        .footnote(link_note(lifetime))
}

pub fn has_account(config: &Config) -> Mail {
    Mail::new(t!("You already have a Plugipay account"))
        .paragraph(t!(
            "Someone tried to sign up with this email, but it already has an account. If that was you, sign in."
        ))
        .button(t!("Sign in"), config.url(paths::SIGN_IN))
        .footnote(t!(
            "If it was not you, ignore this email: nothing has changed. To choose a new password, go to {url}",
            url = config.url(paths::RESET)
        ))
}

pub fn address_in_use() -> Mail {
    Mail::new(t!("This email already has a Plugipay account"))
        .paragraph(t!("Someone asked to move another account to this email. Two accounts cannot share one, so nothing has changed."))
        .footnote(t!("If you did not ask for this, ignore this email."))
}

pub fn new_address(url: String, lifetime: Period) -> Mail {
    Mail::new(t!("Confirm your new email address"))
        .paragraph(t!(
            "Your Plugipay account moves to this email once you confirm it, in a browser where you are signed in."
        ))
        .button(t!("Confirm this email"), url)
        .footnote(link_note(lifetime))
}

pub fn address_changed(new: &Email) -> Mail {
    Mail::new(t!("Your email address was changed"))
        .paragraph(t!("Your Plugipay account now uses {new}. This email no longer signs in to it.", new))
        .footnote(t!("If this was not you, tell the operator of this server immediately."))
        .with_support_contact()
}

pub fn reset(url: String, lifetime: Period) -> Mail {
    Mail::new(t!("Reset your password"))
        .paragraph(t!("Choose a new password for your Plugipay account. You will be signed out everywhere else."))
        .button(t!("Choose a new password"), url)
        .footnote(link_note(lifetime))
}

/// `cancelled` is the new address of an email change that the password change cancelled.
pub fn password_changed(reset_url: String, cancelled: Option<&Email>) -> Mail {
    let mail = Mail::new(t!("Your password was changed"))
        .paragraph(t!("The password of your Plugipay account was changed, and your other sessions were ended."));
    cancelled
        .iter()
        .fold(mail, |mail, email| {
            mail.paragraph(t!("The move to {email} was cancelled too. Ask for it again if it was yours.", email))
        })
        .footnote(t!("If this was not you, reset it now at {reset_url}", reset_url))
}

pub fn new_browser(device: Phrase, when: Phrase, url: String) -> Mail {
    Mail::new(t!("A new browser signed in to your account"))
        .paragraph(t!("If that was you, there is nothing to do."))
        .fact(t!("Browser"), device)
        .fact(t!("Date"), when)
        .button(t!("End this session"), url)
        .footnote(t!("If it was not you, end it, and then change your password."))
}

pub fn code(code: &str, lifetime: Period) -> Mail {
    Mail::new(t!("Your confirmation code"))
        .paragraph(t!("Enter this in the Plugipay form that asked you to confirm who you are."))
        .fact(t!("Code"), code)
        .footnote(t!("It works once, for {lifetime} from when it was first sent. If you did not ask for it, end your other sessions.", lifetime))
}

/// `left` is the number of recovery codes that remain.
pub fn recovery_code_used(left: i64, url: String) -> Mail {
    Mail::new(t!("One of your recovery codes was used"))
        .paragraph(t!("You have {count} code left." / "You have {count} codes left.", count = left))
        .button(t!("Review two-factor authentication"), url)
        .footnote(t!("If this was not you, change your password and create new codes immediately."))
}

pub fn deleted() -> Mail {
    Mail::new(t!("Your account was deleted")).paragraph(t!(
        "Your Plugipay account is gone, and you have left its workspaces. You can use this email for a new account."
    ))
}

pub fn security_changed(subject: Phrase, account_url: String) -> Mail {
    Mail::new(subject)
        .paragraph(t!("This changes how your Plugipay account signs in."))
        .button(t!("Review your account"), account_url)
        .footnote(t!(
            "If this was not you, undo it there, change your password and end your other sessions immediately."
        ))
}

fn link_note(lifetime: Period) -> Phrase {
    t!(
        "The link works for {lifetime}. If you did not ask for this, ignore this email and nothing will change.",
        lifetime
    )
}

pub fn second_factor_reset(reason: &str, url: String) -> Mail {
    Mail::new(t!("Your two-factor authentication was reset"))
        .paragraph(t!("The operator of your Plugipay server removed your authenticator, passkeys and recovery codes, and signed you out."))
        .fact(t!("Reason"), reason)
        .button(t!("Set up a new one"), url)
        .footnote(t!("If you did not ask for this, change your password and tell the operator immediately.")).with_support_contact()
}

pub fn suspended(reason: &str) -> Mail {
    Mail::new(t!("Your account is suspended"))
        .paragraph(t!("The operator has stopped the live payments and payouts of the workspaces that you own."))
        .paragraph(t!("You can still sign in, but you cannot create, join or take over a workspace."))
        .fact(t!("Reason"), reason)
        .with_support_contact()
}

pub fn unsuspended(reason: Option<&str>) -> Mail {
    let mail = Mail::new(t!("Your account is no longer suspended"))
        .paragraph(t!("You can create and join workspaces again."))
        .with_support_contact();
    mail.with_reason(reason)
}

/// For the new address of an account whose address the operator has changed.
pub fn address_set_by_operator(old: &Email, reason: Option<&str>, sign_in_url: String) -> Mail {
    let mail = Mail::new(t!("Your Plugipay account now uses this email"))
        .paragraph(t!("The operator has moved your account here from {old}. Your password is the same.", old))
        .button(t!("Sign in"), sign_in_url)
        .with_support_contact();
    mail.with_reason(reason)
}

/// For the old address. `details` are the new address and the operator's reason, if it may learn them.
pub fn address_replaced_by_operator(details: Option<(&Email, Option<&str>)>) -> Mail {
    let mail = Mail::new(t!("Your email address was changed"))
        .paragraph(t!("The operator has moved the Plugipay account that used this email to another one."))
        .footnote(t!("If you did not ask for this, tell the operator immediately."))
        .with_support_contact();
    details.into_iter().fold(mail, |mail, (new, reason)| mail.fact(t!("New email"), new).with_reason(reason))
}
