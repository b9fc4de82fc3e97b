//! Talking to the relay. lettre's own transport has one time limit for every step, and does not say which one failed.

use std::{
    sync::Once,
    thread,
    time::{Duration, Instant},
};

use lettre::{
    Message,
    transport::smtp::{
        self,
        authentication::DEFAULT_MECHANISMS,
        client::SmtpConnection,
        commands::{Data, Mail, Rcpt},
        extension::{MailBodyParameter, MailParameter},
    },
};
use parking_lot::Mutex;

use super::refusal::Failure;
use crate::config::{Relay, Security};

const STEP: Duration = Duration::from_secs(30);
/// By then the relay has the whole mail, and giving up would send it twice (RFC 5321, 4.5.3.2.6).
const AFTER_THE_DOT: Duration = Duration::from_secs(600);
const KEPT_IDLE: Duration = Duration::from_secs(5);

/// Connections that are open and not in use, each with the time of its last mail.
#[derive(Default)]
pub struct Connections(Mutex<Vec<(SmtpConnection, Instant)>>);

impl Connections {
    pub(super) fn send(&self, relay: &Relay, message: &Message) -> Result<(), Failure> {
        let text = String::from_utf8_lossy(&message.formatted()).into_owned();
        let kept = self.0.lock().pop();
        // The relay may have closed a kept connection, or have had enough mails on it.
        let mut connection = match kept.and_then(|(kept, _)| name_sender(kept, message, &text).ok()) {
            Some(connection) => connection,
            None => connect(relay).and_then(|new| name_sender(new, message, &text)).map_err(Failure::passing)?,
        };
        for recipient in message.envelope().to() {
            let named = connection.command(Rcpt::new(recipient.clone(), Vec::new()));
            named.map_err(|reply| Failure::of_recipient(&reply))?;
        }
        connection.command(Data).map_err(Failure::passing)?;
        connection.set_timeout(Some(AFTER_THE_DOT)).map_err(Failure::passing)?;
        // In one write: a dot of its own would wait some 40 ms for the acknowledgement of the text.
        let whole = format!("{}\r\n.\r\n", text.replace("\r\n.", "\r\n.."));
        connection.command(whole).map_err(|reply| Failure::of_message(&reply))?;
        if connection.set_timeout(Some(STEP)).is_ok() {
            self.0.lock().push((connection, Instant::now()));
        }
        Ok(())
    }

    pub fn close_idle(&self) {
        for (mut connection, _) in self.0.lock().extract_if(.., |(_, used_at)| used_at.elapsed() > KEPT_IDLE) {
            thread::spawn(move || connection.quit());
        }
    }
}

fn connect(relay: &Relay) -> Result<SmtpConnection, smtp::Error> {
    let Relay { host, port, hello_name, credentials, security } = relay;
    let wrapper = if let Security::Tls(tls) = security { Some(tls) } else { None };
    let mut connection = SmtpConnection::connect((host.as_str(), *port), Some(STEP), hello_name, wrapper, None)?;
    match security {
        Security::StartTls(tls) => connection.starttls(tls, hello_name)?,
        Security::StartTlsIfOffered(tls) if connection.can_starttls() => connection.starttls(tls, hello_name)?,
        _ => {}
    }
    if let Some(credentials) = credentials {
        static WARNING: Once = Once::new();
        if !connection.is_encrypted() {
            WARNING
                .call_once(|| tracing::warn!("the SMTP server offers no STARTTLS, so its password is sent in clear"));
        }
        connection.auth(DEFAULT_MECHANISMS, credentials)?;
    }
    Ok(connection)
}

fn name_sender(mut connection: SmtpConnection, message: &Message, text: &str) -> Result<SmtpConnection, smtp::Error> {
    // Bodies and names are encoded, so only an address can be other than ASCII.
    let international = [MailParameter::SmtpUtfEight, MailParameter::Body(MailBodyParameter::EightBitMime)];
    let parameters = if text.is_ascii() { Vec::new() } else { international.into() };
    connection.command(Mail::new(message.envelope().from().cloned(), parameters)).map(|_| connection)
}
