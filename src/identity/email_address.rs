//! An account's email address: verifying it, changing it, and releasing one that was never verified.

use diesel::prelude::*;

use super::directory::DirectoryChange;
use super::links::{self, Purpose};
use super::{Reauthenticated, RequestContext, User, former_addresses, notices, throttle, users};
use crate::infra::db::schema::users as table;
use crate::infra::db::unless_duplicate;
use crate::infra::mail::Recipient;
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result, parse_fields};
use crate::types::paths;
use crate::types::values::Email;

pub fn resend_verification(context: &RequestContext, user: &User) -> Result<()> {
    if user.email_verified {
        return Err(Error::conflict(t!("Your email is verified already.")));
    } else if user.email.is_placeholder() {
        return Err(Error::conflict(t!("Your account has no email. Add one first.")));
    }
    context.write(|change| {
        change.throttle(&throttle::MAILS, user.email.as_str())?;
        mail_verification(change, user)
    })
}

pub(super) fn mail_verification(change: &mut DirectoryChange, user: &User) -> Result<()> {
    let mail = links::issue(change, Purpose::Verify, user.id, &user.email, notices::verification)?;
    change.mail(user, mail)
}

/// Verifies the address that the link was sent to. If it is a new address, it becomes the account's.
pub fn verify(context: &RequestContext, user: &User, token: &str) -> Result<Email> {
    context.write(|change| {
        let link = links::consume(change, Purpose::Verify, token)?;
        if link.user_id != user.id {
            return Err(Error::Forbidden(t!("This link is for another account, not for {email}.", email = user.email)));
        }
        if link.email != user.email {
            notify_old_address(change, user, &link.email)?;
        }
        switch_to(change, user, &link.email).map(|()| link.email)
    })
}

/// Starts an email change, replacing any pending one. If another account has the address, that account is emailed
/// instead, and the caller sees the same result.
pub fn request_change(
    context: &RequestContext,
    user: &User,
    confirmed: &Reauthenticated,
    email: &str,
) -> Result<Email> {
    let platform = &context.platform;
    confirmed.require_user(user.id)?;
    if !user.uses_password(platform) {
        return Err(Error::conflict(t!("Your email comes from your identity provider. Change it there.")));
    }
    parse_fields!(email = email.parse::<Email>());
    if email == user.email {
        return Err(Error::invalid("email", t!("That is your email already.")));
    }
    context.write(|change| {
        change.throttle_mail_to(context, &email)?;
        let now = change.now;
        if links::pending_address(change.db(), user, now)?.as_ref() != Some(&email) {
            links::cancel_email_change(change, user)?;
        }
        let mail = links::issue(change, Purpose::Verify, user.id, &email, notices::new_address)?;
        match holder(change, &email)? {
            Some(holder) => change.mail(&holder, notices::address_in_use())?,
            None => {
                change.mail_to(user.id, Recipient { name: None, email: email.clone(), ..user.recipient() }, mail)?
            }
        }
        change.subject_user = Some(user.id);
        Ok(email)
    })
}

/// Fails unless the operator may move the account to that address.
pub fn require_settable(platform: &Platform, user: &User, new: &Email) -> Result<()> {
    let refusal = match users::by_email(platform, new)? {
        _ if !user.uses_password(platform) => {
            english!("{} signs in through the identity provider; change it there", user.email)
        }
        Some(holder) if holder.id == user.id => english!("{new} is that account's address already"),
        Some(holder) if !can_lose_address(platform, &holder) => english!("another account has the address {new}"),
        _ => return Ok(()),
    };
    Err(Error::conflict(refusal))
}

