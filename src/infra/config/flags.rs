//! Every setting as typed. [`super::Config`] checks them, so that each refusal names its setting and echoes no secret.

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Settings")]
pub struct Flags {
    /// Address to serve on [default: 127.0.0.1:8080]
    #[arg(long, global = true, env = "PLUGIPAY_LISTEN", value_name = "ADDRESS")]
    pub listen: Option<String>,
    /// Public URL that links are built from [default: the listen address, as localhost if that is 127.0.0.1]
    #[arg(long, global = true, env = "PLUGIPAY_BASE_URL", value_name = "URL")]
    pub base_url: Option<String>,
    /// Folder for the SQLite databases, the secret key and the outbox [default: ./data]
    #[arg(long, global = true, env = "PLUGIPAY_DATA_DIR", value_name = "FOLDER")]
    pub data_dir: Option<String>,
    /// Database of people, sign-ins and slugs [default: directory.db in the data folder]
    #[arg(long, global = true, env = "PLUGIPAY_DATABASE_URL", value_name = "URL", hide_env_values = true)]
    pub database_url: Option<String>,
    /// Database of Jakarta workspaces [default: id-jakarta.db in the data folder]
    #[arg(long, global = true, env = "PLUGIPAY_DATABASE_URL_ID_JAKARTA", value_name = "URL", hide_env_values = true)]
    pub database_url_id_jakarta: Option<String>,
    /// Database of Singapore workspaces [default: sg-singapore.db in the data folder]
    #[arg(long, global = true, env = "PLUGIPAY_DATABASE_URL_SG_SINGAPORE", value_name = "URL", hide_env_values = true)]
    pub database_url_sg_singapore: Option<String>,
    /// Most connections that this server opens to each database [default: 12]
    #[arg(long, global = true, env = "PLUGIPAY_DATABASE_CONNECTIONS", value_name = "NUMBER")]
    pub database_connections: Option<String>,
    /// 64 hex digits [default: made once and kept in the data folder]
    #[arg(long, global = true, env = "PLUGIPAY_SECRET_KEY", value_name = "HEX", hide_env_values = true)]
    pub secret_key: Option<String>,
    /// Earlier secret keys, with commas between them, until `key reseal` has finished [default: none]
    #[arg(long, global = true, env = "PLUGIPAY_OLD_SECRET_KEYS", value_name = "HEX", hide_env_values = true)]
    pub old_secret_keys: Option<String>,
    /// smtp://host, smtp://host?tls=required or smtps://host [default: write mail to the outbox folder]
    #[arg(long, global = true, env = "PLUGIPAY_SMTP_URL", value_name = "URL", hide_env_values = true)]
    pub smtp_url: Option<String>,
    /// Sender of all mail; needed with an SMTP URL
    #[arg(long, global = true, env = "PLUGIPAY_MAIL_FROM", value_name = "MAILBOX")]
    pub mail_from: Option<String>,
    /// Who runs this server, as pages and mail name them [default: none]
    #[arg(long, global = true, env = "PLUGIPAY_OPERATOR_NAME", value_name = "NAME")]
    pub operator_name: Option<String>,
    /// Where merchants can write to them for help [default: none]
    #[arg(long, global = true, env = "PLUGIPAY_SUPPORT_EMAIL", value_name = "ADDRESS")]
    pub support_email: Option<String>,
    /// Issuer URL of an OpenID Connect provider, exactly as it gives it
    #[arg(long, global = true, env = "PLUGIPAY_OIDC_ISSUER", value_name = "URL")]
    pub oidc_issuer: Option<String>,
    /// This server's client id at that provider
    #[arg(long, global = true, env = "PLUGIPAY_OIDC_CLIENT_ID", value_name = "ID")]
    pub oidc_client_id: Option<String>,
    /// This server's client secret at that provider
    #[arg(long, global = true, env = "PLUGIPAY_OIDC_CLIENT_SECRET", value_name = "SECRET", hide_env_values = true)]
    pub oidc_client_secret: Option<String>,
    /// The provider's name, as in "Continue with Huudis" [default: Huudis]
    #[arg(long, global = true, env = "PLUGIPAY_OIDC_LABEL", value_name = "NAME")]
    pub oidc_label: Option<String>,
    /// `off` leaves the provider as the only way to sign in [default: on]
    #[arg(long, global = true, env = "PLUGIPAY_PASSWORDS", value_name = "on|off")]
    pub passwords: Option<String>,
    /// `invited` lets only the first person, and those who are invited, make an account [default: open]
    #[arg(long, global = true, env = "PLUGIPAY_SIGN_UP", value_name = "open|invited")]
    pub sign_up: Option<String>,
    /// `off` lifts every throttle, for benchmarks [default: on]
    #[arg(long, global = true, env = "PLUGIPAY_RATE_LIMITS", value_name = "on|off")]
    pub rate_limits: Option<String>,
    /// API reads a second, for each workspace and mode [default: 100]
    #[arg(long, global = true, env = "PLUGIPAY_API_READS_PER_SECOND", value_name = "NUMBER")]
    pub api_reads_per_second: Option<String>,
    /// API writes a second, for each workspace and mode [default: 20]
    #[arg(long, global = true, env = "PLUGIPAY_API_WRITES_PER_SECOND", value_name = "NUMBER")]
    pub api_writes_per_second: Option<String>,
    /// Exports a minute, for each workspace and mode [default: 5]
    #[arg(long, global = true, env = "PLUGIPAY_EXPORTS_PER_MINUTE", value_name = "NUMBER")]
    pub exports_per_minute: Option<String>,
    /// Let webhooks go to loopback and private addresses [default: false]
    #[arg(long, global = true, env = "PLUGIPAY_WEBHOOK_ALLOW_PRIVATE", value_name = "true|false", num_args = 0..=1, default_missing_value = "true")]
    pub webhook_allow_private: Option<String>,
    /// Least level to log: error, warn, info or debug [default: info]
    #[arg(long, global = true, env = "PLUGIPAY_LOG", value_name = "LEVEL")]
    pub log: Option<String>,
    /// text or json [default: text]
    #[arg(long, global = true, env = "PLUGIPAY_LOG_FORMAT", value_name = "FORMAT")]
    pub log_format: Option<String>,
    /// A separate address on which to serve Prometheus metrics [default: none]
    #[arg(long, global = true, env = "PLUGIPAY_METRICS_LISTEN", value_name = "ADDRESS")]
    pub metrics_listen: Option<String>,
    /// Addresses or networks whose X-Forwarded-For is believed, with commas between them, or `none` [default: a proxy on loopback]
    #[arg(long, global = true, env = "PLUGIPAY_TRUSTED_PROXIES", value_name = "NETWORKS")]
    pub trusted_proxies: Option<String>,
    /// After the clock leaps by over a day, how long it must be steady before jobs act on it [default: 900]
    #[arg(long, global = true, env = "PLUGIPAY_CLOCK_SETTLE_SECONDS", value_name = "SECONDS")]
    pub clock_settle_seconds: Option<String>,
    #[command(flatten)]
    pub providers: super::providers::ProviderFlags,
}
