//! The wording of mails about an account.

use crate::{
    mail::Letter,
    values::{Email, Term},
};

pub fn verification(url: String, lifetime: Term) -> Letter {
    Letter::new("Verify your email address")
        .say("Welcome to Plugipay. Confirm that this address is yours, in a browser where you are signed in.")
        .button("Verify my address", url)
        .footnote(link_note(lifetime))
}

pub fn new_address(url: String, lifetime: Term) -> Letter {
    Letter::new("Confirm your new email address")
        .say("Your Plugipay account moves to this address once you confirm it, in a browser where you are signed in.")
        .button("Confirm this address", url)
        .footnote(link_note(lifetime))
}

pub fn address_changed(new: &Email) -> Letter {
    Letter::new("Your email address was changed")
        .say(format!("Your Plugipay account now uses {new}. This address no longer signs in to it."))
        .footnote("If this was not you, tell the people who run your Plugipay server at once.")
}

pub fn reset(url: String, lifetime: Term) -> Letter {
    Letter::new("Reset your password")
        .say("Choose a new password for your Plugipay account. You will be signed out everywhere else.")
        .button("Choose a new password", url)
        .footnote(link_note(lifetime))
}

pub fn password_changed(reset_url: String, cancelled: Option<&Email>) -> Letter {
    let letter = Letter::new("Your password was changed")
        .say("The password of your Plugipay account was changed, and your other sign-ins were ended.");
    cancelled
        .iter()
        .fold(letter, |letter, email| {
            letter.say(format!("The move to {email} was cancelled too. Ask for it again if it was yours."))
        })
        .footnote(format!("If this was not you, reset it now at {reset_url}"))
}

pub fn new_browser(device: &str, when: &str, url: String) -> Letter {
    Letter::new("A new browser signed in to your account")
        .say("If that was you, there is nothing to do.")
        .fact("Browser", device)
        .fact("When", when)
        .button("End this sign-in", url)
        .footnote("If it was not you, end it, and then change your password.")
}

pub fn code(code: &str, lifetime: Term) -> Letter {
    Letter::new("Your confirmation code")
        .say("Enter this in the Plugipay form that asked you to confirm who you are.")
        .fact("Code", code)
        .footnote(format!("It works once, for {lifetime} from when it was first sent. If you did not ask for it, end your other sign-ins."))
}

pub fn recovery_code_used(left: i64, url: String) -> Letter {
    Letter::new("One of your recovery codes was used")
        .say(format!("You have {} left.", crate::values::text::count(left, "code")))
        .button("Review two-factor security", url)
        .footnote("If this was not you, change your password and make new codes at once.")
}

pub fn deleted() -> Letter {
    Letter::new("Your account was deleted")
        .say("Your Plugipay account is gone, and you have left its workspaces. This address is free for a new one.")
}

pub fn security_changed(subject: &str, account_url: String) -> Letter {
    Letter::new(subject)
        .say("This changes how your Plugipay account signs in.")
        .button("Review your account", account_url)
        .footnote("If this was not you, undo it there, change your password and end your other sign-ins at once.")
}

fn link_note(lifetime: Term) -> String {
    format!("The link works for {lifetime}. If you did not ask for this, ignore this email and nothing will change.")
}

pub fn second_factor_reset(reason: &str, url: String) -> Letter {
    Letter::new("Your second factor was reset")
        .say("The operator of your Plugipay server removed your authenticator, passkeys and recovery codes, and signed you out.")
        .fact("Reason", reason)
        .button("Set up a new one", url)
        .footnote("If you did not ask for this, change your password and tell the operator at once.")
}