/// Moves the account to an address that the operator vouches for, and tells both addresses.
pub fn set_by_operator(context: &RequestContext, user: &User, new: &Email, reason: Option<&str>) -> Result<()> {
    context.write(|change| {
        let user = users::lock(change.db(), user.id)?;
        // An unverified address may be a stranger's, who must learn neither the new one nor the reason.
        let notice = notices::address_replaced_by_operator(user.email_verified.then_some((new, reason)));
        change.mail(&user, notice)?;
        switch_to(change, &user, new)?;
        let mail = notices::address_set_by_operator(&user.email, reason, change.platform.config.url(paths::SIGN_IN));
        change.mail_to(user.id, Recipient { email: new.clone(), ..user.recipient() }, mail)
    })
}

/// Makes `email` the account's verified address.
fn switch_to(change: &mut DirectoryChange, user: &User, email: &Email) -> Result<()> {
    if *email != user.email {
        release(change, email)?;
        forget_old_address(change, user)?;
    }
    let verified = (table::email.eq(email), table::email_verified.eq(true));
    unless_duplicate(diesel::update(table::table.find(user.id)).set(verified).execute(change.db()))?
        .map(drop)
        .ok_or_else(|| Error::conflict(t!("Another account has taken this email since the link was sent.")))
}

/// Cancels a pending email change, and returns its address.
pub fn cancel_change(context: &RequestContext, user: &User) -> Result<Option<Email>> {
    context.write(|change| {
        change.subject_user = Some(user.id);
        links::cancel_email_change(change, user)
    })
}

/// The new address of a pending email change, if there is one.
pub fn pending(platform: &Platform, user: &User) -> Result<Option<Email>> {
    links::pending_address(&mut *platform.store.directory.reader()?, user, platform.now())
}

/// Cleans up when an account changes its address, and tells the old one.
pub(super) fn retire_old_address(change: &mut DirectoryChange, user: &User, new: &Email) -> Result<()> {
    forget_old_address(change, user)?;
    notify_old_address(change, user, new)
}

fn forget_old_address(change: &mut DirectoryChange, user: &User) -> Result<()> {
    links::cancel_all(change.db(), user.id)?;
    former_addresses::remember(change.platform, change.db(), user.id, &user.email)
}

/// The old address is notified only if it was verified, since otherwise it may belong to someone else, who must not learn
/// the new one.
fn notify_old_address(change: &mut DirectoryChange, user: &User, new: &Email) -> Result<()> {
    if user.email_verified { change.mail(user, notices::address_changed(new)) } else { Ok(()) }
}

/// The account that has this address, unless it would lose the address to someone who verifies it.
pub(super) fn holder(change: &mut DirectoryChange, email: &Email) -> Result<Option<User>> {
    Ok(account_by_email(change, email)?.filter(|user| !can_lose_address(change.platform, user)))
}

fn account_by_email(change: &mut DirectoryChange, email: &Email) -> Result<Option<User>> {
    Ok(table::table.filter(table::email.eq(email)).select(User::as_select()).first(change.db()).optional()?)
}

/// Frees an address for someone who has verified it, if another account has it unverified. That account keeps the rest
/// of its data.
pub(super) fn release(change: &mut DirectoryChange, email: &Email) -> Result<()> {
    account_by_email(change, email)?
        .filter(|holder| can_lose_address(change.platform, holder))
        .map_or(Ok(()), |account| replace_with_placeholder(change, &account))
}

/// Replaces the account's address with a placeholder if it is still unverified, and cancels the account's emailed
/// links.
pub(super) fn replace_with_placeholder(change: &mut DirectoryChange, account: &User) -> Result<()> {
    let still_unverified =
        table::table.find(account.id).filter(table::email.eq(&account.email)).filter(table::email_verified.eq(false));
    diesel::update(still_unverified).set(table::email.eq(Email::placeholder(account.id))).execute(change.db())?;
    links::cancel_all(change.db(), account.id)
}

/// Whether the account would lose its address to someone who verifies it. An account with a password keeps it, since it
/// signs in by address. A password reset then hands the account to the address's owner.
fn can_lose_address(platform: &Platform, holder: &User) -> bool {
    !holder.email_verified && !holder.uses_password(platform)
}
