//! The command line.

mod audit;
mod backup;
mod copy;
mod demo;
mod jobs;
mod key;
mod ledger;
mod money;
mod opening;
mod serve;
mod test_server;
mod user;
mod wording;
mod workspace;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
pub use test_server::TestServer;

use crate::{
    config::{Config, Flags},
    platform::Platform,
};

/// A payments dashboard whose tenant is the workspace. With no command, it serves.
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
    /// Check the audit logs
    #[command(subcommand)]
    Audit(audit::Command),
    /// Help a person who is locked out
    #[command(subcommand)]
    User(user::Command),
    /// Move, suspend or approve a workspace, or name a new Owner
    #[command(subcommand)]
    Workspace(workspace::Command),
    /// List and retry jobs that were given up, and delete expired rows
    #[command(subcommand)]
    Jobs(jobs::Command),
    /// Finish a change of the secret key
    #[command(subcommand)]
    Key(key::Command),
    /// Copy the SQLite databases and the secret key into a new folder, also while serving
    Backup { folder: std::path::PathBuf },
    /// Copy a stopped SQLite installation into three empty PostgreSQL databases
    CopyToPostgres(copy::Targets),
    /// Check the books
    #[command(subcommand)]
    Ledger(ledger::Command),
    /// List, accept and return money in a managed account that fits no checkout
    #[command(subcommand)]
    Suspense(money::suspense::Command),
    /// List due payouts, and say what has become of them
    #[command(subcommand)]
    Payouts(money::payouts::Command),
    /// List Plugipay's open invoices to workspaces, and mark them paid
    #[command(subcommand)]
    Invoices(money::invoices::Command),
    /// Fill a folder of its own (./demo-data) with sample data, and serve it
    ///
    /// Of the settings it takes only --listen, --base-url, --data-dir, --webhook-allow-private, --rate-limits and
    /// those of the log, so that sample data cannot reach a real database, mail server or provider.
    Demo,
}

/// Runs the program with the process's arguments and environment.
pub fn run() -> ExitCode {
    match execute(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("plugipay: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn execute(cli: Cli) -> anyhow::Result<()> {
    let config = Config::new(&cli.flags)?;
    start_logging(&config);
    let open = |config| opening::upgraded(Platform::open_existing(config)?);
    match cli.command {
        None => serve::serve(config),
        Some(Command::Payouts(command)) => command.run(&open(config)?),
        Some(Command::Invoices(command)) => command.run(&open(config)?),
        Some(Command::Workspace(command)) => command.run(&open(config)?),
        Some(Command::User(command)) => command.run(&open(config)?),
        Some(Command::Jobs(command)) => command.run(&*open(config)?),
        Some(Command::Backup { folder }) => backup::run(&*open(config)?, &folder),
        Some(Command::CopyToPostgres(targets)) => targets.run(&*open(config)?, &cli.flags),
        Some(Command::Key(command)) => command.run(&open(config)?),
        Some(Command::Ledger(command)) => command.run(&open(config)?),
        Some(Command::Suspense(command)) => command.run(&open(config)?),
        Some(Command::Demo) => demo::run(cli.flags),
        Some(Command::Audit(command)) => command.run(&open(config)?),
    }
}

fn start_logging(config: &Config) {
    use std::io::IsTerminal;

    use tracing::Level;
    use tracing_subscriber::{filter::Targets, fmt, prelude::*};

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
