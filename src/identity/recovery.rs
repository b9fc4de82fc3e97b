//! Resetting a forgotten password.

use diesel::prelude::*;

use super::directory::DirectoryChange;
use super::links::{self, Purpose};
use super::password::{HashedPassword, Password, require_passwords};
use super::users::{self, Person};
use super::{RequestContext, User, account, email_address, notices, oidc, sign_ins, sign_up, throttle};
use crate::infra::db::schema;
use crate::types::error::{Result, parse_fields};
use crate::types::values::Email;

/// Emails a reset link. The result is the same whether or not the address has an account.
pub fn request(context: &RequestContext, email: &str) -> Result<Email> {
    let platform = &context.platform;
    require_passwords(platform)?;
    parse_fields!(email = email.parse::<Email>());
    // An account with an unverified address can always be reset, so that it cannot keep the address from its real
    // owner.
    let user = users::by_email(platform, &email)?.filter(|user| user.password_hash.is_some() || !user.email_verified);
    context.write(|change| {
        change.throttle_mail_to(context, &email)?;
        if let Some(user) = user {
            let mail = links::issue(change, Purpose::Reset, user.id, &user.email, notices::reset)?;
            change.mail(&user, mail)?;
        }
        Ok(email)
    })
}

/// Sets the new password, and returns a session token. If the reset must create a new account (see
/// [`must_create_new_account`]), `has_invitation` is asked whether the address is invited.
pub fn reset(
    context: &RequestContext,
    token: &str,
    password: &str,
    has_invitation: impl FnOnce(&Email) -> Result<bool>,
) -> Result<String> {
    let platform = &context.platform;
    require_passwords(platform)?;
    parse_fields!(password = Password::parse(password));
    context.count_client_attempt(&throttle::PASSWORDS_FROM_CLIENT)?;
    let hash = password.hash(platform)?;
    let mut is_invited = false;
    if let Ok(link) = links::find(platform, Purpose::Reset, token) {
        throttle::PASSWORDS.reset(platform, link.email.as_str())?;
        is_invited = must_create_new_account(&users::person(platform, link.user_id)?) && has_invitation(&link.email)?;
    }
    context.write(|change| {
        let link = links::consume(change, Purpose::Reset, token)?;
        let user = users::lock(change.db(), link.user_id)?;
        if must_create_new_account(&Person::of(change.db(), user.id)?) {
            sign_up::require_allowed(change, is_invited)?;
            let new_user = create_new_account(change, &user, &hash)?;
            return sign_ins::start(change, &new_user, context, false);
        }
        account::replace_password(change, &user, &hash, None)?;
        diesel::update(schema::users::table.find(user.id))
            .set(schema::users::email_verified.eq(true))
            .execute(change.db())?;
        // The linked identity may belong to someone who signed up with an address that was not theirs.
        if !user.email_verified {
            oidc::unlink(change, user.id)?;
        }
        sign_ins::start(change, &user, context, false)
    })
}

/// Whether the account has an unverified address and a second factor. A reset then only frees the address for a new
/// account. Handing over the old one would bypass its second factor.
pub fn must_create_new_account(holder: &Person) -> bool {
    !holder.email_verified && holder.has_second_factor
}

/// Takes the unverified address away from `old_user`, and creates a verified account with that address.
fn create_new_account(change: &mut DirectoryChange, old_user: &User, password: &HashedPassword) -> Result<User> {
    email_address::replace_with_placeholder(change, old_user)?;
    let new_user = User {
        email_verified: true,
        password_hash: Some(password.hash.clone()),
        has_common_password: password.is_common,
        ..User::new(old_user.email.local_part().into(), old_user.email.clone(), None, change.now)
    };
    diesel::insert_into(schema::users::table).values(&new_user).execute(change.db())?;
    Ok(new_user)
}
