//! The SMTP dialogue. lettre's own transport has one timeout for every step, and does not report which step failed.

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

use super::send_error::SendError;
use crate::infra::config::{Relay, Security};
use crate::types::error::Result;

const COMMAND_TIMEOUT: Duration = Duration::from_secs(30);
/// The timeout for the reply to the message data. The relay has the whole email by then, and giving up early would send
/// it twice (RFC 5321, 4.5.3.2.6).
const DATA_TIMEOUT: Duration = Duration::from_secs(600);

/// Sends MAIL FROM on the idle connection, or on a new one if there is none or the relay refuses the command on it.
pub fn begin(
    relay: &Relay,
    idle_connection: Option<SmtpConnection>,
    message: &Message,
) -> Result<SmtpConnection, smtp::Error> {
    let reused = idle_connection.and_then(|idle_connection| send_mail_from(idle_connection, message).ok());
    reused.map_or_else(|| connect(relay).and_then(|new| send_mail_from(new, message)), Ok)
}

/// Sends the recipients and the message. Returns the connection if it can be reused.
pub fn finish(mut connection: SmtpConnection, message: &Message) -> Result<Option<SmtpConnection>, SendError> {
    for recipient in message.envelope().to() {
        let rcpt_reply = connection.command(Rcpt::new(recipient.clone(), Vec::new()));
        rcpt_reply.map_err(|reply| SendError::from_rcpt_reply(&reply))?;
    }
    connection.command(Data).map_err(SendError::temporary)?;
    connection.set_timeout(Some(DATA_TIMEOUT)).map_err(SendError::temporary)?;
    // The final dot is sent in the same write. On its own it would wait about 40 ms for a delayed TCP acknowledgement.
    let terminated_data =
        format!("{}\r\n.\r\n", String::from_utf8_lossy(&message.formatted()).replace("\r\n.", "\r\n.."));
    connection.command(terminated_data).map_err(|reply| SendError::from_data_reply(&reply))?;
    Ok(connection.set_timeout(Some(COMMAND_TIMEOUT)).is_ok().then_some(connection))
}

pub fn connect(relay: &Relay) -> Result<SmtpConnection, smtp::Error> {
    let Relay { host, port, hello_name, credentials, security } = relay;
    let implicit_tls = if let Security::Tls(tls) = security { Some(tls) } else { None };
    let mut connection =
        SmtpConnection::connect((host.as_str(), *port), Some(COMMAND_TIMEOUT), hello_name, implicit_tls, None)?;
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

fn send_mail_from(mut connection: SmtpConnection, message: &Message) -> Result<SmtpConnection, smtp::Error> {
    // Bodies and names are MIME-encoded, so only an address can contain non-ASCII characters.
    let utf8_parameters = [MailParameter::SmtpUtfEight, MailParameter::Body(MailBodyParameter::EightBitMime)];
    let parameters = if message.formatted().is_ascii() { Vec::new() } else { utf8_parameters.into() };
    connection.command(Mail::new(message.envelope().from().cloned(), parameters)).map(|_| connection)
}
