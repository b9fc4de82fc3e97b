use lettre::Message;
use lettre::address::Envelope;
use lettre::message::header::{HeaderName, HeaderValue};
use lettre::message::{Mailbox, MultiPart};

use super::connections::SmtpPool;
use super::send_error::SendError;
use super::{Html, Mail, PlainText, Recipient, Sender, Support, outbox, smtp};
use crate::infra::config::{Config, Relay};
use crate::infra::platform::Platform;
use crate::types::error::Result;
use crate::types::values::{Clock, JobId, Timestamp, WorkspaceId};

/// Sends an email, or saves it to the outbox. The job's id is the Message-ID, so mail clients can drop a duplicate sent
/// after a crash. `owner` is the id of the workspace or user that the email belongs to.
pub fn send(
    platform: &Platform,
    connections: &SmtpPool,
    job: JobId,
    owner: &str,
    to: &Recipient,
    mail: &Mail,
) -> Result<(), SendError> {
    if to.email.is_placeholder() {
        return Ok(());
    } else if mail.stale_at.is_some_and(|stale_at| stale_at <= platform.earliest_possible_now()) {
        return Err(SendError::Permanent("its link or code expired before it could be sent".into()));
    }
    let message = compose(&platform.config, platform.now(), job, owner.parse().ok(), to, mail)
        .map_err(|cause| SendError::Permanent(cause.to_string()))?;
    match &platform.config.smtp {
        Some(relay) => connections.send(relay, &message),
        None => {
            let path = outbox::save(platform, job, owner, &message.formatted()).map_err(SendError::temporary)?;
            let link = mail.link();
            // Nothing erases a log, so a merchant's buyer is not named in it.
            let to = if mail.sender.is_some() { "a buyer" } else { to.email.as_str() };
            tracing::warn!(target: "outbox", %to, file = %path.display(), %link, "no SMTP server is set, so a mail was saved");
            Ok(())
        }
    }
}

/// Connects to the relay and authenticates, without sending anything.
pub fn check_relay(relay: &Relay) -> anyhow::Result<()> {
    Ok(smtp::connect(relay)?.quit().map(drop)?)
}

/// Sends an email without queueing it, for a command that may have no database.
pub fn send_test(config: &Config, relay: &Relay, to: &Recipient, mail: &Mail) -> anyhow::Result<()> {
    let now = Clock::default().read().now;
    let sent = SmtpPool::default().send(relay, &compose(config, now, JobId::new(now), None, to, mail)?);
    sent.map_err(|(SendError::Permanent(why) | SendError::Temporary(why))| anyhow::anyhow!(why))
}

fn compose(
    config: &Config,
    now: Timestamp,
    job: JobId,
    workspace: Option<WorkspaceId>,
    to: &Recipient,
    mail: &Mail,
) -> anyhow::Result<Message> {
    let support = &if mail.names_operator { Support::new(config).about(workspace) } else { Support::default() };
    let mut from = config.mail_from.clone();
    let mut builder = Message::builder();
    if let Some(Sender { name, reply_to, .. }) = &mail.sender {
        from.name = Some(name.clone());
        if let Some(address) = reply_to {
            builder = builder.reply_to(Mailbox::new(Some(name.clone()), address.as_str().parse()?));
        }
    }
    if let Some((list, id)) = mail.workspace.as_ref().zip(workspace) {
        // RFC 2919. The id is the part that filters go by, and it outlasts a change of slug.
        let list_id = format!("{} <{id}.{}>", list.slug, from.email.domain());
        builder = builder.raw_header(HeaderValue::new(HeaderName::new_from_ascii_str("List-Id"), list_id));
    }
    let language = to.language;
    let to = Mailbox::new(to.name.clone(), to.email.as_str().parse()?);
    Ok(builder
        .envelope(Envelope::new(Some(from.email.clone()), vec![to.email.clone()])?)
        .message_id(Some(format!("<{job}@{}>", from.email.domain())))
        .date(now.into())
        .from(from)
        .to(to)
        .subject(mail.subject_line(language))
        // This header suppresses out-of-office replies (RFC 3834).
        .raw_header(HeaderValue::new(HeaderName::new_from_ascii_str("Auto-Submitted"), "auto-generated".into()))
        .multipart(MultiPart::alternative_plain_html(
            language.render(&PlainText { mail, support })?,
            language.render(&Html { mail, support })?,
        ))?)
}
