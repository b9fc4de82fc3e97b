//! `plugipay check`: tests everything that a server depends on, without changing anything.

use std::net::TcpStream;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::open_data::Inspected;
use super::plural::count;
use crate::identity::oidc;
use crate::infra::config::{Config, Flags};
use crate::infra::db::inspection::{self, Format};
use crate::infra::db::{NAMES, installation};
use crate::infra::http_client::{self, Destination};
use crate::infra::mail::{self, Mail, Recipient};
use crate::tenancy::workspaces::consistency;
use crate::types::i18n::Language;
use crate::types::paths::{self};
use crate::types::values::clock::MAX_STEP;
use crate::types::values::{Email, Region};

const TIMEOUT: Duration = Duration::from_secs(10);

#[derive(clap::Args)]
pub struct Options {
    /// Also send a test email to this address
    #[arg(long, value_name = "ADDRESS")]
    mail_to: Option<Email>,
}

impl Options {
    pub fn run(self, flags: &Flags) -> Result<()> {
        let config = &Config::new(flags)?;
        NAMES.iter().zip(&config.databases).for_each(|(name, url)| outln!("{name} is {url}"));
        let mut failures = 0;
        let mut report = |subject: &str, outcome: Result<String>| match outcome {
            Ok(finding) => outln!("ok      {subject}: {finding}"),
            Err(cause) => {
                failures += 1;
                outln!("FAILED  {subject}: {cause:#}");
            }
        };
        report("databases", check_databases(Config::new(flags)?));
        report("mail relay", check_relay(config, self.mail_to));
        report("identity provider", check_issuer(config));
        report("base URL", check_base_url(config));
        ensure!(failures == 0, "{} failed", count(failures, "check"));
        Ok(())
    }
}

fn check_databases(config: Config) -> Result<String> {
    let inspected = Inspected::existing(config)?;
    inspected.require_not_superseded_or_incomplete()?;
    if inspected.format() == Format::Older {
        inspection::require_not_open_elsewhere(&inspected.config).map_err(|cause| {
            anyhow!("they have an earlier release's format, and {cause}. Stop that, and run `plugipay upgrade`")
        })?;
    }
    inspected.require_current()?;
    let is_restored = inspected.restored().contains(&true);
    let platform = inspected.open_without_writing();
    platform.sync_clock()?;
    let mismatches = Vec::from_iter(consistency::find_mismatches(&platform)?.iter().map(ToString::to_string));
    ensure!(mismatches.is_empty(), "they do not belong together:\n{}", mismatches.join("\n"));
    let mut finding =
        format!("they have format {}, open with the secret key, and belong together.", installation::FORMAT);
    if is_restored {
        finding += " They are a restored backup, so the next start holds payouts and access.";
    }
    for &region in Region::ALL {
        if installation::are_payouts_held(&mut *platform.store.region(region).reader()?)? {
            finding += &format!(" Payouts in {region} are held after a restore, until `plugipay payouts release`.");
        }
    }
    if let Some(seen_at) =
        installation::clock_seen_at(&platform.store)?.filter(|at| (platform.now() - *at).abs() > MAX_STEP)
    {
        finding += &format!(" A server last ran at {}, over a day from this clock's time.", String::from(seen_at));
    }
    Ok(finding)
}

fn check_relay(config: &Config, mail_to: Option<Email>) -> Result<String> {
    let Some(relay) = &config.smtp else {
        ensure!(mail_to.is_none(), "no email can be sent until PLUGIPAY_SMTP_URL is set");
        return Ok(format!("none is set, so mail is saved in {}", config.outbox().display()));
    };
    let setting = || format!("PLUGIPAY_SMTP_URL ({}:{})", relay.host, relay.port);
    mail::check_relay(relay).with_context(setting)?;
    let Some(address) = mail_to else { return Ok(format!("{}:{} accepts the connection", relay.host, relay.port)) };
    let mail = Mail::new(english!("A test email from Plugipay")).paragraph(english!("`plugipay check` sent this."));
    let recipient = Recipient::by_address(None, address.clone(), Language::English);
    mail::send_test(config, relay, &recipient, &mail).with_context(setting)?;
    Ok(format!("{}:{} took an email to {address}", relay.host, relay.port))
}

fn check_issuer(config: &Config) -> Result<String> {
    let Some(oidc) = &config.oidc else { return Ok("none is set".into()) };
    oidc::check_issuer(config).context("PLUGIPAY_OIDC_ISSUER")?;
    Ok(format!(
        "the issuer {} answers. Its redirect URI must be {}",
        oidc.issuer.as_str(),
        config.url(paths::PROVIDER_CALLBACK)
    ))
}

fn check_base_url(config: &Config) -> Result<String> {
    let base = config.url("");
    let port = config.listen.port();
    let is_own_address = [format!("http://localhost:{port}"), format!("http://{}", config.listen)].contains(&base);
    if is_own_address && config.listen.ip().is_unspecified() && base != format!("http://localhost:{port}") {
        bail!("links in emails would lead to {base}; set PLUGIPAY_BASE_URL to the address that people use");
    } else if is_own_address && TcpStream::connect_timeout(&config.listen, TIMEOUT).is_err() {
        return Ok(format!("{base} is the server's own address, and no server is running there just now"));
    }
    let url = config.url("/healthz");
    let destination = if is_own_address { Destination::Anywhere } else { Destination::Service(&url) };
    let failure_message = || format!("PLUGIPAY_BASE_URL ({base}) does not lead to a running Plugipay server");
    let mut reply = http_client::agent(destination, TIMEOUT).get(&url).call().with_context(failure_message)?;
    let body = reply.body_mut().with_config().limit(100).read_to_string().unwrap_or_default();
    ensure!(reply.status().is_success() && body == "ok\n", "{}: {url} answers {}", failure_message(), reply.status());
    Ok(format!("{base} answers"))
}
