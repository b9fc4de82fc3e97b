//! Making an account, and what its holder can change.

use diesel::prelude::*;

use super::{
    Attempt, Confirmed, User, address,
    directory::DirectoryChange,
    links, notices,
    password::{Hashed, Password, require_passwords},
    sign_ins,
    sign_ins::SignIn,
    throttle, users,
};
use crate::{
    error::{Error, Result, parse_fields},
    language::Language,
    platform::Platform,
    store::{
        Db,
        schema::{installation, users as table},
        unless_duplicate,
    },
    values::{Currency, Email, Region, Zone, text},
};

pub struct NewAccount<'a> {
    pub name: &'a str,
    pub email: &'a str,
    pub password: &'a str,
    /// The browser's, if it told us.
    pub timezone: &'a str,
    /// Where sign-up is closed, the address of the open invitation whose link they have followed.
    pub invited: Option<Email>,
}

pub struct Profile<'a> {
    pub name: &'a str,
    pub default_currency: &'a str,
    pub language: &'a str,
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
    if let Some(invited) = input.invited.as_ref().filter(|invited| **invited != email) {
        return Err(Error::invalid("email", t!("Your invitation is for {invited}. Use that address.", invited)));
    }
    attempt.spend_as_client(&throttle::MAILS_FROM_CLIENT)?;
    let user = User::new(name, email, input.timezone.parse().ok(), attempt.platform.now());
    let Hashed { hash, is_common } = password.hash(&attempt.platform)?;
    let user = User { password_hash: Some(hash), has_common_password: is_common, language: attempt.language, ..user };
    attempt.write(|change| {
        admit(change, input.invited.is_some())?;
        let taken =
            || Error::invalid("email", t!("This address already has an account. Sign in, or reset its password."));
        unless_duplicate(diesel::insert_into(table::table).values(&user).execute(change.db()))?.ok_or_else(taken)?;
        address::mail_verification(change, &user)?;
        sign_ins::start(change, &user, attempt, false)
    })
}

/// Whether anyone at all may make an account just now.
pub fn is_sign_up_open(platform: &Platform) -> Result<bool> {
    Ok(platform.config.open_sign_up || is_first(&mut *platform.store.directory.reader()?)?)
}

pub(super) fn admit(change: &mut DirectoryChange, is_invited: bool) -> Result<()> {
    if change.platform.config.open_sign_up || is_invited {
        return Ok(());
    }
    // The lock keeps two from both being the first.
    diesel::update(installation::table)
        .set(installation::secret_check.eq(installation::secret_check))
        .execute(change.db())?;
    let closed =
        t!("Accounts here are by invitation. Open the link in yours, and use the address that it was sent to.");
    if is_first(change.db())? { Ok(()) } else { Err(Error::Forbidden(closed)) }
}

fn is_first(db: &mut Db) -> Result<bool> {
    Ok(table::table.filter(table::deleted_at.is_null()).select(table::id).first::<String>(db).optional()?.is_none())
}

/// Returns the new address whose link this has cancelled, if any.
pub fn change_password(
    attempt: &Attempt,
    user: &User,
    sign_in: &SignIn,
    confirmed: &Confirmed,
    new: &str,
) -> Result<Option<Email>> {
    require_passwords(&attempt.platform)?;
    confirmed.require_of(user.id)?;
    if user.password_hash.is_none() {
        return Err(Error::conflict(t!("Your account has no password here. It signs in through its provider.")));
    }
    parse_fields!(password = Password::parse(new));
    let hashed = password.hash(&attempt.platform)?;
    attempt.write(|change| replace_password(change, user, &hashed, Some(sign_in)))
}

/// Also ends whatever the old password could have started: other sign-ins, and a move to a new address.
pub(super) fn replace_password(
    change: &mut DirectoryChange,
    user: &User,
    hashed: &Hashed,
    keep: Option<&SignIn>,
) -> Result<Option<Email>> {
    let user = &users::lock(change.db(), user.id)?;
    let password = (table::password_hash.eq(&hashed.hash), table::has_common_password.eq(hashed.is_common));
    diesel::update(table::table.find(user.id)).set(password).execute(change.db())?;
    sign_ins::end_all(change.db(), user.id, keep.map(|sign_in| sign_in.id))?;
    links::cancel_resets(change.db(), user.id)?;
    let cancelled = links::cancel_new_address(change, user)?;
    change.mail(user, notices::password_changed(change.platform.config.url("/reset"), cancelled.as_ref()))?;
    Ok(cancelled)
}

pub fn update_profile(attempt: &Attempt, user: &User, input: &Profile) -> Result<()> {
    parse_fields! {
        name = text::name(input.name),
        default_currency = text::or_default::<Currency>(input.default_currency, user.default_currency),
        region = text::or_default::<Region>(input.region, user.region),
        timezone = text::or_default::<Zone>(input.timezone, user.timezone),
        language = text::optional(input.language, Language::offered),
    }
    let profile = (
        table::name.eq(name),
        table::default_currency.eq(default_currency),
        table::region.eq(region),
        table::timezone.eq(timezone),
        table::language.eq(language.or(user.language)),
    );
    attempt.write(|change| {
        users::lock(change.db(), user.id)?;
        Ok(diesel::update(table::table.find(user.id)).set(profile).execute(change.db()).map(drop)?)
    })
}
