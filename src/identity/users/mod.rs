//! The user account and its queries.

mod person;

use diesel::prelude::*;
pub use person::{Person, active_person, people, person};

use crate::infra::db::schema::{passkeys, recovery_codes, users};
use crate::infra::db::{Db, OrNotFound};
use crate::infra::mail::Recipient;
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::i18n::Language;
use crate::types::values::{Currency, Email, Region, Timestamp, UserId, WorkspaceId, Zone};

#[derive(Clone, Queryable, Selectable, Insertable)]
#[diesel(table_name = users)]
pub struct User {
    pub id: UserId,
    pub name: String,
    pub email: Email,
    pub email_verified: bool,
    pub(super) password_hash: Option<String>,
    pub default_currency: Currency,
    pub region: Region,
    pub timezone: Zone,
    /// The language that the user chose. With none, pages follow the browser.
    pub language: Option<Language>,
    /// The language of the browser that the user last used. It is kept only while they have chosen none.
    pub(super) browser_language: Option<Language>,
    /// The issuer of the linked OpenID Connect identity. With `provider_subject`, it identifies the user there.
    pub provider_issuer: Option<String>,
    pub provider_subject: Option<String>,
    /// The authenticator app's secret, encrypted.
    pub(super) sealed_totp_secret: Option<String>,
    /// The workspace that the user last used, in any browser.
    pub last_workspace_id: Option<WorkspaceId>,
    /// Whether the password is among those most often leaked.
    pub has_common_password: bool,
    /// Whether the identity provider failed to prove a fresh sign-in when asked, and so is not used for
    /// re-authentication.
    pub(super) provider_cannot_confirm: bool,
    /// Set while the operator has suspended the user.
    pub suspension_reason: Option<String>,
    #[diesel(skip_insertion, select_expression = has_passkey(), select_expression_type = has_passkey)]
    pub has_passkey: bool,
    #[diesel(skip_insertion, select_expression = count_recovery_codes(), select_expression_type = count_recovery_codes)]
    pub recovery_codes_left: i64,
}

#[diesel::dsl::auto_type]
fn has_passkey() -> _ {
    diesel::dsl::exists(passkeys::table.filter(passkeys::user_id.eq(users::id)))
}

#[diesel::dsl::auto_type]
fn count_recovery_codes() -> _ {
    recovery_codes::table
        .filter(recovery_codes::user_id.eq(users::id))
        .select(diesel::dsl::count_star())
        .single_value()
        .assume_not_null()
}

impl User {
    pub fn has_password(&self) -> bool {
        self.password_hash.is_some()
    }

    /// Whether the user has a password and this server allows signing in with one.
    pub fn uses_password(&self, platform: &Platform) -> bool {
        platform.config.passwords && self.password_hash.is_some()
    }

    /// Whether the account is linked to the identity provider that is configured now.
    pub fn is_linked(&self, platform: &Platform) -> bool {
        platform.config.oidc.as_ref().is_some_and(|oidc| self.provider_issuer.as_deref() == Some(oidc.issuer.as_str()))
    }

    pub fn has_authenticator(&self) -> bool {
        self.sealed_totp_secret.is_some()
    }

    /// Whether the user has a second factor here. Every sign-in must then pass one.
    pub fn has_second_factor(&self) -> bool {
        self.has_authenticator() || self.has_passkey
    }

    /// Whether the user could re-authenticate after losing their phone.
    pub fn has_password_or_codes(&self, platform: &Platform) -> bool {
        self.uses_password(platform) || self.recovery_codes_left > 0
    }

    /// Whether the user has a second factor and is running out of recovery codes.
    pub fn is_short_of_codes(&self) -> bool {
        self.has_second_factor() && self.recovery_codes_left <= 3
    }

