//! Tells the merchant about jobs of theirs that have failed permanently. The operator sees all of them in `jobs list`.

use chrono::TimeDelta;

use crate::infra::jobs::{self, Job};
use crate::infra::mail::Mail;
use crate::tenancy::team::members;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Scope, View};
use crate::types::error::Result;
use crate::types::i18n::{AuditMessage, Phrase};
use crate::types::paths::{self, PathPattern};
use crate::types::values::Mode;

/// How long a failed email is shown. Nobody retries an email to a mistyped address, so without a limit its notice would
/// never go away.
const FAILED_MAIL_SHOWN_FOR: TimeDelta = TimeDelta::days(7);
const ASK_THE_OPERATOR: Phrase = t!("Nothing is lost. Ask the operator of this server to try it again.");

pub struct FailedJobNotice {
    pub title: Phrase,
    pub detail: Phrase,
    /// The page to link to, as a path under `/dashboard`.
    pub page: String,
    mode: Mode,
    audit_action: AuditAction,
    audit_target: String,
    audit_message: AuditMessage,
    /// The text of the email to the Owner, for the failures that send one.
    owner_email_text: Option<Phrase>,
}

impl FailedJobNotice {
    pub fn needs_operator(&self) -> bool {
        self.detail == ASK_THE_OPERATOR
    }

    fn of(job: &Job, view: &View) -> Option<Self> {
        match job {
            Job::SendRefund { mode, id } => Some(Self {
                title: t!("A refund has not reached its provider"),
                detail: ASK_THE_OPERATOR,
                page: paths::SEARCH.query("q", id),
                mode: *mode,
                audit_action: AuditAction::RefundStalled,
                audit_target: id.to_string(),
                audit_message: audit_msg!("{actor} gave up sending a refund to its provider."),
                owner_email_text: Some(t!("Plugipay gave up sending a refund to its provider after many tries.")),
            }),
            Job::ImportCustomers { mode, id } => Some(Self {
                title: t!("An import of customers has stalled"),
                detail: t!("Discard it and import the file again, which adds only the rest."),
                page: paths::IMPORT.with(id),
                mode: *mode,
                audit_action: AuditAction::ImportStalled,
                audit_target: id.to_string(),
                audit_message: audit_msg!("{actor} gave up an import of customers."),
                owner_email_text: Some(t!("Plugipay gave up an import of customers after many tries.")),
            }),
            Job::PayOut { .. } => Some(Self {
                title: t!("A payout could not be prepared"),
                detail: ASK_THE_OPERATOR,
                page: paths::BALANCE.into(),
                mode: Mode::Live,
                audit_action: AuditAction::PayoutStalled,
                audit_target: view.workspace.id.to_string(),
                audit_message: audit_msg!("{actor} gave up preparing a payout."),
                owner_email_text: Some(t!("Plugipay gave up preparing a payout after many tries.")),
            }),
            Job::MailCustomer { mode, about, to, mail } => Some(Self {
                title: t!("An email to a customer was not delivered"),
                detail: t!("“{subject}”, to {email}", subject = mail.subject(), email = to.email),
                page: paths::SEARCH.query("q", about),
                mode: *mode,
                audit_action: AuditAction::MailUndelivered,
                audit_target: about.clone(),
                audit_message: audit_msg!("{actor} could not deliver “{subject}”.", subject = mail.subject()),
                owner_email_text: None,
            }),
            _ => None,
        }
    }
}

/// The failed jobs of the view's mode.
pub fn list(view: &mut View, limit: usize) -> Result<Vec<FailedJobNotice>> {
    let platform = view.platform.clone();
    let workspace = view.workspace.id;
    let since = view.now - FAILED_MAIL_SHOWN_FOR;
    let mode = view.mode;
    let failed = jobs::failed_in_workspace(view.db(), &platform.key, workspace, mode, since)?;
    let notices = failed.iter().filter_map(|job| FailedJobNotice::of(job, view));
    Ok(notices.filter(|notice| notice.mode == mode).take(limit).collect())
}

/// Audits the failure. In live mode it also emails the Owner, unless the job was an email to a customer.
pub fn record(scope: &Scope, job: &Job) -> Result<()> {
    let Some(notice) = FailedJobNotice::of(job, &scope.view()?) else { return Ok(()) };
    scope.in_mode(notice.mode).write(Action::RunJob, |change| {
        change.audit(Entry::in_mode(notice.audit_action, &notice.audit_target, notice.audit_message))?;
        let Some(owner_email_text) = notice.owner_email_text.filter(|_| notice.mode == Mode::Live) else {
            return Ok(());
        };
        let mail = Mail::new(t!("{trouble} in {workspace}", trouble = notice.title, workspace = change.workspace.name))
            .paragraph(owner_email_text.then(notice.detail))
            .button(t!("Open the Overview"), change.link_to(&paths::OVERVIEW.query("mode", Mode::Live)))
            .with_support_contact();
        let owner = members::owner(change)?;
        change.mail(owner.recipient(), mail)
    })
}
