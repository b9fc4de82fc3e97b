use std::collections::HashMap;

use diesel::prelude::*;
use diesel::sql_types::{Nullable, Text};

use super::{has_passkey, recipient_of};
use crate::infra::db::schema::users;
use crate::infra::db::{Db, OrNotFound, load_among};
use crate::infra::mail::Recipient;
use crate::infra::platform::Platform;
use crate::types::error::Result;
use crate::types::i18n::Language;
use crate::types::values::{Email, UserId};

diesel::define_sql_function! { fn coalesce(first: Nullable<Text>, second: Nullable<Text>) -> Nullable<Text>; }

/// The part of an account that teammates can see.
#[derive(Clone, Queryable, Selectable)]
#[diesel(table_name = users)]
pub struct Person {
    pub id: UserId,
    pub name: String,
    pub email: Email,
    pub email_verified: bool,
    #[diesel(select_expression = coalesce(users::language, users::browser_language))]
    #[diesel(select_expression_type = coalesce<users::language, users::browser_language>)]
    pub language: Option<Language>,
    /// Unlike [`super::User::has_second_factor`], this also counts a second factor that the identity provider reported.
    #[diesel(select_expression = users::provider_saw_second_factor.or(users::sealed_totp_secret.is_not_null()).or(has_passkey()))]
    pub has_second_factor: bool,
    #[diesel(select_expression = users::deleted_at.is_not_null())]
    pub is_deleted: bool,
}

impl Person {
    pub(in crate::identity) fn of(db: &mut Db, id: UserId) -> Result<Self> {
        users::table.find(id).select(Self::as_select()).first(db).or_not_found()
    }

    /// The name with the email address, which tells apart people of the same name.
    pub fn label(&self) -> String {
        if self.email.is_placeholder() { self.name.clone() } else { format!("{} ({})", self.name, self.email) }
    }

    pub fn recipient(&self) -> Recipient {
        recipient_of(&self.name, &self.email, self.language)
    }
}

pub fn person(platform: &Platform, id: UserId) -> Result<Person> {
    Person::of(&mut *platform.store.directory.reader()?, id)
}

/// `None` for a deleted account. Its memberships remain until a job ends them, and must grant nothing meanwhile.
pub fn active_person(platform: &Platform, id: UserId) -> Result<Option<Person>> {
    Ok(Some(person(platform, id)?).filter(|person| !person.is_deleted))
}

pub fn people(platform: &Platform, ids: &[UserId]) -> Result<HashMap<UserId, Person>> {
    let db = &mut *platform.store.directory.reader()?;
    let people = load_among!(users::table, users::id, ids, Person::as_select(), db);
    Ok(people.into_iter().map(|person| (person.id, person)).collect())
}