    /// A new user, with the region and currency that suit their timezone.
    pub(super) fn new(name: String, email: Email, timezone: Option<Zone>, now: Timestamp) -> Self {
        let timezone = timezone.unwrap_or(Zone::JAKARTA);
        let region = if timezone == Zone::SINGAPORE { Region::Singapore } else { Region::Jakarta };
        let default_currency = region.currency();
        Self {
            id: UserId::new(now),
            name,
            email,
            email_verified: false,
            password_hash: None,
            provider_issuer: None,
            provider_subject: None,
            sealed_totp_secret: None,
            last_workspace_id: None,
            has_common_password: false,
            provider_cannot_confirm: false,
            suspension_reason: None,
            has_passkey: false,
            recovery_codes_left: 0,
            default_currency,
            region,
            timezone,
            language: None,
            browser_language: None,
        }
    }

    /// The language to use when there is no browser, as for emails.
    pub fn known_language(&self) -> Option<Language> {
        self.language.or(self.browser_language)
    }

    pub fn recipient(&self) -> Recipient {
        recipient_of(&self.name, &self.email, self.known_language())
    }
}

/// Locks and reloads the account. Other changes to it, and its deletion, wait for this transaction.
pub(super) fn lock(db: &mut Db, id: UserId) -> Result<User> {
    let active = users::table.find(id).filter(users::deleted_at.is_null());
    // An update that changes nothing, to lock the row.
    if diesel::update(active).set(users::timezone.eq(users::timezone)).execute(db)? == 0 {
        return Err(deleted());
    }
    users::table.find(id).select(User::as_select()).first(db).or_not_found()
}

pub(super) fn deleted() -> Error {
    Error::Forbidden(t!("This account has been deleted."))
}

pub fn by_email(platform: &Platform, email: &Email) -> Result<Option<User>> {
    let user = users::table.filter(users::email.eq(email)).select(User::as_select());
    Ok(user.first(&mut *platform.store.directory.reader()?).optional()?)
}

/// Every account that has not been deleted, oldest first.
pub fn all(platform: &Platform) -> Result<Vec<User>> {
    let active = users::table.filter(users::deleted_at.is_null()).order(users::id);
    Ok(active.select(User::as_select()).load(&mut *platform.store.directory.reader()?)?)
}

/// Marks the address as verified, for a user who has just followed a link that was emailed to it.
pub fn mark_verified(platform: &Platform, user: &User) -> Result<()> {
    if !user.email_verified {
        let unchanged = users::table.find(user.id).filter(users::email.eq(&user.email));
        diesel::update(unchanged)
            .set(users::email_verified.eq(true))
            .execute(&mut *platform.store.directory.writer()?)?;
    }
    Ok(())
}

pub fn record_last_workspace(platform: &Platform, user: &User, workspace: WorkspaceId) {
    if user.last_workspace_id != Some(workspace) {
        let update = diesel::update(users::table.find(user.id)).set(users::last_workspace_id.eq(workspace));
        platform.store.directory.write_best_effort("a last workspace", move |db| update.execute(db));
    }
}

pub fn record_browser_language(platform: &Platform, user: &mut User, language: Option<Language>) {
    if user.language.is_none() && language.is_some() && user.browser_language != language {
        user.browser_language = language;
        let update = diesel::update(users::table.find(user.id)).set(users::browser_language.eq(language));
        platform.store.directory.write_best_effort("a browser's language", move |db| update.execute(db));
    }
}

/// For a recipient known only by address, switches to the language of the account with that address, if there is one.
pub fn with_account_language(platform: &Platform, to: Recipient) -> Result<Recipient> {
    let user = if to.is_stranger { by_email(platform, &to.email)? } else { None };
    Ok(Recipient { language: user.and_then(|user| user.known_language()).unwrap_or(to.language), ..to })
}

fn recipient_of(name: &str, email: &Email, language: Option<Language>) -> Recipient {
    Recipient {
        name: Some(name.into()),
        email: email.clone(),
        language: language.unwrap_or_default(),
        is_stranger: false,
    }
}
