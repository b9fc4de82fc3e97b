//! The command line.

mod audit;
mod backup;
mod check;
mod copy;
mod demo;
mod jobs;
mod key;
mod ledger;
mod marker;
mod money;
mod open_data;
mod output;
mod plural;
mod progress;
mod reason;
mod restore;
mod serve;
mod test_server;
mod upgrade;
mod user;
mod workspace;

use std::env;
use std::ffi::{OsStr, OsString};
use std::process::ExitCode;

use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use open_data::{Inspected, for_command, open_without_holds};
pub use test_server::TestServer;

use crate::infra::config::{Config, Flags};
use crate::infra::db::ConnectionProfile;
use crate::infra::db::inspection::Format;
use crate::infra::db::installation::FORMAT;
use crate::types::values::Clock;

/// A payments dashboard whose tenant is the workspace. With no command, it serves.
///
/// Lists are aligned and totalled on a terminal, and tab-separated when piped. Each also takes --json.
#[derive(Parser)]
#[command(name = "plugipay", version)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    flags: Flags,
}

#[derive(Subcommand)]
enum Command {
    /// Try the databases, the mail relay, the identity provider and the base URL
    Check(check::Options),
    /// Bring the data to this release's format. A starting server does this too
    Upgrade,
    /// Check the audit logs
    #[command(subcommand)]
    Audit(audit::Command),
    /// List, show or suspend people, or help one who is locked out
    #[command(subcommand)]
    User(user::Command),
    /// List, show, approve, suspend or move workspaces, set their fees, or name a new Owner
    #[command(subcommand)]
    Workspace(workspace::Command),
    /// List and retry jobs that were given up, and delete expired rows
    #[command(subcommand)]
    Jobs(jobs::Command),
    /// Finish a change of the secret key
    #[command(subcommand)]
    Key(key::Command),
    /// Copy the databases and the secret key into a new folder, also while serving
    Backup { folder: std::path::PathBuf },
    /// Hold payouts and access after a restore that Plugipay did not detect
    AfterRestore(restore::Options),
    /// Copy a stopped SQLite installation into three empty PostgreSQL databases
    CopyToPostgres(copy::Targets),
    /// Go back to the SQLite files after `copy-to-postgres`
    UseSqlite,
    /// Record a chargeback that was won
    #[command(subcommand)]
    Payments(money::payments::Command),
    /// Check the books
    #[command(subcommand)]
    Ledger(ledger::Command),
    /// List, accept and return money in a managed account that matches no checkout
    #[command(subcommand)]
    Suspense(money::suspense::Command),
    /// List due payouts, send them in batches, and record the results
    #[command(subcommand)]
    Payouts(money::payouts::Command),
    /// List Plugipay's open invoices to workspaces, and mark them paid or waive them
    #[command(subcommand)]
    Invoices(money::invoices::Command),
    /// List a month's fees by workspace
    Revenue(money::revenue::Options),
    /// Fill a folder of its own (./demo-data) with sample data, and serve it
    ///
    /// Of the settings it takes only --listen, --base-url, --data-dir, --webhook-allow-private, --rate-limits and
    /// those of the log, so that sample data cannot reach a real database or mail server. It calls a payment provider
    /// only if you save keys for one.
    Demo,
}

impl Cli {
    /// Parses the command line, where a setting with a blank value counts as unset. A blank flag also overrides its
    /// environment variable.
    fn parse_with(command: clap::Command, mut arguments: Vec<OsString>) -> Result<Self, clap::Error> {
        let is_blank = |value: &OsStr| value.to_string_lossy().trim().is_empty();
        let command = command.mut_args(|flag| {
            let name = format!("--{}", flag.get_long().unwrap_or_default());
            let count_before = arguments.len();
            arguments.retain(|argument| argument.to_string_lossy().trim_end() != format!("{name}="));
            if let Some(at) = arguments.windows(2).position(|pair| pair[0] == *name && is_blank(&pair[1])) {
                arguments.drain(at..at + 2);
            }
            let is_variable_blank = flag.get_env().and_then(env::var_os).is_some_and(|value| is_blank(&value));
            if arguments.len() < count_before || is_variable_blank { flag.env(None) } else { flag }
        });
        Self::from_arg_matches(&command.try_get_matches_from(arguments)?)
    }

