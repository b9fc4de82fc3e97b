//! Passkeys. The device verifies its user, so a passkey counts as both a sign-in method and a second factor.

mod ceremony;

use ceremony::invalid_response;
pub use ceremony::{Challenge, Response, origin};
use diesel::prelude::*;
use webauthn_rs::prelude::{Passkey as Credential, PasskeyRegistration, PublicKeyCredential};

use super::directory::DirectoryChange;
use super::sign_ins::{self, SignIn};
use super::{Reauthenticated, RequestContext, User, new_browser, second_factor, users};
use crate::infra::db::schema::passkeys;
use crate::infra::db::unless_duplicate;
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result, parse_fields};
use crate::types::values::{PasskeyId, Timestamp, UserId, hash_token, text};

const MAX_PASSKEYS: i64 = 20;

#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = passkeys)]
pub struct Passkey {
    pub id: PasskeyId,
    user_id: UserId,
    /// A hash of the WebAuthn credential id, by which the passkey is looked up.
    credential_hash: String,
    /// The public key and its signature counter, as JSON.
    credential: String,
    pub name: String,
    pub last_used_at: Option<Timestamp>,
}

pub fn list(platform: &Platform, user: &User) -> Result<Vec<Passkey>> {
    let theirs = passkeys::table.filter(passkeys::user_id.eq(user.id)).order(passkeys::id);
    Ok(theirs.select(Passkey::as_select()).load(&mut *platform.store.directory.reader()?)?)
}

pub fn registration_challenge(
    platform: &Platform,
    user: &User,
    existing: &[Passkey],
    session: &str,
) -> Result<Challenge> {
    let existing =
        existing.iter().map(|passkey| Ok(serde_json::from_str::<Credential>(&passkey.credential)?.cred_id().clone()));
    Challenge::for_registration(platform, user, existing.collect::<Result<_>>()?, session)
}

/// Registers a passkey, named after the browser if `name` is blank. Returns new recovery codes if the user had none.
pub fn add(
    context: &RequestContext,
    user: &User,
    sign_in: &SignIn,
    confirmed: &Reauthenticated,
    name: &str,
    response: &Response,
) -> Result<Vec<String>> {
    confirmed.require_user(user.id)?;
    parse_fields!(name = text::optional(name, text::name));
    context.without_idempotency().write(|change| {
        let before = users::lock(change.db(), user.id)?;
        if passkeys::table.filter(passkeys::user_id.eq(user.id)).count().get_result::<i64>(change.db())? >= MAX_PASSKEYS
        {
            return Err(Error::conflict(t!("You can have {most} passkeys. Remove one first.", most = MAX_PASSKEYS)));
        }
        let ((user_id, state), registration): ((UserId, PasskeyRegistration), _) = response.consume(change)?;
        confirmed.require_user(user_id)?;
        let credential = ceremony::relying_party(change.platform)?
            .finish_passkey_registration(&registration, &state)
            .map_err(invalid_response)?;
        let passkey = Passkey {
            id: PasskeyId::new(change.now),
            user_id: user.id,
            credential_hash: hash_token(credential.cred_id()),
            credential: serde_json::to_string(&credential)?,
            name: name.unwrap_or_else(|| user.known_language().unwrap_or_default().translate(sign_in.device())),
            last_used_at: None,
        };
        unless_duplicate(diesel::insert_into(passkeys::table).values(&passkey).execute(change.db()))?
            .ok_or_else(|| Error::conflict(t!("That passkey has been added already.")))?;
        change.notify_security_change(user, t!("A passkey was added to your account"))?;
        second_factor::enrol(change, &before, sign_in)
    })
}

pub fn rename(context: &RequestContext, user: &User, id: PasskeyId, name: &str) -> Result<()> {
    parse_fields!(name = text::name(name));
    let theirs = passkeys::table.find(id).filter(passkeys::user_id.eq(user.id));
    context.write(|change| match diesel::update(theirs).set(passkeys::name.eq(name)).execute(change.db())? {
        0 => Err(Error::NotFound),
        _ => Ok(()),
    })
}

