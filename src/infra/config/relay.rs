//! The SMTP server, from a URL in the form that lettre defines.

use std::{net::IpAddr, str::FromStr};

use lettre::transport::smtp::{
    SMTP_PORT, SUBMISSION_PORT, SUBMISSIONS_PORT, authentication::Credentials, client::TlsParameters,
    extension::ClientId,
};
use percent_encoding::percent_decode_str;
use url::Url;

#[derive(Clone)]
pub struct Relay {
    pub host: String,
    pub port: u16,
    /// The name sent in SMTP's EHLO command. It comes from the URL's path, if there is one.
    pub hello_name: ClientId,
    pub credentials: Option<Credentials>,
    pub security: Security,
}

#[derive(Clone)]
pub enum Security {
    Plain,
    StartTlsIfOffered(TlsParameters),
    StartTls(TlsParameters),
    Tls(TlsParameters),
}

impl FromStr for Relay {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let malformed = "it must look like smtp://host:25, smtp://user:password@host:587?tls=required or smtps://user:password@host:465";
        let url = Url::parse(text).map_err(|_| malformed)?;
        // Ignoring a mistyped parameter could turn TLS off.
        if url.query_pairs().any(|(name, _)| name != "tls") || url.query_pairs().count() > 1 {
            return Err("its only parameter is tls, as in ?tls=required");
        }
        parse(&url).ok_or(malformed)
    }
}

fn parse(url: &Url) -> Option<Relay> {
    let host = url.host_str()?.trim_matches(['[', ']']).to_owned();
    let decode = |part: &str| percent_decode_str(part).decode_utf8().ok().map(String::from);
    let credentials = match url.password() {
        Some(password) => Some(Credentials::new(decode(url.username())?, decode(password)?)),
        None => None,
    };
    let tls = || TlsParameters::builder(host.clone());
    let tls_parameter = url.query_pairs().find(|(name, _)| name == "tls").map(|(_, value)| value);
    let is_loopback =
        host.eq_ignore_ascii_case("localhost") || host.parse().is_ok_and(|address: IpAddr| address.is_loopback());
    let password_leaves_machine = credentials.is_some() && !is_loopback;
    let (default_port, security) = match (url.scheme(), tls_parameter.as_deref()) {
        ("smtp", None) if credentials.is_none() => (SMTP_PORT, Security::Plain),
        ("smtp", None) if password_leaves_machine => (SMTP_PORT, Security::StartTls(tls().build().ok()?)),
        // A relay on this machine may take a password only after STARTTLS, and rarely has a certificate for `localhost`.
        ("smtp", None) => {
            let unverified_tls = tls().dangerous_accept_invalid_certs(true).dangerous_accept_invalid_hostnames(true);
            (SMTP_PORT, Security::StartTlsIfOffered(unverified_tls.build().ok()?))
        }
        ("smtp", Some("opportunistic")) if !password_leaves_machine => {
            (SUBMISSION_PORT, Security::StartTlsIfOffered(tls().build().ok()?))
        }
        ("smtp", Some("required" | "opportunistic")) => (SUBMISSION_PORT, Security::StartTls(tls().build().ok()?)),
        ("smtps", _) => (SUBMISSIONS_PORT, Security::Tls(tls().build().ok()?)),
        _ => return None,
    };
    let hello_name = Some(url.path().trim_matches('/')).filter(|name| !name.is_empty());
    let hello_name = hello_name.map_or_else(ClientId::default, |name| ClientId::Domain(name.into()));
    Some(Relay { port: url.port().unwrap_or(default_port), host, hello_name, credentials, security })
}
