//! Making an account, and what its holder can change.

use diesel::prelude::*;

use super::{
    Attempt, Confirmed, User,
    directory::DirectoryChange,
    links,
    links::Purpose,
    notices,
    password::{Password, require_passwords},
    sign_ins,
    sign_ins::SignIn,
    throttle, users,
};
use crate::{
    error::{Error, Result, parse_fields},
    store::{schema::users as table, unless_duplicate},
    values::{Currency, Email, Region, Zone, text},
};

pub struct NewAccount<'a> {
    pub name: &'a str,
    pub email: &'a str,
    pub password: &'a str,
    /// The browser's, if it told us.
    pub timezone: &'a str,
}

pub struct Profile<'a> {
    pub name: &'a str,
    pub default_currency: &'a str,
    pub region: &'a str,
    pub timezone: &'a str,
}

/// Returns the token of the first sign-in.
pub fn sign_up(attempt: &Attempt, input: &NewAccount) -> Result<String> {
    require_passwords(&attempt.platform)?;
    parse_fields!(
        name = text::name(input.name),
        email = input.email.parse::<Email>(),
        password = Password::parse(input.password)
    );
    throttle::MAILS_FROM_CLIENT.spend(&attempt.platform, &attempt.client, 1)?;
    let user = User::new(name, email, input.timezone.parse().ok(), attempt.platform.now());
    let user = User { password_hash: Some(password.hash()?), ..user };
    attempt.write(|change| {
        let taken = || Error::invalid("email", "This address already has an account. Sign in, or reset its password.");
        unless_duplicate(diesel::insert_into(table::table).values(&user).execute(change.db()))?.ok_or_else(taken)?;
        mail_verification(change, &user)?;
        sign_ins::start(change, &user, &attempt.user_agent, false)
    })
}

pub fn resend_verification(attempt: &Attempt, user: &User) -> Result<()> {
    if user.email_verified {
        return Err(Error::conflict("Your address is verified already."));
    }
    throttle::MAILS.spend(&attempt.platform, user.email.as_str(), 1)?;
    attempt.write(|change| mail_verification(change, user))
}

pub(super) fn mail_verification(change: &mut DirectoryChange, user: &User) -> Result<()> {
    let url = links::issue(change, Purpose::Verify, user.id, &user.email)?;
    change.mail(user.recipient(), notices::verification(url, Purpose::Verify.lifetime()))
}

/// Verifies the address that the link was sent to, and makes it the account's if it is a new one.
pub fn verify(attempt: &Attempt, user: &User, token: &str) -> Result<Email> {
    attempt.write(|change| {
        let link = links::spend(change, Purpose::Verify, token)?;
        if link.user_id != user.id {
            return Err(Error::Forbidden(format!("This link is for another account, not for {}.", user.email)));
        }
        let verified = (table::email.eq(&link.email), table::email_verified.eq(true));
        unless_duplicate(diesel::update(table::table.find(user.id)).set(verified).execute(change.db()))?
            .ok_or_else(|| Error::conflict("Another account has taken this address since the link was sent."))?;
        if link.email != user.email {
            links::cancel_all(change.db(), user.id, None)?;
            change.mail(user.recipient(), notices::address_changed(&link.email))?;
        }
        Ok(link.email)
    })
}

pub fn request_new_address(attempt: &Attempt, user: &User, email: &str, password: &str) -> Result<Email> {
    let platform = &attempt.platform;
    parse_fields!(email = email.parse::<Email>());
    Confirmed::by_password(platform, user, "password", password)?;
    if let Some(holder) = users::by_email(platform, &email)? {
        let message =
            if holder.id == user.id { "That is your address already." } else { "Another account has this address." };
        return Err(Error::invalid("email", message));
    }
    throttle::MAILS_FROM_CLIENT.spend(platform, &attempt.client, 1)?;
    throttle::MAILS.spend(platform, email.as_str(), 1)?;
    attempt.write(|change| {
        links::cancel_all(change.db(), user.id, Some(&user.email))?;
        let url = links::issue(change, Purpose::Verify, user.id, &email)?;
        change.mail(email.clone().into(), notices::new_address(url, Purpose::Verify.lifetime()))?;
        Ok(email)
    })
}

pub fn change_password(attempt: &Attempt, user: &User, sign_in: &SignIn, current: &str, new: &str) -> Result<()> {
    if let Some(()) = attempt.earlier_outcome()? {
        return Ok(());
    }
    parse_fields!(password = Password::parse(new));
    Confirmed::by_password(&attempt.platform, user, "current_password", current)?;
    let hash = password.hash()?;
    attempt.write(|change| replace_password(change, user, &hash, Some(sign_in)))
}

/// Also ends whatever the old password could have started: other sign-ins, and links.
pub(super) fn replace_password(
    change: &mut DirectoryChange,
    user: &User,
    hash: &str,
    keep: Option<&SignIn>,
) -> Result<()> {
    diesel::update(table::table.find(user.id)).set(table::password_hash.eq(hash)).execute(change.db())?;
    sign_ins::end_all(change.db(), user.id, keep.map(|sign_in| sign_in.id))?;
    links::cancel_all(change.db(), user.id, None)?;
    change.mail(user.recipient(), notices::password_changed(change.platform.config.url("/reset")))
}

pub fn update_profile(attempt: &Attempt, user: &User, input: &Profile) -> Result<()> {
    parse_fields! {
        name = text::name(input.name),
        default_currency = text::or_default::<Currency>(input.default_currency, user.default_currency),
        region = text::or_default::<Region>(input.region, user.region),
        timezone = text::or_default::<Zone>(input.timezone, user.timezone),
    }
    let profile = (
        table::name.eq(name),
        table::default_currency.eq(default_currency),
        table::region.eq(region),
        table::timezone.eq(timezone),
    );
    attempt
        .write(|change| Ok(diesel::update(table::table.find(user.id)).set(profile).execute(change.db()).map(drop)?))
}
