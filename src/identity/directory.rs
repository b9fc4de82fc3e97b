//! Transactions on the directory database. Every write to it goes through [`RequestContext::write`].

use std::sync::Arc;

use chrono::TimeDelta;
use diesel::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::throttle::{self, Attempts, Throttle};
use super::{User, browser_tokens, notices};
use crate::infra::db::schema::spent_forms;
use crate::infra::db::{Db, Transaction, unless_duplicate};
use crate::infra::jobs::{Job, NewJob};
use crate::infra::mail::{Mail, Recipient};
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::i18n::{Language, Phrase};
use crate::types::paths::{self};
use crate::types::values::{Email, JobId, RequestId, Timestamp, UserId};

/// Identifies one form submission or API request, so that a repeat returns the first result without acting again.
#[derive(Clone)]
pub struct IdempotencyKey {
    /// A hash of the key, under which the result is stored.
    pub key_hash: String,
    /// A hash of the request, to detect a key that is reused for a different one.
    pub request_hash: String,
    pub request_id: RequestId,
}

impl IdempotencyKey {
    pub const LIFETIME: TimeDelta = TimeDelta::hours(24);
}

/// What business rules outside a workspace need to know about the current request.
#[derive(Clone)]
pub struct RequestContext {
    pub platform: Arc<Platform>,
    pub idempotency_key: Option<IdempotencyKey>,
    /// The client's IP address, for throttling.
    pub client: String,
    /// Whether the IP address in `client` could be forged.
    pub is_client_unverified: bool,
    pub user_agent: String,
    /// The browser's preferred language, if it is supported.
    pub language: Option<Language>,
    /// The cookie value that shows who has signed in on this browser before.
    pub browser_tokens: String,
}

/// An open write transaction on the directory database.
pub struct DirectoryChange<'a> {
    transaction: Transaction,
    pub platform: &'a Platform,
    pub now: Timestamp,
    /// The user whose email address may appear in the result that is stored for idempotency. Deleting their account
    /// deletes that result too.
    pub(super) subject_user: Option<UserId>,
}

impl RequestContext {
    /// The context for a background job or an operator's command.
    pub fn local(platform: &Arc<Platform>) -> Self {
        Self {
            platform: Arc::clone(platform),
            idempotency_key: None,
            client: "local".into(),
            is_client_unverified: false,
            user_agent: String::new(),
            language: None,
            browser_tokens: String::new(),
        }
    }

    /// A context with its own idempotency key, for an extra write that comes before the form's main one.
    pub(super) fn for_step(&self, name: &str) -> Self {
        let key = self
            .idempotency_key
            .clone()
            .map(|key| IdempotencyKey { key_hash: format!("{}.{name}", key.key_hash), ..key });
        Self { idempotency_key: key, ..self.clone() }
    }

    /// A context with no idempotency key, for a write whose result must not be replayed.
    pub(super) fn without_idempotency(&self) -> Self {
        Self { idempotency_key: None, ..self.clone() }
    }

    /// Counts one attempt by this client, or fails if it is throttled. Returns one count for each limit, which the
    /// caller can refund if the attempt succeeds.
    pub(super) fn count_client_attempt(&self, limit: &Throttle) -> Result<Vec<Attempts>> {
        self.client_limits(limit)?.iter().map(|(limit, subject)| limit.record(&self.platform, subject, 1)).collect()
    }

    /// The throttles that apply to this client, each with its subject. An IP address that could be forged also counts
    /// against a limit that all such clients share. A browser that has signed in before has its own limit in place of
    /// the shared one, so that attackers cannot lock it out.
    fn client_limits(&self, limit: &Throttle) -> Result<Vec<(Throttle, String)>> {
        let mut limits = vec![(*limit, self.client.clone())];
        if self.is_client_unverified {
            limits.push(match browser_tokens::first_if_valid(&self.platform, &self.browser_tokens)? {
                Some(token) => (*limit, format!("browser {token}")),
                None => (limit.shared_limit(), "unverified".into()),
            });
        }
        Ok(limits)
    }

    /// Whether a request with this idempotency key has already been committed.
    pub fn is_repeat(&self) -> Result<bool> {
        Ok(self.stored_result::<serde_json::Value>()?.is_some())
    }

