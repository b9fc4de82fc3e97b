//! Queues emails and jobs in the transaction of the change that causes them.

use std::sync::Arc;

use chrono::TimeDelta;

use super::Change;
use crate::identity::throttle::Throttle;
use crate::infra::jobs::{self, Job, NewJob};
use crate::infra::mail::{Mail, Recipient};
use crate::tenancy::workspaces::Actor;
use crate::types::error::{Error, Result};
use crate::types::i18n::Language;
use crate::types::values::Timestamp;

impl Change {
    /// Queues an email. If the operator is acting, it also gives their reason and contact details.
    pub fn mail(&mut self, to: Recipient, mail: Mail) -> Result<()> {
        let mail = if matches!(self.actor, Actor::Operator) { mail.with_support_contact() } else { mail };
        let mail = mail.with_reason(self.operator_reason());
        self.schedule(&Job::SendMail { to, mail: self.for_team(mail) }, "", self.now)
    }

    /// Queues an email to the support address, if there is one. A subject is sent at most once a day for a workspace,
    /// since a merchant can repeat what causes it.
    pub fn mail_operator(&mut self, mail: Mail) -> Result<()> {
        let Some(address) = self.platform.config.support_email.clone() else { return Ok(()) };
        let once_a_day = Throttle::new("emails to the operator", 1, TimeDelta::days(1), |_| english!("Sent already."));
        match self.throttle(once_a_day, &format!("{} {}", self.workspace.id, mail.subject()), 1) {
            Err(Error::Throttled { .. }) => Ok(()),
            counted => {
                counted.and_then(|()| self.mail(Recipient::by_address(None, address, Language::default()), mail))
            }
        }
    }

    /// Marks an email as being about this workspace, which its subject and its `List-Id` then name.
    pub fn for_team(&self, mail: Mail) -> Mail {
        mail.about_workspace(&self.workspace.name, self.workspace.slug.as_str())
    }

    /// Queues a job. `subject` is the id or topic by which the job can be found or cancelled.
    pub fn schedule(&mut self, job: &Job, subject: &str, run_at: Timestamp) -> Result<()> {
        self.has_jobs = true;
        let platform = Arc::clone(&self.platform);
        let clock = self.clock();
        NewJob { id: self.new_id(), workspace: Some(self.workspace.id), subject, run_at, job }.insert(
            self.db(),
            &platform.key,
            clock,
        )
    }

    /// Queues a job, unless one with that subject is already pending.
    pub fn schedule_once(&mut self, job: &Job, subject: &str, run_at: Timestamp) -> Result<()> {
        let workspace = self.workspace.id;
        let is_waiting = jobs::unfinished(self.db(), workspace, &[subject])?.iter().any(|job| !job.is_given_up);
        if is_waiting { Ok(()) } else { self.schedule(job, subject, run_at) }
    }

    /// Makes the matching jobs due now, including those that have failed permanently.
    pub fn run_jobs_now(&mut self, which: jobs::JobFilter) -> Result<()> {
        let workspace = self.workspace.id;
        let now = self.clock().now_ignoring_clock_jump();
        self.has_jobs |= jobs::run_now(self.db(), workspace, which, now)?;
        Ok(())
    }

    /// Rechecks pending approval requests soon, after a change to a rule or to someone's access.
    pub fn recheck_approvals_soon(&mut self) -> Result<()> {
        self.run_jobs_now(jobs::JobFilter::About(jobs::APPROVALS_SUBJECT))
    }

    pub fn cancel_jobs(&mut self, subject: &str) -> Result<()> {
        let workspace = self.workspace.id;
        jobs::cancel(self.db(), workspace, subject)
    }
}