    /// The settings that those arguments give, ignoring the environment.
    fn flags_from(arguments: &[String]) -> Result<Flags, clap::Error> {
        let command = Self::command().no_binary_name(true).args_override_self(true).mut_args(|flag| flag.env(None));
        Ok(Self::parse_with(command, arguments.iter().map(OsString::from).collect())?.flags)
    }
}

/// Runs the program with the process's arguments and environment.
pub fn run() -> ExitCode {
    let cli = match Cli::parse_with(Cli::command(), env::args_os().collect()) {
        Err(error) if error.kind() == ErrorKind::ValueValidation => {
            errln!("{}", error.to_string().trim_end());
            return ExitCode::FAILURE;
        }
        Err(mut error) => {
            // clap's usage line would list every setting that the environment gives, as if it were required.
            error.remove(ContextKind::Usage);
            error.exit()
        }
        Ok(cli) => cli,
    };
    match execute(cli) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            errln!("plugipay: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn execute(cli: Cli) -> anyhow::Result<()> {
    let config = Config::new(&cli.flags)?;
    start_logging(&config);
    warn_of_unknown_variables();
    match cli.command {
        None => serve::serve(config),
        Some(Command::Check(options)) => options.run(&cli.flags),
        Some(Command::Upgrade) => upgrade(config),
        Some(Command::Backup { folder }) => backup::run(config, &folder),
        Some(Command::AfterRestore(options)) => options.run(config),
        Some(Command::CopyToPostgres(targets)) => targets.run(config, &cli.flags),
        Some(Command::UseSqlite) => copy::use_sqlite(config),
        Some(Command::Demo) => demo::run(cli.flags),
        Some(Command::Audit(command)) => command.run(&open_without_holds(config)?.platform),
        Some(Command::Ledger(command)) => command.run(&open_without_holds(config)?.platform),
        Some(Command::Key(command)) => command.run(&open_without_holds(config)?.platform),
        Some(Command::Payments(command)) => command.run(&for_command(config)?),
        Some(Command::Payouts(command)) => command.run(config),
        Some(Command::Invoices(command)) => command.run(config),
        Some(Command::Revenue(options)) => options.run(&open_without_holds(config)?.platform),
        Some(Command::Suspense(command)) => command.run(config),
        Some(Command::Workspace(command)) => command.run(config),
        Some(Command::User(command)) => command.run(config),
        Some(Command::Jobs(command)) => command.run(config),
    }
}

fn upgrade(config: Config) -> anyhow::Result<()> {
    let inspected = Inspected::existing(config)?;
    inspected.require_not_superseded_or_incomplete()?;
    let was_current = inspected.format() == Format::Current;
    inspected.migrate(ConnectionProfile::Command, Clock::default())?;
    outln!("The data {} format {FORMAT}.", if was_current { "already has" } else { "now has" });
    Ok(())
}

/// Warns of each `PLUGIPAY_` variable that is not a setting, since a typo would silently leave the default in force.
fn warn_of_unknown_variables() {
    let command = Cli::command();
    let is_known = |name: &OsStr| command.get_arguments().any(|flag| flag.get_env() == Some(name));
    for (name, _) in env::vars_os().filter(|(name, _)| !is_known(name)) {
        if name.to_string_lossy().to_uppercase().starts_with("PLUGIPAY_") {
            tracing::warn!("{} is not a setting, and is ignored; `plugipay --help` lists them", name.display());
        }
    }
}

fn start_logging(config: &Config) {
    use std::io::IsTerminal;

    use tracing::Level;
    use tracing_subscriber::filter::Targets;
    use tracing_subscriber::fmt;
    use tracing_subscriber::prelude::*;

    // Libraries may log URLs and headers at finer levels, and those can hold tokens.
    let levels = Targets::new().with_default(Level::WARN).with_target("plugipay", config.log_level);
    // A log that cannot be written, as on a full disk, must not fail the request.
    let output = fmt::layer().with_writer(std::io::stderr).log_internal_errors(false);
    let output = if config.logs_json {
        output.json().flatten_event(true).with_span_list(false).boxed()
    } else {
        output.with_ansi(std::io::stderr().is_terminal()).boxed()
    };
    tracing_subscriber::registry().with(output).with(levels).init();
}
