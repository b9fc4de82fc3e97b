use std::{fs, io::Write};

use lettre::{
    Message,
    address::Envelope,
    message::{
        Mailbox, MultiPart,
        header::{HeaderName, HeaderValue},
    },
};

use super::{Letter, PlainText, Recipient, Sender, connections::Connections, refusal::Failure};
use crate::{error::Result, platform::Platform, values::JobId};

/// The job's id names the message, so a repeat after a crash is the same message to its recipient's mail client.
pub fn send(
    platform: &Platform,
    connections: &Connections,
    job: JobId,
    to: &Recipient,
    letter: &Letter,
) -> Result<(), Failure> {
    if to.email.is_placeholder() {
        return Ok(());
    } else if letter.stale_at.is_some_and(|stale_at| stale_at <= platform.now()) {
        return Err(Failure::Refused("its link or code expired before it could be sent".into()));
    }
    let message = compose(platform, job, to, letter).map_err(|cause| Failure::Refused(cause.to_string()))?;
    match &platform.config.smtp {
        Some(relay) => connections.send(relay, &message),
        None => save_to_outbox(platform, job, to, letter, &message).map_err(Failure::passing),
    }
}

fn compose(platform: &Platform, job: JobId, to: &Recipient, letter: &Letter) -> anyhow::Result<Message> {
    let (mut from, mut builder) = (platform.config.mail_from.clone(), Message::builder());
    if let Some(Sender { name, reply_to, .. }) = &letter.sender {
        from.name = Some(name.clone());
        if let Some(address) = reply_to {
            builder = builder.reply_to(Mailbox::new(Some(name.clone()), address.as_str().parse()?));
        }
    }
    let (language, to) = (to.language, Mailbox::new(to.name.clone(), to.email.as_str().parse()?));
    Ok(builder
        .envelope(Envelope::new(Some(from.email.clone()), vec![to.email.clone()])?)
        .message_id(Some(format!("<{job}@{}>", from.email.domain())))
        .date(platform.now().into())
        .from(from)
        .to(to)
        .subject(language.show(&letter.subject))
        // So that nobody's out-of-office reply answers it (RFC 3834).
        .raw_header(HeaderValue::new(HeaderName::new_from_ascii_str("Auto-Submitted"), "auto-generated".into()))
        .multipart(MultiPart::alternative_plain_html(language.draw(&PlainText { letter })?, language.draw(letter)?))?)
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
