//! The operator's settings, checked.

mod database_url;
mod flags;
pub mod private;
mod providers;
mod relay;
mod secret_file;

use std::{
    fmt::Display,
    net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs},
    num::NonZeroU32,
    path::PathBuf,
};

use anyhow::{Result, anyhow};
use chrono::TimeDelta;
pub use database_url::DatabaseUrl;
#[cfg(feature = "postgres")]
pub use database_url::split_password;
pub use flags::Flags;
use ipnet::IpNet;
use lettre::message::Mailbox;
use openidconnect::IssuerUrl;
pub use providers::{ProviderAccount, Providers};
pub use relay::{Relay, Security};
pub use secret_file::SecretFile;
use url::Url;

use crate::types::i18n::Phrase;
use crate::types::values::{Email, SecretKey, text};

/// OWASP's recommendation for one pass of Argon2id. Its 19 MiB option is as strong, but glibc returns freed memory to
/// the system at once only for blocks over 32 MiB, so a burst of sign-ins would keep a lot of it.
const PASSWORD_MEMORY_KIB: u32 = 46 * 1024;

pub struct Config {
    pub listen: SocketAddr,
    base_url: Option<String>,
    pub data_dir: PathBuf,
    /// The databases of the directory, Jakarta and Singapore.
    pub databases: [DatabaseUrl; 3],
    /// The name of each database's setting, for error messages.
    pub database_settings: [String; 3],
    pub database_connections: u32,
    pub secret_key: Option<SecretKey>,
    pub old_secret_keys: Vec<SecretKey>,
    pub smtp: Option<Relay>,
    pub mail_from: Mailbox,
    pub operator_name: Option<String>,
    pub support_email: Option<Email>,
    pub oidc: Option<Oidc>,
    pub passwords: bool,
    pub password_memory_kib: u32,
    pub open_sign_up: bool,
    pub providers: Providers,
    pub rate_limits: bool,
    pub api_reads_per_second: NonZeroU32,
    pub api_writes_per_second: NonZeroU32,
    pub exports_per_minute: NonZeroU32,
    pub webhook_allow_private: bool,
    pub log_level: tracing::Level,
    pub logs_json: bool,
    pub metrics_listen: Option<SocketAddr>,
    /// `None` if unset. A proxy on loopback is then trusted, and its requests also share one rate limit.
    pub trusted_proxies: Option<Vec<IpNet>>,
    /// How long the clock must be steady after a leap. Zero trusts every leap.
    pub clock_settle_time: TimeDelta,
}

#[derive(Clone)]
pub struct Oidc {
    pub issuer: IssuerUrl,
    pub client_id: String,
    pub client_secret: Option<String>,
    pub label: String,
}

/// Parses the flag of that name if it is set and not blank.
macro_rules! setting {
    ($flags:ident.$name:ident, $parse:expr) => {{
        let value = $flags.$name.as_deref().map(str::trim).filter(|value| !value.is_empty());
        value.map($parse).transpose().map_err(|why| bad_setting(stringify!($name), why))?
    }};
}

use setting;

impl Config {
    pub fn new(flags: &Flags) -> Result<Self> {
        let data_dir = setting!(flags.data_dir, str::parse::<PathBuf>).unwrap_or_else(|| "data".into());
        let file = |name: &str| DatabaseUrl::Sqlite(data_dir.join(name));
        let smtp = setting!(flags.smtp_url, str::parse);
        let mail_from = match setting!(flags.mail_from, str::parse::<Mailbox>) {
            Some(mailbox) => mailbox,
            None if smtp.is_some() => {
                return Err(bad_setting("mail_from", "it is needed when PLUGIPAY_SMTP_URL is set"));
            }
            None => "Plugipay <plugipay@localhost>".parse()?,
        };
        let oidc = Oidc::new(flags)?;
        let passwords = setting!(flags.passwords, parse_switch).unwrap_or(true);
        if !passwords && oidc.is_none() {
            return Err(bad_setting(
                "passwords",
                "with passwords off and no PLUGIPAY_OIDC_ISSUER, nobody could sign in",
            ));
        }
        Ok(Self {
            oidc,
            passwords,
            password_memory_kib: PASSWORD_MEMORY_KIB,
            operator_name: setting!(flags.operator_name, |name| text::line(name, 200)),
            support_email: setting!(flags.support_email, str::parse),
            open_sign_up: setting!(flags.sign_up, parse_is_open).unwrap_or(true),
            listen: setting!(flags.listen, parse_address).unwrap_or(([127, 0, 0, 1], 8080).into()),
            base_url: setting!(flags.base_url, parse_origin),
            databases: [
                setting!(flags.database_url, str::parse).unwrap_or_else(|| file("directory.db")),
                setting!(flags.database_url_id_jakarta, str::parse).unwrap_or_else(|| file("id-jakarta.db")),
                setting!(flags.database_url_sg_singapore, str::parse).unwrap_or_else(|| file("sg-singapore.db")),
            ],
            secret_key: setting!(flags.secret_key, str::parse),
            old_secret_keys: setting!(flags.old_secret_keys, |keys: &str| keys
                .split(',')
                .map(str::parse)
                .collect::<Result<Vec<_>, _>>())
            .unwrap_or_default(),
            database_connections: setting!(flags.database_connections, parse_connections).unwrap_or(12),
            rate_limits: setting!(flags.rate_limits, parse_switch).unwrap_or(true),
            api_reads_per_second: setting!(flags.api_reads_per_second, str::parse).unwrap_or(100.try_into()?),
            api_writes_per_second: setting!(flags.api_writes_per_second, str::parse).unwrap_or(20.try_into()?),
            exports_per_minute: setting!(flags.exports_per_minute, str::parse).unwrap_or(5.try_into()?),
            webhook_allow_private: setting!(flags.webhook_allow_private, parse_switch).unwrap_or(false),
            providers: Providers::new(&flags.providers)?,
            logs_json: setting!(flags.log_format, parse_is_json).unwrap_or(false),
            metrics_listen: setting!(flags.metrics_listen, parse_address),
            trusted_proxies: setting!(flags.trusted_proxies, parse_networks),
            clock_settle_time: TimeDelta::seconds(
                setting!(flags.clock_settle_seconds, |seconds| text::number(seconds, 0..=86_400)).unwrap_or(900),
            ),
            database_settings: ["database_url", "database_url_id_jakarta", "database_url_sg_singapore"]
                .map(setting_name),
            log_level: setting!(flags.log, str::parse).unwrap_or(tracing::Level::INFO),
            data_dir,
            smtp,
            mail_from,
        })
    }

