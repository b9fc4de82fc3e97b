//! Sign-up with a password, without revealing which addresses have an account.
//!
//! The response is the same either way, and only the email differs. No account exists until its link is used. Two kinds
//! of user get an account at once: the holder of an invitation link, and the first user on a server.

use chrono::TimeDelta;
use diesel::prelude::*;
use serde::{Deserialize, Serialize};

use super::directory::DirectoryChange;
use super::links::{self, Purpose};
use super::password::{HashedPassword, Password, require_passwords};
use super::throttle::{self, Throttle};
use super::{RequestContext, User, email_address, notices, sign_ins};
use crate::infra::db::schema::{installation, sign_ups, users};
use crate::infra::db::{Db, unless_duplicate};
use crate::infra::mail::Recipient;
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result, parse_fields};
use crate::types::i18n::Language;
use crate::types::values::{Email, Zone, hash_token, random_token, text};

/// Separate from the limit on reset links, so that someone else's sign-up attempts cannot use those up.
const MAILS: Throttle = Throttle::new("sign-up emails to this address", 5, TimeDelta::hours(1), |most| {
    t!("Too many emails to this recipient: the limit is {most}.", most)
});

pub struct NewAccount<'a> {
    pub name: &'a str,
    pub password: &'a str,
    /// The browser's timezone, if it sent one.
    pub timezone: &'a str,
}

/// The browser that is signing up.
pub struct Browser<'a> {
    /// A secret from its session cookie.
    pub secret: &'a str,
    /// The invited email address, if this browser has followed the link of an open invitation.
    pub invited: Option<Email>,
}

pub enum Started {
    /// The account was created. This holds its session token.
    SignedIn(String),
    /// An email was sent to this address, and no account was created.
    Emailed(Email),
}

/// A pending sign-up, found by its link.
pub struct Pending {
    pub email: Email,
    /// `None` if this browser started no sign-up for the address. Details from another browser may be an attacker's.
    details: Option<Details>,
}

/// The details of a pending sign-up. They are stored as JSON, so the field names are part of the data format.
#[derive(Serialize, Deserialize)]
struct Details {
    name: String,
    password_hash: String,
    has_common_password: bool,
    timezone: Option<Zone>,
    language: Option<Language>,
}

pub fn start(context: &RequestContext, browser: &Browser, email: &str, input: &NewAccount) -> Result<Started> {
    require_passwords(&context.platform)?;
    parse_fields!(
        name = text::name(input.name),
        email = email.parse::<Email>(),
        password = Password::parse(input.password)
    );
    let is_invited = browser.invited.as_ref() == Some(&email);
    if let Some(invited) = browser.invited.as_ref().filter(|_| !is_invited && !context.platform.config.open_sign_up) {
        return Err(Error::invalid("email", t!("Your invitation is for {invited}. Use that email.", invited)));
    }
    // The password is hashed even if the address has an account, so that timing reveals nothing.
    let details = Details::new(context, name, password, input.timezone)?;
    let session_token: Option<String> = context.write(|change| {
        if is_invited || has_no_users_under_lock(change)? {
            let taken = t!("This email already has an account. Sign in, or reset its password.");
            let token = create(change, context, &email, details, is_invited)?;
            return token.ok_or_else(|| Error::invalid("email", taken)).map(Some);
        }
        require_allowed(change, false)?;
        change.throttle(&MAILS, email.as_str())?;
        match email_address::holder(change, &email)? {
            Some(user) => change.mail(&user, notices::has_account(&change.platform.config))?,
            None => mail_link(change, browser, &email, &details)?,
        }
        Ok(None)
    })?;
    Ok(session_token.map_or(Started::Emailed(email), Started::SignedIn))
}

/// Finds a pending sign-up by its link's token.
pub fn find(platform: &Platform, browser_secret: &str, token: &str) -> Result<Option<Pending>> {
    let db = &mut *platform.store.directory.reader()?;
    let unexpired = sign_ups::table.filter(sign_ups::expires_at.gt(platform.now()));
    let by_link = unexpired.filter(sign_ups::token_hash.eq(hash_token(token))).select(sign_ups::email);
    let Some(email) = by_link.first::<Email>(db).optional()? else { return Ok(None) };
    // Any link to the address proves ownership, so the details are those that this browser submitted last.
    let from_this_browser =
        unexpired.filter(sign_ups::email.eq(&email)).filter(sign_ups::browser_hash.eq(hash_token(browser_secret)));
    let latest = from_this_browser.order(sign_ups::expires_at.desc()).select(sign_ups::sealed_details);
    let details =
        latest.first::<String>(db).optional()?.map(|encrypted| platform.key.decrypt(&encrypted)).transpose()?;
    Ok(Some(Pending { email, details }))
}

impl Pending {
    pub fn needs_details(&self) -> bool {
        self.details.is_none()
    }

