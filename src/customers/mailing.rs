//! Mail to a workspace's customers. Test mode costs nothing, so what it can send to strangers is limited.

use chrono::TimeDelta;

use crate::{
    error::{Error, Result},
    identity::{throttle::Throttle, users},
    jobs::Job,
    mail::{Letter, Recipient},
    team::members,
    values::{Email, Mode},
    workspaces::{Change, audit::Entry, memberships},
};

pub const TEST_MAILS: i64 = 100;
pub const TEST_MAILS_UNVERIFIED: i64 = 20;

/// For a mail that someone asked for. Over the limit it fails, and the change with it.
pub fn send(change: &mut Change, about: &str, to: Recipient, letter: Letter) -> Result<()> {
    if change.mode == Mode::Test && !is_in_team(change, &to.email)? {
        let owner = members::owner(change)?;
        let is_verified = users::by_email(&change.platform, &owner.email)?.is_some_and(|owner| owner.email_verified);
        let most = if is_verified { TEST_MAILS } else { TEST_MAILS_UNVERIFIED };
        let allowance = Throttle::new("test emails to people outside the team in a day", most, TimeDelta::days(1));
        allowance.spend(&change.platform, owner.id.as_str(), 1)?;
    }
    change.schedule(&Job::MailCustomer { mode: change.mode, about: about.into(), to, letter }, "", change.now)
}

/// For a mail that follows from something else, which goes on without it. Returns whether it was sent.
pub fn send_if_allowed(change: &mut Change, about: &str, to: Recipient, letter: Letter) -> Result<bool> {
    let deed =
        format!("reached the day's limit of test emails, so “{}” was not sent to {}", letter.subject(), to.email);
    match send(change, about, to, letter) {
        Err(Error::Throttled { retry_after_seconds, .. }) => {
            change.workspace.test_mail_resumes_at = Some(change.now + TimeDelta::seconds(retry_after_seconds));
            change.audit(Entry::in_mode("mail.withheld", about, deed)).map(|()| false)
        }
        sent => sent.map(|()| true),
    }
}

/// Anyone can sign up with a stranger's address, so only a verified one counts.
fn is_in_team(change: &mut Change, address: &Email) -> Result<bool> {
    let Some(user) = users::by_email(&change.platform, address)?.filter(|user| user.email_verified) else {
        return Ok(false);
    };
    Ok(memberships::role_of(change, user.id)?.is_some())
}