    /// The full URL of a path on this server.
    pub fn url(&self, path: &str) -> String {
        match &self.base_url {
            Some(base) => format!("{base}{path}"),
            // Passkeys need a host name. With OIDC the IP address is kept, since the registered redirect URI contains
            // it.
            None if self.listens_on_localhost() && self.oidc.is_none() => {
                format!("http://localhost:{}{path}", self.listen.port())
            }
            None => format!("http://{}{path}", self.listen),
        }
    }

    fn listens_on_localhost(&self) -> bool {
        [IpAddr::from(Ipv4Addr::LOCALHOST), Ipv6Addr::LOCALHOST.into()].contains(&self.listen.ip())
    }

    pub fn outbox(&self) -> PathBuf {
        self.data_dir.join("outbox")
    }

    pub fn is_https(&self) -> bool {
        self.base_url.as_ref().is_some_and(|base| base.starts_with("https:"))
    }
}

impl Oidc {
    fn new(flags: &Flags) -> Result<Option<Self>> {
        let issuer = setting!(flags.oidc_issuer, |url: &str| text::web_url(url)
            .and_then(|_| IssuerUrl::new(url.into()).map_err(Phrase::verbatim)));
        let client_secret = setting!(flags.oidc_client_secret, str::parse::<String>);
        let label = setting!(flags.oidc_label, text::name).unwrap_or_else(|| "Huudis".into());
        match (issuer, setting!(flags.oidc_client_id, str::parse::<String>)) {
            (Some(issuer), Some(client_id)) => Ok(Some(Self { issuer, client_id, client_secret, label })),
            (Some(_), None) => Err(bad_setting("oidc_client_id", "it is needed when PLUGIPAY_OIDC_ISSUER is set")),
            (None, Some(_)) => Err(bad_setting("oidc_issuer", "it is needed when PLUGIPAY_OIDC_CLIENT_ID is set")),
            (None, None) => Ok(None),
        }
    }
}

/// An error that names a setting's variable and its flag, given its name in snake case.
pub fn bad_setting(name: &str, why: impl Display) -> anyhow::Error {
    anyhow!("{}: {why}", setting_name(name))
}

fn setting_name(name: &str) -> String {
    format!("PLUGIPAY_{} (--{})", name.to_uppercase(), name.replace('_', "-"))
}

fn parse_address(text: &str) -> Result<SocketAddr, &'static str> {
    let address = text.to_socket_addrs().ok().and_then(|mut addresses| addresses.next());
    address.ok_or("it must be an address and a port, such as 127.0.0.1:8080")
}

fn parse_origin(text: &str) -> Result<String, &'static str> {
    let is_bare = |url: &Url| url.as_str().trim_end_matches('/') == url.origin().ascii_serialization();
    let url = Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https") && is_bare(url));
    let origin = url.map(|url| url.origin().ascii_serialization());
    origin.ok_or("it must be an http or https URL without a path, such as https://pay.example.com")
}

fn parse_switch(text: &str) -> Result<bool, &'static str> {
    match text.to_ascii_lowercase().as_str() {
        "on" | "true" | "1" => Ok(true),
        "off" | "false" | "0" => Ok(false),
        _ => Err("it must be on or off, or true or false"),
    }
}

fn parse_is_open(text: &str) -> Result<bool, &'static str> {
    ["open", "invited"].contains(&text).then_some(text == "open").ok_or("it must be open or invited")
}

fn parse_is_json(text: &str) -> Result<bool, &'static str> {
    ["text", "json"].contains(&text).then_some(text == "json").ok_or("it must be text or json")
}

fn parse_networks(text: &str) -> Result<Vec<IpNet>, &'static str> {
    if text.eq_ignore_ascii_case("none") {
        return Ok(Vec::new());
    }
    let network = |part: &str| part.parse().ok().or_else(|| part.parse::<IpAddr>().ok().map(IpNet::from));
    text.split(',')
        .map(|part| network(part.trim()))
        .collect::<Option<_>>()
        .ok_or("it must be none, or list addresses or networks, such as 127.0.0.1,10.0.0.0/8")
}

fn parse_connections(text: &str) -> Result<u32, &'static str> {
    text.parse().ok().filter(|number| (6..=1000).contains(number)).ok_or("it must be a whole number from 6 to 1000")
}
