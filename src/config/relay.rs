//! The SMTP server, from a URL in the form that lettre defines.

use std::str::FromStr;

use lettre::transport::smtp::{
    SMTP_PORT, SUBMISSION_PORT, SUBMISSIONS_PORT, authentication::Credentials, client::TlsParameters,
    extension::ClientId,
};
use percent_encoding::percent_decode_str;
use url::Url;

pub struct Relay {
    pub host: String,
    pub port: u16,
    pub hello_name: ClientId,
    pub credentials: Option<Credentials>,
    pub security: Security,
}

pub enum Security {
    Plain,
    StartTlsIfOffered(TlsParameters),
    StartTls(TlsParameters),
    Tls(TlsParameters),
}

impl FromStr for Relay {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        parse(text).ok_or("it must look like smtp://host:25, smtp://user:password@host:587?tls=required or smtps://user:password@host:465")
    }
}

fn parse(text: &str) -> Option<Relay> {
    let url = Url::parse(text).ok()?;
    let host = url.host_str()?.trim_matches(['[', ']']).to_owned();
    let decode = |part: &str| percent_decode_str(part).decode_utf8().ok().map(String::from);
    let credentials = match url.password() {
        Some(password) => Some(Credentials::new(decode(url.username())?, decode(password)?)),
        None => None,
    };
    let tls = || TlsParameters::builder(host.clone());
    let wanted = url.query_pairs().find(|(name, _)| name == "tls").map(|(_, value)| value);
    let (usual_port, security) = match (url.scheme(), wanted.as_deref()) {
        ("smtp", None) if credentials.is_none() => (SMTP_PORT, Security::Plain),
        // The URL allows the clear, so even a certificate that cannot be checked is better (RFC 7435).
        ("smtp", None) => {
            (SMTP_PORT, Security::StartTlsIfOffered(tls().dangerous_accept_invalid_certs(true).build().ok()?))
        }
        ("smtp", Some("opportunistic")) => (SUBMISSION_PORT, Security::StartTlsIfOffered(tls().build().ok()?)),
        ("smtp", Some("required")) => (SUBMISSION_PORT, Security::StartTls(tls().build().ok()?)),
        ("smtps", _) => (SUBMISSIONS_PORT, Security::Tls(tls().build().ok()?)),
        _ => return None,
    };
    let hello_name = Some(url.path().trim_matches('/')).filter(|name| !name.is_empty());
    let hello_name = hello_name.map_or_else(ClientId::default, |name| ClientId::Domain(name.into()));
    Some(Relay { port: url.port().unwrap_or(usual_port), host, hello_name, credentials, security })
}