    /// Creates the account, and returns its session token. `is_invited` matters when sign-up is by invitation only.
    pub fn finish(self, context: &RequestContext, input: &NewAccount, is_invited: bool) -> Result<String> {
        require_passwords(&context.platform)?;
        // On a double click, the second request may find the sign-up just before the first one consumes it.
        if let Some(token) = stored_session_token(context)? {
            return Ok(token);
        }
        let details = match self.details.filter(|_| input.password.is_empty()) {
            Some(details) => details,
            None => {
                parse_fields!(name = text::name(input.name), password = Password::parse(input.password));
                Details::new(context, name, password, input.timezone)?
            }
        };
        context.for_step(FINISH_STEP).write(|change| {
            require_allowed(change, is_invited)?;
            let taken = t!("This email already has an account. Sign in, or reset its password.");
            let email_verified = true;
            create(change, context, &self.email, details, email_verified)?.ok_or(Error::Gone(taken))
        })
    }
}

/// Separates the stored result of [`Pending::finish`] from that of verifying an existing account's address, which posts
/// to the same path.
const FINISH_STEP: &str = "sign-up";

/// For a repeated submission, the session token that the first one returned.
pub fn stored_session_token(context: &RequestContext) -> Result<Option<String>> {
    context.for_step(FINISH_STEP).stored_result()
}

/// Whether anyone may create an account without an invitation.
pub fn is_open(platform: &Platform) -> Result<bool> {
    Ok(platform.config.open_sign_up || has_no_users(&mut *platform.store.directory.reader()?)?)
}

/// Fails unless sign-up is open, the user is invited, or this is the server's first user.
pub(super) fn require_allowed(change: &mut DirectoryChange, is_invited: bool) -> Result<()> {
    if change.platform.config.open_sign_up || is_invited || has_no_users_under_lock(change)? {
        return Ok(());
    }
    Err(Error::Forbidden(t!(
        "Accounts here are by invitation. Open the link in yours, and use the email that it was sent to."
    )))
}

pub(super) fn cancel_all(db: &mut Db, email: &Email) -> Result<()> {
    Ok(diesel::delete(sign_ups::table.filter(sign_ups::email.eq(email))).execute(db).map(drop)?)
}

impl Details {
    fn new(context: &RequestContext, name: String, password: Password, timezone: &str) -> Result<Self> {
        context.count_client_attempt(&throttle::MAILS_FROM_CLIENT)?;
        let HashedPassword { hash, is_common } = password.hash(&context.platform)?;
        Ok(Self {
            name,
            password_hash: hash,
            has_common_password: is_common,
            timezone: timezone.parse().ok(),
            language: context.language,
        })
    }
}

fn mail_link(change: &mut DirectoryChange, browser: &Browser, email: &Email, details: &Details) -> Result<()> {
    let token = random_token();
    let lifetime = Purpose::Verify.lifetime();
    let row = (
        sign_ups::token_hash.eq(hash_token(&token)),
        sign_ups::email.eq(email),
        sign_ups::browser_hash.eq(hash_token(browser.secret)),
        sign_ups::sealed_details.eq(change.platform.key.encrypt(details)?),
        sign_ups::expires_at.eq(change.now + lifetime),
    );
    diesel::insert_into(sign_ups::table).values(row).execute(change.db())?;
    let mail = notices::finish_sign_up(links::url(change.platform, Purpose::Verify, &token), lifetime);
    // The email has no recipient name, since someone else may have typed it.
    let to = Recipient::by_address(None, email.clone(), details.language.unwrap_or_default());
    change.mail_without_account(to, mail.expiring_at(change.now + lifetime))
}

/// Creates the account and returns its session token, or `None` if the address is taken.
fn create(
    change: &mut DirectoryChange,
    context: &RequestContext,
    email: &Email,
    details: Details,
    email_verified: bool,
) -> Result<Option<String>> {
    let user = User {
        email_verified,
        password_hash: Some(details.password_hash),
        has_common_password: details.has_common_password,
        language: details.language,
        ..User::new(details.name, email.clone(), details.timezone, change.now)
    };
    if email_verified {
        email_address::release(change, email)?;
    }
    if unless_duplicate(diesel::insert_into(users::table).values(&user).execute(change.db()))?.is_none() {
        return Ok(None);
    }
    change.subject_user = Some(user.id);
    cancel_all(change.db(), email)?;
    if !email_verified {
        email_address::mail_verification(change, &user)?;
    }
    sign_ins::start(change, &user, context, false).map(Some)
}

/// Whether the server has no users yet. The lock stops two people from both becoming the first.
fn has_no_users_under_lock(change: &mut DirectoryChange) -> Result<bool> {
    if !has_no_users(change.db())? {
        return Ok(false);
    }
    // An update that changes nothing, to lock the installation's row.
    let unchanged = installation::secret_check.eq(installation::secret_check);
    diesel::update(installation::table).set(unchanged).execute(change.db())?;
    has_no_users(change.db())
}

fn has_no_users(db: &mut Db) -> Result<bool> {
    Ok(users::table.filter(users::deleted_at.is_null()).select(users::id).first::<String>(db).optional()?.is_none())
}