/// Removes a passkey, and ends the other sessions, since the device may have been lost while signed in.
pub fn remove(
    context: &RequestContext,
    user: &User,
    sign_in: &SignIn,
    confirmed: &Reauthenticated,
    id: PasskeyId,
) -> Result<()> {
    confirmed.require_user(user.id)?;
    context.write(|change| {
        users::lock(change.db(), user.id)?;
        if diesel::delete(passkeys::table.find(id).filter(passkeys::user_id.eq(user.id))).execute(change.db())? == 0 {
            return Err(Error::NotFound);
        }
        sign_ins::end_all(change.db(), user.id, Some(sign_in.id))?;
        change.notify_security_change(user, t!("A passkey was removed from your account"))?;
        second_factor::after_removal(change, user)
    })
}

/// Signs in with a passkey, and returns the session token.
pub fn sign_in(context: &RequestContext, response: &Response) -> Result<String> {
    // With passwords off, only the identity provider may sign users in. A passkey would let in a user whom the provider
    // has disabled.
    if !context.platform.config.passwords {
        return Err(Error::Forbidden(t!("On this server every sign-in starts at its identity provider.")));
    }
    context.without_idempotency().write(|change| {
        let user = verify(change, response, None)?;
        let has_second_factor = true;
        let token = sign_ins::start(change, &user, context, has_second_factor)?;
        new_browser::notify(change, context, &token).map(|()| token)
    })
}

/// Verifies a response and returns the passkey's user, who must be `expected` if that is given.
pub(super) fn verify(change: &mut DirectoryChange, response: &Response, expected: Option<UserId>) -> Result<User> {
    let (state, assertion): (_, PublicKeyCredential) = response.consume(change)?;
    let relying_party = ceremony::relying_party(change.platform)?;
    let (handle, id) = relying_party.identify_discoverable_authentication(&assertion).map_err(invalid_response)?;
    let stored = passkeys::table.filter(passkeys::credential_hash.eq(hash_token(id))).select(Passkey::as_select());
    let unknown = || Error::invalid("_passkey", t!("That passkey is not known here. It may have been removed."));
    let passkey: Passkey = stored.first(change.db()).optional()?.ok_or_else(unknown)?;
    if handle != ceremony::user_handle(passkey.user_id)? || expected.is_some_and(|user| user != passkey.user_id) {
        return Err(Error::invalid("_passkey", t!("That passkey belongs to another account.")));
    }
    let mut credential = with_backup_flag_of(&assertion, &passkey.credential)?;
    credential.update_credential(
        &relying_party
            .finish_discoverable_authentication_v2(&assertion, state, &credential)
            .map_err(invalid_response)?,
    );
    let user = users::lock(change.db(), passkey.user_id)?;
    let used = (passkeys::credential.eq(serde_json::to_string(&credential)?), passkeys::last_used_at.eq(change.now));
    let still_exists = diesel::update(passkeys::table.find(passkey.id)).set(used).execute(change.db())? == 1;
    if still_exists { Ok(user) } else { Err(unknown()) }
}

/// The stored credential, with the response's backup-eligible flag. A passkey can become eligible after registration,
/// and webauthn-rs rejects a response whose flag differs from the stored one. The flag is signed, and is saved only if
/// the response then verifies.
fn with_backup_flag_of(response: &PublicKeyCredential, stored: &str) -> Result<Credential> {
    // In the authenticator data, the flags follow the 32 bytes of the hash of the relying party's id.
    const FLAGS_OFFSET: usize = 32;
    const BACKUP_ELIGIBLE: u8 = 0x08;
    let flags = response.response.authenticator_data.get(FLAGS_OFFSET);
    let mut credential: serde_json::Value = serde_json::from_str(stored)?;
    credential["cred"]["backup_eligible"] = flags.is_some_and(|flags| flags & BACKUP_ELIGIBLE != 0).into();
    Ok(serde_json::from_value(credential)?)
}
