//! Changes that users make to their own account.

use diesel::prelude::*;

use super::directory::DirectoryChange;
use super::password::{HashedPassword, Password, require_passwords};
use super::sign_ins::{self, SignIn};
use super::{Reauthenticated, RequestContext, User, links, notices, users};
use crate::infra::db::schema::users as table;
use crate::types::error::{Error, Result, parse_fields};
use crate::types::i18n::Language;
use crate::types::paths::{self};
use crate::types::values::{Currency, Email, Region, Zone, text};

pub struct Profile<'a> {
    pub name: &'a str,
    pub default_currency: &'a str,
    pub language: &'a str,
    pub region: &'a str,
    pub timezone: &'a str,
}

/// Changes the password. If that cancels a pending email change, returns the address that was pending.
pub fn change_password(
    context: &RequestContext,
    user: &User,
    sign_in: &SignIn,
    confirmed: &Reauthenticated,
    new_password: &str,
) -> Result<Option<Email>> {
    require_passwords(&context.platform)?;
    confirmed.require_user(user.id)?;
    if user.password_hash.is_none() {
        return Err(Error::conflict(t!("Your account has no password here. It signs in through its provider.")));
    }
    parse_fields!(password = Password::parse(new_password));
    let hashed = password.hash(&context.platform)?;
    context.write(|change| replace_password(change, user, &hashed, Some(sign_in)))
}

/// Sets the password, and ends whatever someone with the old password could have started: every session but `keep`,
/// reset links and a pending email change. Returns the address that was pending.
pub(super) fn replace_password(
    change: &mut DirectoryChange,
    user: &User,
    hashed: &HashedPassword,
    keep: Option<&SignIn>,
) -> Result<Option<Email>> {
    let user = &users::lock(change.db(), user.id)?;
    let password = (table::password_hash.eq(&hashed.hash), table::has_common_password.eq(hashed.is_common));
    diesel::update(table::table.find(user.id)).set(password).execute(change.db())?;
    sign_ins::end_all(change.db(), user.id, keep.map(|sign_in| sign_in.id))?;
    links::cancel_resets(change.db(), user.id)?;
    let cancelled = links::cancel_email_change(change, user)?;
    // The email names the cancelled address only if the current address is verified, since an unverified address may
    // belong to someone else.
    let address_to_mention = cancelled.as_ref().filter(|_| user.email_verified);
    change.mail(user, notices::password_changed(change.platform.config.url(paths::RESET), address_to_mention))?;
    Ok(cancelled)
}

pub fn update_profile(context: &RequestContext, user: &User, input: &Profile) -> Result<()> {
    parse_fields! {
        name = text::name(input.name),
        default_currency = text::or_default::<Currency>(input.default_currency, user.default_currency),
        region = text::or_default::<Region>(input.region, user.region),
        timezone = text::or_default::<Zone>(input.timezone, user.timezone),
        language = text::optional(input.language, Language::parse_selectable),
    }
    let profile = (
        table::name.eq(name),
        table::default_currency.eq(default_currency),
        table::region.eq(region),
        table::timezone.eq(timezone),
        table::language.eq(language.or(user.language)),
    );
    context.write(|change| {
        users::lock(change.db(), user.id)?;
        Ok(diesel::update(table::table.find(user.id)).set(profile).execute(change.db()).map(drop)?)
    })
}
