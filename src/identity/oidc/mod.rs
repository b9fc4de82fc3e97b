//! Sign-in through an OpenID Connect provider. A user is matched by issuer and subject, never by email address.

mod claims;
mod protocol;
mod relying_party;

use diesel::prelude::*;

use super::directory::DirectoryChange;
use super::sign_ins::{self, SignIn};
use super::{Reauthenticated, RequestContext, User, email_address, new_browser, sign_up};
use crate::infra::db::schema::users;
use crate::infra::db::{Db, unless_duplicate};
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::values::{Email, UserId};

pub use claims::Identity;
pub use protocol::{AUTH_STATE_LIFETIME, AuthState, Callback, authorization_url, complete_sign_in, complete_sso};
pub use relying_party::{RelyingParty, check_issuer};

/// Signs the user in, creating an account if needed, and returns the session token.
pub fn sign_in(context: &RequestContext, identity: &Identity, is_invited: bool) -> Result<String> {
    context.write(|change| {
        let existing_id = linked_user_id(change.db(), identity)?;
        let user = match existing_id {
            Some(id) => super::users::lock(change.db(), id)?,
            None => create_account(change, context, identity, is_invited)?,
        };
        sync_email(change, &user, identity)?;
        record_provider_capabilities(change, &user, identity)?;
        let token = sign_ins::start(change, &user, context, identity.has_second_factor)?;
        if existing_id.is_some() {
            new_browser::notify(change, context, &token)?;
        }
        Ok(token)
    })
}

pub fn is_new_user(platform: &Platform, identity: &Identity) -> Result<bool> {
    Ok(linked_user_id(&mut *platform.store.directory.reader()?, identity)?.is_none())
}

fn linked_user_id(db: &mut Db, identity: &Identity) -> Result<Option<UserId>> {
    let linked_user = users::table
        .filter(users::provider_issuer.eq(&identity.issuer))
        .filter(users::provider_subject.eq(&identity.subject));
    Ok(linked_user.select(users::id).first(db).optional()?)
}

/// Links an identity to a signed-in user who has just re-authenticated. Replacing another identity ends the user's
/// other sessions, since that identity may have started them.
pub fn link(context: &RequestContext, user: &User, sign_in: &SignIn, identity: &Identity) -> Result<()> {
    context.write(|change| {
        let before = super::users::lock(change.db(), user.id)?;
        if before.provider_subject.is_some() && linked_user_id(change.db(), identity)? != Some(user.id) {
            sign_ins::end_all(change.db(), user.id, Some(sign_in.id))?;
        }
        let link = (users::provider_issuer.eq(&identity.issuer), users::provider_subject.eq(&identity.subject));
        unless_duplicate(diesel::update(users::table.find(user.id)).set(link).execute(change.db()))?
            .ok_or_else(|| Error::conflict(t!("That identity belongs to another account here already.")))?;
        record_provider_capabilities(change, user, identity)?;
        change.notify_security_change(user, t!("An identity provider was linked to your account"))
    })
}

/// Re-authenticates through the identity provider, and returns whether it proved a fresh sign-in. If it did not, the
/// provider is no longer offered for this user's re-authentication.
pub fn confirm(context: &RequestContext, user: &User, sign_in: &SignIn, identity: &Identity) -> Result<bool> {
    if (user.provider_issuer.as_ref(), user.provider_subject.as_ref())
        != (Some(&identity.issuer), Some(&identity.subject))
    {
        return Err(Error::Forbidden(t!(
            "You signed in as someone other than {email}, so nothing was confirmed.",
            email = user.email
        )));
    }
    context.write(|change| {
        diesel::update(users::table.find(user.id))
            .set(users::provider_cannot_confirm.eq(!identity.is_fresh))
            .execute(change.db())?;
        if identity.is_fresh {
            sign_ins::mark_reauthenticated(change, user.id, sign_in)?;
        }
        Ok(identity.is_fresh)
    })
}

