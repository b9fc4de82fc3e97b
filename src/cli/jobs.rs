use anyhow::ensure;
use serde::Serialize;

use super::open_data::{for_command, open_without_holds};
use super::output::{Cell, Output, Row};
use super::plural::count;
use crate::infra::config::Config;
use crate::infra::jobs;
use crate::infra::platform::Platform;
use crate::types::values::{JobId, Timestamp, WorkspaceId};
use crate::workflows::lifecycle::clean_up;

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the jobs that were given up
    List(Output),
    /// Retry jobs that were given up
    Retry {
        #[arg(required_unless_present = "all", conflicts_with = "all")]
        id: Option<JobId>,
        #[arg(long)]
        all: bool,
    },
    /// Delete expired rows now. A running server does this every hour
    CleanUp,
}

impl Command {
    pub fn run(self, config: Config) -> anyhow::Result<()> {
        match self {
            Self::List(output) => list(&open_without_holds(config)?.platform, output),
            Self::Retry { id, .. } => retry(&*for_command(config)?, id),
            Self::CleanUp => {
                let platform = for_command(config)?;
                let mut deleted = 0;
                for database in platform.store.databases() {
                    deleted += clean_up::run(database, platform.earliest_possible_now())?;
                }
                outln!("Deleted {}.", count(deleted, "expired row"));
                Ok(())
            }
        }
    }
}

/// Retries one job, or with `None` all of them.
fn retry(platform: &Platform, id: Option<JobId>) -> anyhow::Result<()> {
    let mut queued = 0;
    for database in platform.store.databases() {
        for job in jobs::list_failed(database)?.iter().filter(|job| id.is_none_or(|id| id == job.id)) {
            queued += jobs::retry_failed(database, job.id, platform.earliest_possible_now())?;
        }
    }
    ensure!(id.is_none() || queued > 0, "no job with that id has been given up");
    outln!("Queued {} again.", count(queued, "job"));
    Ok(())
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Listed {
    id: JobId,
    workspace_id: Option<WorkspaceId>,
    lane: String,
    given_up_at: Timestamp,
    error: String,
}

impl Row for Listed {
    const NOUN: &str = "job";
    const COLUMNS: &[&str] = &["id", "workspace", "lane", "given up", "error"];

    fn cells(&self) -> Vec<Cell> {
        vec![
            Cell::text(self.id),
            Cell::optional(self.workspace_id),
            Cell::text(&self.lane),
            Cell::Text(self.given_up_at.into()),
            Cell::text(self.error.escape_debug()),
        ]
    }
}

fn list(platform: &Platform, output: Output) -> anyhow::Result<()> {
    let mut rows = Vec::new();
    for database in platform.store.databases() {
        rows.extend(jobs::list_failed(database)?.into_iter().map(|job| Listed {
            id: job.id,
            workspace_id: job.workspace_id,
            lane: job.lane().into(),
            given_up_at: job.run_at,
            error: job.last_error.unwrap_or_default(),
        }));
    }
    output.list(&rows)
}
