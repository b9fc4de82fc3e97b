//! The operator's settings, checked.

mod database_url;
mod flags;
mod parse;
pub mod private;
mod providers;
mod relay;
mod secret_file;

use std::fmt::Display;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::num::NonZeroU32;
use std::path::PathBuf;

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

use crate::types::values::{Email, SecretKey};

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
    pub operator_address: Option<String>,
    pub operator_tax_id: Option<String>,
    pub support_email: Option<Email>,
    pub oidc: Option<Oidc>,
    /// Whether people can sign in with a password.
    pub passwords: bool,
    /// The memory cost of one Argon2id hash.
    pub password_memory_kib: u32,
    /// Whether anyone may sign up without an invitation.
    pub open_sign_up: bool,
    pub providers: Providers,
    /// Whether throttles and rate limits are enforced.
    pub rate_limits: bool,
    pub api_reads_per_second: NonZeroU32,
    pub api_writes_per_second: NonZeroU32,
    pub exports_per_minute: NonZeroU32,
    /// Whether a merchant's URLs may be private addresses. This covers SSO issuers as well as webhooks.
    pub webhook_allow_private: bool,
    pub log_level: tracing::Level,
    pub logs_json: bool,
    pub metrics_listen: Option<SocketAddr>,
    /// `None` if unset. A proxy on loopback is then trusted, and its requests also share one rate limit.
    pub trusted_proxies: Option<Vec<IpNet>>,
    /// How long the clock must be steady after a jump of over a day before jobs act on it. Zero trusts every jump.
    pub clock_jump_trust_delay: TimeDelta,
}

#[derive(Clone)]
pub struct Oidc {
    pub issuer: IssuerUrl,
    pub client_id: String,
    pub client_secret: Option<String>,
    /// The provider's name, as shown to users.
    pub label: String,
}

impl Config {
    /// Checks the settings that depend on each other.
    pub fn new(flags: &Flags) -> Result<Self> {
        let oidc = Oidc::new(flags)?;
        let flags = flags.clone();
        let data_dir = flags.data_dir.unwrap_or_else(|| "data".into());
        let file = |name: &str| DatabaseUrl::Sqlite(data_dir.join(name));
        let mail_from = match flags.mail_from {
            Some(mailbox) => mailbox,
            None if flags.smtp_url.is_some() => {
                return Err(bad_setting("mail_from", "it is needed when PLUGIPAY_SMTP_URL is set"));
            }
            None => "Plugipay <plugipay@localhost>".parse()?,
        };
        if !flags.passwords && oidc.is_none() {
            return Err(bad_setting(
                "passwords",
                "with passwords off and no PLUGIPAY_OIDC_ISSUER, nobody could sign in",
            ));
        }
        Ok(Self {
            listen: flags.listen,
            base_url: flags.base_url,
            databases: [
                flags.database_url.unwrap_or_else(|| file("directory.db")),
                flags.database_url_id_jakarta.unwrap_or_else(|| file("id-jakarta.db")),
                flags.database_url_sg_singapore.unwrap_or_else(|| file("sg-singapore.db")),
            ],
            database_settings: ["database_url", "database_url_id_jakarta", "database_url_sg_singapore"]
                .map(setting_name),
            database_connections: flags.database_connections,
            data_dir,
            secret_key: flags.secret_key,
            old_secret_keys: flags.old_secret_keys.unwrap_or_default(),
            smtp: flags.smtp_url,
            mail_from,
            operator_name: flags.operator_name,
            operator_address: flags.operator_address,
            operator_tax_id: flags.operator_tax_id,
            support_email: flags.support_email,
            oidc,
            passwords: flags.passwords,
            password_memory_kib: PASSWORD_MEMORY_KIB,
            open_sign_up: flags.is_sign_up_open,
            providers: Providers::new(flags.providers),
            rate_limits: flags.rate_limits,
            api_reads_per_second: flags.api_reads_per_second,
            api_writes_per_second: flags.api_writes_per_second,
            exports_per_minute: flags.exports_per_minute,
            webhook_allow_private: flags.webhook_allow_private,
            log_level: flags.log,
            logs_json: flags.logs_json,
            metrics_listen: flags.metrics_listen,
            trusted_proxies: flags.trusted_proxies,
            clock_jump_trust_delay: TimeDelta::seconds(flags.clock_settle_seconds),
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

    /// The folder that emails are written to when no SMTP server is set.
    pub fn outbox(&self) -> PathBuf {
        self.data_dir.join("outbox")
    }

    pub fn is_https(&self) -> bool {
        self.base_url.as_ref().is_some_and(|base| base.starts_with("https:"))
    }
}

impl Oidc {
    fn new(flags: &Flags) -> Result<Option<Self>> {
        let client_secret = flags.oidc_client_secret.clone();
        let label = flags.oidc_label.clone();
        match (flags.oidc_issuer.clone(), flags.oidc_client_id.clone()) {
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
