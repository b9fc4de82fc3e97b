//! Talking to the relay. lettre's own transport has one time limit for every step, and does not say which one failed.

use std::time::Duration;

use lettre::{
    Message,
    transport::{
        smtp,
        smtp::{
            authentication::DEFAULT_MECHANISMS,
            client::SmtpConnection,
            commands::{Data, Mail, Rcpt},
            extension::{MailBodyParameter, MailParameter},
        },
    },
};

use super::refusal::Failure;
use crate::infra::config::{Relay, Security};
use crate::types::error::Result;

const STEP: Duration = Duration::from_secs(30);
/// By then the relay has the whole mail, and giving up would send it twice (RFC 5321, 4.5.3.2.6).
const AFTER_THE_DOT: Duration = Duration::from_secs(600);

/// Names the sender on the kept connection, or on a new one: the relay may have closed it, or have had enough on it.
pub fn begin(relay: &Relay, kept: Option<SmtpConnection>, message: &Message) -> Result<SmtpConnection, smtp::Error> {
    let reused = kept.and_then(|kept| name_sender(kept, message).ok());
    reused.map_or_else(|| connect(relay).and_then(|new| name_sender(new, message)), Ok)
}

/// Returns the connection, if it is fit for another mail.
pub fn finish(mut connection: SmtpConnection, message: &Message) -> Result<Option<SmtpConnection>, Failure> {
    for recipient in message.envelope().to() {
        let named = connection.command(Rcpt::new(recipient.clone(), Vec::new()));
        named.map_err(|reply| Failure::of_recipient(&reply))?;
    }
    connection.command(Data).map_err(Failure::passing)?;
    connection.set_timeout(Some(AFTER_THE_DOT)).map_err(Failure::passing)?;
    // In one write: a dot of its own would wait some 40 ms for the acknowledgement of the text.
    let whole = format!("{}\r\n.\r\n", String::from_utf8_lossy(&message.formatted()).replace("\r\n.", "\r\n.."));
    connection.command(whole).map_err(|reply| Failure::of_message(&reply))?;
    Ok(connection.set_timeout(Some(STEP)).is_ok().then_some(connection))
}

pub fn connect(relay: &Relay) -> Result<SmtpConnection, smtp::Error> {
    let Relay { host, port, hello_name, credentials, security } = relay;
    let wrapper = if let Security::Tls(tls) = security { Some(tls) } else { None };
    let mut connection = SmtpConnection::connect((host.as_str(), *port), Some(STEP), hello_name, wrapper, None)?;
    match security {
        Security::StartTls(tls) => connection.starttls(tls, hello_name)?,
        Security::StartTlsIfOffered(tls) if connection.can_starttls() => connection.starttls(tls, hello_name)?,
        _ => {}
    }
    if let Some(credentials) = credentials {
        connection.auth(DEFAULT_MECHANISMS, credentials)?;
    }
    Ok(connection)
}

fn name_sender(mut connection: SmtpConnection, message: &Message) -> Result<SmtpConnection, smtp::Error> {
    // Bodies and names are encoded, so only an address can be other than ASCII.
    let international = [MailParameter::SmtpUtfEight, MailParameter::Body(MailBodyParameter::EightBitMime)];
    let parameters = if message.formatted().is_ascii() { Vec::new() } else { international.into() };
    connection.command(Mail::new(message.envelope().from().cloned(), parameters)).map(|_| connection)
}