/// Unlinks the identity, and ends the other sessions, which it may have started.
pub fn remove(context: &RequestContext, user: &User, sign_in: &SignIn, confirmed: &Reauthenticated) -> Result<()> {
    confirmed.require_user(user.id)?;
    if !user.uses_password(&context.platform) {
        return Err(Error::conflict(t!("You have no password here, so you could not sign in again.")));
    }
    context.write(|change| {
        unlink(change, user.id)?;
        sign_ins::end_all(change.db(), user.id, Some(sign_in.id))?;
        change.notify_security_change(user, t!("An identity provider was unlinked from your account"))
    })
}

pub(super) fn unlink(change: &mut DirectoryChange, user: UserId) -> Result<()> {
    let no_identity = (
        users::provider_issuer.eq(None::<String>),
        users::provider_subject.eq(None::<String>),
        users::provider_saw_second_factor.eq(false),
        users::provider_cannot_confirm.eq(false),
    );
    Ok(diesel::update(users::table.find(user)).set(no_identity).execute(change.db()).map(drop)?)
}

fn create_account(
    change: &mut DirectoryChange,
    context: &RequestContext,
    identity: &Identity,
    is_invited: bool,
) -> Result<User> {
    sign_up::require_allowed(change, is_invited)?;
    let email = identity
        .email
        .clone()
        .ok_or_else(|| Error::conflict(t!("The provider gave no email address for you, and an account needs one.")))?;
    if identity.email_verified {
        email_address::release(change, &email)?;
    }
    let name = identity.name.clone().unwrap_or_else(|| email.local_part().into());
    let user = User {
        email_verified: identity.email_verified,
        provider_issuer: Some(identity.issuer.clone()),
        provider_subject: Some(identity.subject.clone()),
        language: context.language,
        ..User::new(name, email, identity.timezone, change.now)
    };
    let address_taken = || {
        Error::conflict(t!(
            "{email} has an account here already. Sign in to it as before, and link it on its account page. If you did not create it, reset its password or ask the operator.",
            email = user.email
        ))
    };
    unless_duplicate(diesel::insert_into(users::table).values(&user).execute(change.db()))?
        .ok_or_else(address_taken)?;
    if !user.email_verified {
        email_address::mail_verification(change, &user)?;
    }
    Ok(user)
}

/// Updates the account's address to the identity's, unless the account signs in with a password or another account has
/// the address.
fn sync_email(change: &mut DirectoryChange, user: &User, identity: &Identity) -> Result<()> {
    let Some(email) = &identity.email else { return Ok(()) };
    let has_changed = *email != user.email;
    if has_changed && user.uses_password(change.platform) {
        return Ok(());
    } else if has_changed && identity.email_verified {
        email_address::release(change, email)?;
    }
    if has_changed && is_taken(change, email)? {
        return Ok(());
    }
    let email_verified = identity.email_verified || (!has_changed && user.email_verified);
    diesel::update(users::table.find(user.id))
        .set((users::email.eq(email), users::email_verified.eq(email_verified)))
        .execute(change.db())?;
    if has_changed {
        email_address::retire_old_address(change, user, email)?;
        if !email_verified {
            email_address::mail_verification(change, &User { email: email.clone(), ..user.clone() })?;
        }
    }
    Ok(())
}

fn is_taken(change: &mut DirectoryChange, email: &Email) -> Result<bool> {
    Ok(users::table.filter(users::email.eq(email)).count().get_result::<i64>(change.db())? > 0)
}

/// Records whether the provider reported a second factor. A fresh sign-in also makes the provider usable for
/// re-authentication again.
fn record_provider_capabilities(change: &mut DirectoryChange, user: &User, identity: &Identity) -> Result<()> {
    let capabilities = (
        users::provider_saw_second_factor.eq(identity.has_second_factor),
        users::provider_cannot_confirm.eq(user.provider_cannot_confirm && !identity.is_fresh),
    );
    Ok(diesel::update(users::table.find(user.id)).set(capabilities).execute(change.db()).map(drop)?)
}
