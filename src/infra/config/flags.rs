//! The settings, each a command-line flag and an environment variable.

use std::net::SocketAddr;
use std::num::NonZeroU32;
use std::path::PathBuf;

use clap::ArgAction;
use ipnet::IpNet;
use lettre::message::Mailbox;
use openidconnect::IssuerUrl;
use tracing::Level;

use super::parse::{self, Setting};
use super::{DatabaseUrl, Relay};
use crate::types::values::{Email, SecretKey};

// Behind an alias, clap takes a list as one value and not as a flag that can be repeated.
type SecretKeys = Vec<SecretKey>;
type Networks = Vec<IpNet>;

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Settings")]
pub struct Flags {
    /// Address to serve on
    #[arg(long, global = true, env = "PLUGIPAY_LISTEN", value_name = "ADDRESS")]
    #[arg(default_value = "127.0.0.1:8080", value_parser = Setting(parse::address))]
    pub listen: SocketAddr,
    /// Public URL that links are built from [default: the listen address, as localhost if that is 127.0.0.1]
    #[arg(long, global = true, env = "PLUGIPAY_BASE_URL", value_name = "URL")]
    #[arg(value_parser = Setting(parse::origin))]
    pub base_url: Option<String>,
    /// Folder for the SQLite databases, the secret key and the outbox [default: ./data]
    #[arg(long, global = true, env = "PLUGIPAY_DATA_DIR", value_name = "FOLDER")]
    #[arg(value_parser = Setting(parse::from_str::<PathBuf>))]
    pub data_dir: Option<PathBuf>,
    /// Database of people, sign-ins and slugs [default: directory.db in the data folder]
    #[arg(long, global = true, env = "PLUGIPAY_DATABASE_URL", value_name = "URL", hide_env_values = true)]
    #[arg(value_parser = Setting(parse::from_str::<DatabaseUrl>))]
    pub database_url: Option<DatabaseUrl>,
    /// Database of Jakarta workspaces [default: id-jakarta.db in the data folder]
    #[arg(long, global = true, env = "PLUGIPAY_DATABASE_URL_ID_JAKARTA", value_name = "URL", hide_env_values = true)]
    #[arg(value_parser = Setting(parse::from_str::<DatabaseUrl>))]
    pub database_url_id_jakarta: Option<DatabaseUrl>,
    /// Database of Singapore workspaces [default: sg-singapore.db in the data folder]
    #[arg(long, global = true, env = "PLUGIPAY_DATABASE_URL_SG_SINGAPORE", value_name = "URL", hide_env_values = true)]
    #[arg(value_parser = Setting(parse::from_str::<DatabaseUrl>))]
    pub database_url_sg_singapore: Option<DatabaseUrl>,
    /// Most connections that this server opens to each database
    #[arg(long, global = true, env = "PLUGIPAY_DATABASE_CONNECTIONS", value_name = "NUMBER")]
    #[arg(default_value = "12", value_parser = Setting(parse::connections))]
    pub database_connections: u32,
    /// Key that encrypts stored secrets, as 64 hex digits [default: made once and kept in the data folder]
    #[arg(long, global = true, env = "PLUGIPAY_SECRET_KEY", value_name = "HEX", hide_env_values = true)]
    #[arg(value_parser = Setting(parse::from_str::<SecretKey>))]
    pub secret_key: Option<SecretKey>,
    /// Earlier secret keys, with commas between them, until `key reseal` has finished [default: none]
    #[arg(long, global = true, env = "PLUGIPAY_OLD_SECRET_KEYS", value_name = "HEX", hide_env_values = true)]
    #[arg(value_parser = Setting(parse::list::<SecretKey>))]
    pub old_secret_keys: Option<SecretKeys>,
    /// smtp://host, smtp://host?tls=required or smtps://host [default: write mail to the outbox folder]
    #[arg(long, global = true, env = "PLUGIPAY_SMTP_URL", value_name = "URL", hide_env_values = true)]
    #[arg(value_parser = Setting(parse::from_str::<Relay>))]
    pub smtp_url: Option<Relay>,
    /// Sender of all mail; needed with an SMTP URL
    #[arg(long, global = true, env = "PLUGIPAY_MAIL_FROM", value_name = "MAILBOX")]
    #[arg(value_parser = Setting(parse::from_str::<Mailbox>))]
    pub mail_from: Option<Mailbox>,
    /// Who runs this server, as pages and mail name them [default: none]
    #[arg(long, global = true, env = "PLUGIPAY_OPERATOR_NAME", value_name = "NAME")]
    #[arg(value_parser = Setting(parse::line::<200>))]
    pub operator_name: Option<String>,
    /// The operator's postal address, printed on Plugipay's invoices [default: none]
    #[arg(long, global = true, env = "PLUGIPAY_OPERATOR_ADDRESS", value_name = "TEXT")]
    #[arg(value_parser = Setting(parse::line::<500>))]
    pub operator_address: Option<String>,
    /// The operator's NPWP, UEN or similar number, printed on Plugipay's invoices [default: none]
    #[arg(long, global = true, env = "PLUGIPAY_OPERATOR_TAX_ID", value_name = "TEXT")]
    #[arg(value_parser = Setting(parse::line::<50>))]
    pub operator_tax_id: Option<String>,
    /// Where merchants can write to the operator for help [default: none]
    #[arg(long, global = true, env = "PLUGIPAY_SUPPORT_EMAIL", value_name = "ADDRESS")]
    #[arg(value_parser = Setting(parse::from_str::<Email>))]
    pub support_email: Option<Email>,
    /// Issuer URL of an OpenID Connect provider, exactly as it gives it
    #[arg(long, global = true, env = "PLUGIPAY_OIDC_ISSUER", value_name = "URL")]
    #[arg(value_parser = Setting(parse::issuer))]
    pub oidc_issuer: Option<IssuerUrl>,
    /// This server's client id at that provider
    #[arg(long, global = true, env = "PLUGIPAY_OIDC_CLIENT_ID", value_name = "ID")]
    #[arg(value_parser = Setting(parse::from_str::<String>))]
    pub oidc_client_id: Option<String>,
    /// This server's client secret at that provider
    #[arg(long, global = true, env = "PLUGIPAY_OIDC_CLIENT_SECRET", value_name = "SECRET", hide_env_values = true)]
    #[arg(value_parser = Setting(parse::from_str::<String>))]
    pub oidc_client_secret: Option<String>,
    /// The provider's name, as in "Continue with Huudis"
    #[arg(long, global = true, env = "PLUGIPAY_OIDC_LABEL", value_name = "NAME")]
    #[arg(default_value = "Huudis", value_parser = Setting(parse::line::<80>))]
    pub oidc_label: String,
    /// `off` leaves the provider as the only way to sign in
    #[arg(long, global = true, env = "PLUGIPAY_PASSWORDS", value_name = "on|off")]
    #[arg(default_value = "on", value_parser = Setting(parse::on_or_off), action = ArgAction::Set)]
    pub passwords: bool,
    /// `invited` lets only the first person, and those who are invited, make an account
    #[arg(id = "sign_up", long = "sign-up", global = true, env = "PLUGIPAY_SIGN_UP", value_name = "open|invited")]
    #[arg(default_value = "open", value_parser = Setting(parse::is_sign_up_open), action = ArgAction::Set)]
    pub is_sign_up_open: bool,
    /// `off` lifts every throttle, for benchmarks
    #[arg(long, global = true, env = "PLUGIPAY_RATE_LIMITS", value_name = "on|off")]
    #[arg(default_value = "on", value_parser = Setting(parse::on_or_off), action = ArgAction::Set)]
    pub rate_limits: bool,
    /// API reads a second, for each workspace and mode
    #[arg(long, global = true, env = "PLUGIPAY_API_READS_PER_SECOND", value_name = "NUMBER")]
    #[arg(default_value = "100", value_parser = Setting(parse::from_str::<NonZeroU32>))]
    pub api_reads_per_second: NonZeroU32,
    /// API writes a second, for each workspace and mode
    #[arg(long, global = true, env = "PLUGIPAY_API_WRITES_PER_SECOND", value_name = "NUMBER")]
    #[arg(default_value = "20", value_parser = Setting(parse::from_str::<NonZeroU32>))]
    pub api_writes_per_second: NonZeroU32,
    /// Exports a minute, for each workspace and mode
    #[arg(long, global = true, env = "PLUGIPAY_EXPORTS_PER_MINUTE", value_name = "NUMBER")]
    #[arg(default_value = "5", value_parser = Setting(parse::from_str::<NonZeroU32>))]
    pub exports_per_minute: NonZeroU32,
    /// Let webhooks and workspaces' single sign-on reach loopback and private addresses
    #[arg(long, global = true, env = "PLUGIPAY_WEBHOOK_ALLOW_PRIVATE", value_name = "true|false")]
    #[arg(num_args = 0..=1, default_missing_value = "true")]
    #[arg(default_value = "false", value_parser = Setting(parse::on_or_off), action = ArgAction::Set)]
    pub webhook_allow_private: bool,
    /// Least level to log: error, warn, info or debug
    #[arg(long, global = true, env = "PLUGIPAY_LOG", value_name = "LEVEL")]
    #[arg(default_value = "info", value_parser = Setting(parse::from_str::<Level>))]
    pub log: Level,
    /// text or json
    #[arg(id = "log_format", long = "log-format", global = true, env = "PLUGIPAY_LOG_FORMAT", value_name = "FORMAT")]
    #[arg(default_value = "text", value_parser = Setting(parse::is_json), action = ArgAction::Set)]
    pub logs_json: bool,
    /// A separate address on which to serve Prometheus metrics [default: none]
    #[arg(long, global = true, env = "PLUGIPAY_METRICS_LISTEN", value_name = "ADDRESS")]
    #[arg(value_parser = Setting(parse::address))]
    pub metrics_listen: Option<SocketAddr>,
    /// Addresses or networks whose X-Forwarded-For is believed, with commas between them, or `none` [default: a proxy on loopback]
    #[arg(long, global = true, env = "PLUGIPAY_TRUSTED_PROXIES", value_name = "NETWORKS")]
    #[arg(value_parser = Setting(parse::networks))]
    pub trusted_proxies: Option<Networks>,
    /// After the clock leaps by over a day, how long it must be steady before jobs act on it
    #[arg(long, global = true, env = "PLUGIPAY_CLOCK_SETTLE_SECONDS", value_name = "SECONDS")]
    #[arg(default_value = "900", value_parser = Setting(parse::number::<0, 86_400>))]
    pub clock_settle_seconds: i64,
    #[command(flatten)]
    pub providers: super::providers::ProviderFlags,
}
