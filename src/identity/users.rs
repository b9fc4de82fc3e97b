use std::collections::HashMap;

use diesel::prelude::*;

use crate::{
    error::Result,
    mail::Recipient,
    platform::Platform,
    store::{Db, directly, schema::users},
    values::{Currency, Email, Instant, Region, UserId, WorkspaceId, Zone},
};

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
    pub(super) provider_issuer: Option<String>,
    pub(super) provider_subject: Option<String>,
    pub(super) sealed_totp_secret: Option<String>,
    /// The one that they last used, in any browser.
    pub last_workspace_id: Option<WorkspaceId>,
}

/// What teammates see of a person.
#[derive(Clone, Queryable, Selectable)]
#[diesel(table_name = users)]
pub struct Person {
    pub id: UserId,
    pub name: String,
    pub email: Email,
    pub email_verified: bool,
    #[diesel(select_expression = users::provider_saw_second_factor.or(users::sealed_totp_secret.is_not_null()))]
    pub has_second_factor: bool,
}

impl User {
    pub fn uses_password(&self, platform: &Platform) -> bool {
        platform.config.passwords && self.password_hash.is_some()
    }

    pub fn is_linked(&self, platform: &Platform) -> bool {
        platform.config.oidc.as_ref().is_some_and(|oidc| self.provider_issuer.as_deref() == Some(oidc.issuer.as_str()))
    }

    pub fn has_authenticator(&self) -> bool {
        self.sealed_totp_secret.is_some()
    }
    /// With the defaults that suit someone in that timezone.
    pub(super) fn new(name: String, email: Email, timezone: Option<Zone>, now: Instant) -> Self {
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
            default_currency,
            region,
            timezone,
        }
    }

    pub fn recipient(&self) -> Recipient {
        Recipient { name: Some(self.name.clone()), email: self.email.clone() }
    }
}

impl Person {
    /// With their address, which tells namesakes apart.
    pub fn label(&self) -> String {
        format!("{} ({})", self.name, self.email)
    }

    pub fn recipient(&self) -> Recipient {
        Recipient { name: Some(self.name.clone()), email: self.email.clone() }
    }
}

pub(super) fn get(db: &mut Db, id: UserId) -> Result<User> {
    Ok(users::table.find(id).select(User::as_select()).first(db)?)
}

pub fn by_email(platform: &Platform, email: &Email) -> Result<Option<User>> {
    let user = users::table.filter(users::email.eq(email)).select(User::as_select());
    Ok(user.first(&mut *platform.store.directory.reader()?).optional()?)
}

pub fn person(platform: &Platform, id: UserId) -> Result<Person> {
    Ok(users::table.find(id).select(Person::as_select()).first(&mut *platform.store.directory.reader()?)?)
}

pub fn people(platform: &Platform, ids: &[UserId]) -> Result<HashMap<UserId, Person>> {
    let wanted = users::table.filter(users::id.eq_any(ids));
    let people = directly!(&mut *platform.store.directory.reader()?, |db| wanted.select(Person::as_select()).load(db))?;
    Ok(people.into_iter().map(|person| (person.id, person)).collect())
}

/// For a person who has just used a link that was mailed to their address.
pub fn mark_verified(platform: &Platform, user: &User) -> Result<()> {
    if !user.email_verified {
        let unchanged = users::table.find(user.id).filter(users::email.eq(&user.email));
        diesel::update(unchanged)
            .set(users::email_verified.eq(true))
            .execute(&mut *platform.store.directory.writer()?)?;
    }
    Ok(())
}

pub fn note_last_workspace(platform: &Platform, user: &User, workspace: WorkspaceId) {
    if user.last_workspace_id != Some(workspace) {
        let note = diesel::update(users::table.find(user.id)).set(users::last_workspace_id.eq(workspace));
        platform.store.directory.note("a last workspace", |db| note.execute(db));
    }
}