    /// Runs `act` in a transaction. A repeated submission returns the stored result instead.
    pub fn write<T: Serialize + DeserializeOwned>(
        &self,
        act: impl FnOnce(&mut DirectoryChange) -> Result<T>,
    ) -> Result<T> {
        let platform = &*self.platform;
        let mut change = DirectoryChange {
            transaction: platform.store.directory.begin()?,
            platform,
            now: platform.now(),
            subject_user: None,
        };
        if let Some(key) = &self.idempotency_key {
            let row = (
                spent_forms::form_hash.eq(&key.key_hash),
                spent_forms::outcome.eq(""),
                spent_forms::expires_at.eq(change.now + IdempotencyKey::LIFETIME),
            );
            // A concurrent duplicate request holds this idempotency key, so the insert waits for its commit.
            if unless_duplicate(diesel::insert_into(spent_forms::table).values(row).execute(change.db()))?.is_none() {
                drop(change);
                return self
                    .stored_result()?
                    .ok_or_else(|| Error::conflict(t!("This form has expired. Send it again.")));
            }
        }
        let outcome = act(&mut change)?;
        if let Some(key) = &self.idempotency_key {
            let encrypted = (
                spent_forms::outcome.eq(platform.key.encrypt(&outcome)?),
                spent_forms::user_id.eq(change.subject_user),
            );
            diesel::update(spent_forms::table.find(&key.key_hash)).set(encrypted).execute(change.db())?;
        }
        change.transaction.commit()?;
        platform.store.directory.job_notifier.notify();
        Ok(outcome)
    }

    /// The stored result of an earlier submission with this idempotency key. A caller uses it when a repeated
    /// submission would fail a check that comes before [`Self::write`].
    pub(super) fn stored_result<T: DeserializeOwned>(&self) -> Result<Option<T>> {
        let Some(key) = &self.idempotency_key else { return Ok(None) };
        let stored_outcome = spent_forms::table.find(&key.key_hash).select(spent_forms::outcome);
        let encrypted: Option<String> =
            stored_outcome.first(&mut *self.platform.store.directory.reader()?).optional()?;
        encrypted.map(|encrypted| self.platform.key.decrypt(&encrypted)).transpose()
    }
}

impl DirectoryChange<'_> {
    pub fn db(&mut self) -> &mut Db {
        &mut self.transaction
    }

    /// Counts an email against a throttle inside this transaction, so that a failed or repeated change does not count.
    pub(super) fn throttle(&mut self, limit: &Throttle, subject: &str) -> Result<()> {
        limit.record_in_transaction(&mut self.transaction, self.platform, subject)
    }

    /// Counts an email to an address that anyone could have typed. It is throttled for both the recipient and the
    /// client.
    pub(super) fn throttle_mail_to(&mut self, context: &RequestContext, address: &Email) -> Result<()> {
        for (limit, subject) in context.client_limits(&throttle::MAILS_FROM_CLIENT)? {
            self.throttle(&limit, &subject)?;
        }
        self.throttle(&throttle::MAILS, address.as_str())
    }

    pub(super) fn notify_security_change(&mut self, user: &User, subject: Phrase) -> Result<()> {
        self.mail(user, notices::security_changed(subject, self.platform.config.url(paths::ACCOUNT)))
    }

    pub(super) fn mail(&mut self, user: &User, mail: Mail) -> Result<()> {
        self.mail_to(user.id, user.recipient(), mail)
    }

    /// Queues a priority email about the account of `user`. The recipient need not be its current address.
    pub(super) fn mail_to(&mut self, user: UserId, to: Recipient, mail: Mail) -> Result<()> {
        self.subject_user = Some(user);
        self.schedule(&Job::SendAwaitedMail { to, mail }, user.as_str())
    }

    /// Queues an email to an address that has no account.
    pub(super) fn mail_without_account(&mut self, to: Recipient, mail: Mail) -> Result<()> {
        self.schedule(&Job::SendAwaitedMail { to, mail }, "")
    }

    /// Queues a job to run at once. `subject` is the id by which the job can be found or cancelled, and may be empty.
    pub(super) fn schedule(&mut self, job: &Job, subject: &str) -> Result<()> {
        let job = NewJob { id: JobId::new(self.now), workspace: None, subject, run_at: self.now, job };
        job.insert(&mut self.transaction, &self.platform.key, self.platform.clock.read())
    }
}
