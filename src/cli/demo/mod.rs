//! `plugipay demo`: creates sample data in its own folder, with the same functions that the pages call.

mod features;
mod people;
mod sales;

use std::fs;

use anyhow::bail;
use tracing::subscriber::NoSubscriber;

use super::{open_data, serve};
use crate::infra::config::{Config, Flags};
use crate::types::values::Clock;

const ACCENT_COLOR: &str = "#0b7285";
/// The file that marks a folder as the demo's. It stays empty until all the sample data is made.
const MARKER: &str = "SAMPLE-DATA";
const MARKER_TEXT: &str = "This folder holds sample data made by `plugipay demo`. It can be deleted.\n";

pub fn run(flags: Flags) -> anyhow::Result<()> {
    // All other settings are ignored, so that sample data cannot reach a real database, mail server or managed account.
    let Flags { listen, base_url, data_dir, webhook_allow_private, rate_limits, .. } = flags;
    let data_dir = data_dir.or(Some("demo-data".into()));
    let mut config = Config::new(&Flags {
        operator_name: Some("Sample Hosting Co".into()),
        support_email: Some("support@example.com".parse()?),
        listen,
        base_url,
        data_dir,
        webhook_allow_private,
        rate_limits,
        ..super::Cli::flags_from(&[])?
    })?;
    // Months of sample sales are created by moving the clock, so a jump in time must not be treated as a wrong clock.
    config.clock_jump_trust_delay = chrono::TimeDelta::zero();
    let folder = config.data_dir.display().to_string();
    let marker = config.data_dir.join(MARKER);
    let is_empty = fs::read_dir(&config.data_dir).map_or(true, |mut files| files.next().is_none());
    match fs::read_to_string(&marker) {
        Ok(marker_text) if marker_text != MARKER_TEXT => {
            bail!("the demo in {folder} was interrupted; delete that folder and start again")
        }
        Err(_) if !is_empty => {
            bail!("{folder} holds data that is not the demo's; choose an empty folder with --data-dir")
        }
        _ => {}
    }
    let listener = serve::bind(&mut config)?;
    let platform = open_data::for_server(config, Clock::default())?;
    if is_empty {
        outln!("Making sample data in {folder} ...");
        fs::write(&marker, "")?;
        // Logging is off, since months of sample emails would bury the instructions below.
        tracing::subscriber::with_default(NoSubscriber::new(), || people::populate(&platform))?;
        fs::write(&marker, MARKER_TEXT)?;
    }
    outln!("Sign in with the password \"{}\" as:", people::PASSWORD);
    people::PEOPLE.iter().for_each(|(name, email)| outln!("  {email:<22} {name}"));
    serve::serve_until_stopped(&platform, listener, None)
}
