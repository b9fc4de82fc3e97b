use std::{fs, io::Write, time::Duration};

use askama::Template;
use lettre::{
    Message, Transport,
    address::Envelope,
    message::{Mailbox, MultiPart},
};

use super::{Letter, PlainText, Recipient};
use crate::{platform::Platform, values::JobId};

/// For each step of the SMTP exchange.
const SMTP_TIMEOUT: Duration = Duration::from_secs(15);

pub enum Failure {
    /// Trying again cannot help.
    Refused(String),
    Passing(String),
}

/// The job's id names the message, so a repeat after a crash is the same message to its recipient's mail client.
pub fn send(platform: &Platform, job: JobId, to: &Recipient, letter: &Letter) -> Result<(), Failure> {
    let message = compose(platform, job, to, letter).map_err(|cause| Failure::Refused(cause.to_string()))?;
    let Some(smtp) = &platform.config.smtp else {
        return save_to_outbox(platform, job, to, letter, &message)
            .map_err(|cause| Failure::Passing(cause.to_string()));
    };
    smtp.clone().timeout(Some(SMTP_TIMEOUT)).build().send(&message).map(drop).map_err(|cause| {
        // The 53x replies are about our credentials, which the operator can mend while the mail waits.
        let is_about_credentials = cause.status().is_some_and(|code| code.to_string().starts_with("53"));
        let is_final = cause.is_permanent() && !is_about_credentials;
        if is_final { Failure::Refused(cause.to_string()) } else { Failure::Passing(cause.to_string()) }
    })
}

fn compose(platform: &Platform, job: JobId, to: &Recipient, letter: &Letter) -> anyhow::Result<Message> {
    let from = platform.config.mail_from.clone();
    let to = Mailbox::new(to.name.clone(), to.email.as_str().parse()?);
    Ok(Message::builder()
        .envelope(Envelope::new(Some(from.email.clone()), vec![to.email.clone()])?)
        .message_id(Some(format!("<{job}@{}>", from.email.domain())))
        .date(platform.now().into())
        .from(from)
        .to(to)
        .subject(&letter.subject)
        .multipart(MultiPart::alternative_plain_html(PlainText { letter }.render()?, letter.render()?))?)
}

fn save_to_outbox(
    platform: &Platform,
    job: JobId,
    to: &Recipient,
    letter: &Letter,
    message: &Message,
) -> std::io::Result<()> {
    let outbox = platform.config.data_dir.join("outbox");
    fs::create_dir_all(&outbox)?;
    // Renamed into place, so that whoever watches the folder never reads half a mail.
    let (draft, path) = (outbox.join(format!(".{job}.tmp")), outbox.join(format!("{}.eml", job.without_prefix())));
    let mut file = fs::File::create(&draft)?;
    file.write_all(&message.formatted())?;
    file.sync_all()?;
    fs::rename(draft, &path)?;
    let link = letter.button.as_ref().map_or("", |button| &button.url);
    tracing::warn!(target: "outbox", to = %to.email, file = %path.display(), %link, "no SMTP server is set, so a mail was saved");
    Ok(())
}
