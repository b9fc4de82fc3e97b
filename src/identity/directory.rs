//! The one way to write to the directory.

use std::sync::Arc;

use chrono::TimeDelta;
use diesel::prelude::*;
use serde::{Serialize, de::DeserializeOwned};

use super::throttle::{self, Spent, Throttle};
use super::{User, browser_marks, notices};
use crate::infra::db::schema::spent_forms;
use crate::infra::db::{Db, Transaction, unless_duplicate};
use crate::infra::jobs::{Job, NewJob};
use crate::infra::mail::{Letter, Recipient};
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::i18n::{Language, Phrase};
use crate::types::values::{Email, JobId, RequestId, Timestamp, UserId};

/// Names one sending of a form or one idempotency key, so that a repeat gets the first outcome and does not act.
#[derive(Clone)]
pub struct IdempotencyKey {
    pub key_hash: String,
    pub request_hash: String,
    pub request_id: RequestId,
}

impl IdempotencyKey {
    pub const LIFETIME: TimeDelta = TimeDelta::hours(24);
}

/// One request, as the verbs outside a workspace need it.
#[derive(Clone)]
pub struct RequestContext {
    pub platform: Arc<Platform>,
    pub once: Option<IdempotencyKey>,
    /// The client's network address, for throttles.
    pub client: String,
    /// Whether that address could be forged.
    pub is_client_unverified: bool,
    pub user_agent: String,
    /// The browser's, if it is one of ours.
    pub language: Option<Language>,
    /// What the browser holds to show who has signed in to it before.
    pub browser_marks: String,
}

pub struct DirectoryChange<'a> {
    transaction: Transaction,
    pub platform: &'a Platform,
    pub now: Timestamp,
    /// Whose address the outcome may hold, so that deleting their account can take it too.
    pub(super) about: Option<UserId>,
}

impl RequestContext {
    /// For what the program does by itself or at a command.
    pub fn local(platform: &Arc<Platform>) -> Self {
        Self {
            platform: Arc::clone(platform),
            once: None,
            client: "local".into(),
            is_client_unverified: false,
            user_agent: String::new(),
            language: None,
            browser_marks: String::new(),
        }
    }

    /// For a write that comes before the form's own, and acts once by itself.
    pub(super) fn step(&self, name: &str) -> Self {
        let once =
            self.once.clone().map(|once| IdempotencyKey { key_hash: format!("{}.{name}", once.key_hash), ..once });
        Self { once, ..self.clone() }
    }

    /// For a write that must not be answered a second time.
    pub(super) fn unrepeatable(&self) -> Self {
        Self { once: None, ..self.clone() }
    }

    /// Counts one attempt by this client, or refuses it. Returns what to give back if it was no guess after all.
    pub(super) fn spend_as_client(&self, limit: &Throttle) -> Result<Vec<Spent>> {
        self.client_limits(limit)?.iter().map(|(limit, subject)| limit.spend(&self.platform, subject, 1)).collect()
    }

    /// An address that could be forged also counts against a ceiling for all such. A browser that has signed in before
    /// has a ceiling of its own instead, so that strangers cannot lock it out.
    fn client_limits(&self, limit: &Throttle) -> Result<Vec<(Throttle, String)>> {
        let mut limits = vec![(*limit, self.client.clone())];
        if self.is_client_unverified {
            limits.push(match browser_marks::first_genuine(&self.platform, &self.browser_marks)? {
                Some(mark) => (*limit, format!("browser {mark}")),
                None => (limit.shared_ceiling(), "unverified".into()),
            });
        }
        Ok(limits)
    }

    pub fn has_acted(&self) -> Result<bool> {
        Ok(self.earlier_outcome::<serde_json::Value>()?.is_some())
    }

    /// Runs `act` in a transaction, unless this form has acted before.
    pub fn write<T: Serialize + DeserializeOwned>(
        &self,
        act: impl FnOnce(&mut DirectoryChange) -> Result<T>,
    ) -> Result<T> {
        let platform = &*self.platform;
        let mut change = DirectoryChange {
            transaction: platform.store.directory.begin()?,
            platform,
            now: platform.now(),
            about: None,
        };
        if let Some(once) = &self.once {
            let row = (
                spent_forms::form_hash.eq(&once.key_hash),
                spent_forms::outcome.eq(""),
                spent_forms::expires_at.eq(change.now + IdempotencyKey::LIFETIME),
            );
            // A concurrent duplicate request holds this idempotency key, so the insert waits for its commit.
            if unless_duplicate(diesel::insert_into(spent_forms::table).values(row).execute(change.db()))?.is_none() {
                drop(change);
                return self
                    .earlier_outcome()?
                    .ok_or_else(|| Error::conflict(t!("This form has expired. Send it again.")));
            }
        }
        let outcome = act(&mut change)?;
        if let Some(once) = &self.once {
            let sealed =
                (spent_forms::outcome.eq(platform.key.encrypt(&outcome)?), spent_forms::user_id.eq(change.about));
            diesel::update(spent_forms::table.find(&once.key_hash)).set(sealed).execute(change.db())?;
        }
        change.transaction.commit()?;
        platform.store.directory.job_notifier.notify();
        Ok(outcome)
    }

    /// For verbs whose checks come before [`Self::write`] and would fail on a repeat.
    pub(super) fn earlier_outcome<T: DeserializeOwned>(&self) -> Result<Option<T>> {
        let Some(once) = &self.once else { return Ok(None) };
        let spent = spent_forms::table.find(&once.key_hash).select(spent_forms::outcome);
        let sealed: Option<String> = spent.first(&mut *self.platform.store.directory.reader()?).optional()?;
        sealed.map(|sealed| self.platform.key.decrypt(&sealed)).transpose()
    }
}

impl DirectoryChange<'_> {
    pub fn db(&mut self) -> &mut Db {
        &mut self.transaction
    }

    /// For a limit on mail, which a change that fails or is a repeat does not send.
    pub(super) fn spend(&mut self, allowance: &Throttle, subject: &str) -> Result<()> {
        allowance.spend_within(&mut self.transaction, self.platform, subject)
    }

    /// For mail to an address that anyone can type, which limits the sender too.
    pub(super) fn spend_on_typed_address(&mut self, context: &RequestContext, address: &Email) -> Result<()> {
        for (limit, subject) in context.client_limits(&throttle::MAILS_FROM_CLIENT)? {
            self.spend(&limit, &subject)?;
        }
        self.spend(&throttle::MAILS, address.as_str())
    }

    pub(super) fn announce(&mut self, user: &User, subject: Phrase) -> Result<()> {
        self.mail(user, notices::security_changed(subject, self.platform.config.url("/dashboard/account")))
    }

    pub(super) fn mail(&mut self, user: &User, letter: Letter) -> Result<()> {
        self.mail_to(user.id, user.recipient(), letter)
    }

    pub(super) fn mail_to(&mut self, user: UserId, to: Recipient, letter: Letter) -> Result<()> {
        self.about = Some(user);
        self.schedule(&Job::SendAwaitedMail { to, letter }, user.as_str())
    }

    /// To an address that has no account.
    pub(super) fn mail_stranger(&mut self, to: Recipient, letter: Letter) -> Result<()> {
        self.schedule(&Job::SendAwaitedMail { to, letter }, "")
    }

    pub(super) fn schedule(&mut self, job: &Job, subject: &str) -> Result<()> {
        let job = NewJob { id: JobId::new(self.now), workspace: None, subject, run_at: self.now, job };
        job.insert(&mut self.transaction, &self.platform.key, self.platform.clock.read())
    }
}
