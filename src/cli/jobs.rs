use anyhow::ensure;

use super::plural::count;
use crate::infra::jobs;
use crate::infra::platform::Platform;
use crate::types::values::JobId;
use crate::workflows::lifecycle::clean_up;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print the jobs that were given up, with tabs between the columns
    List,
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
    pub fn run(self, platform: &Platform) -> anyhow::Result<()> {
        let databases = platform.store.databases();
        let now = platform.earliest_possible_now();
        match self {
            Self::List => {
                println!("id\tworkspace\tlane\tgiven up\terror");
                for database in databases {
                    for job in jobs::list_failed(database)? {
                        let workspace = job.workspace_id.map_or("-".into(), |id| id.to_string());
                        let error = job.last_error.as_deref().unwrap_or_default();
                        println!(
                            "{}\t{workspace}\t{}\t{}\t{}",
                            job.id,
                            job.lane(),
                            String::from(job.run_at),
                            error.escape_debug()
                        );
                    }
                }
            }
            Self::Retry { id, all } => {
                let mut queued = 0;
                for database in databases {
                    for job in jobs::list_failed(database)?.iter().filter(|job| all || Some(job.id) == id) {
                        queued += jobs::retry_failed(database, job.id, now)?;
                    }
                }
                ensure!(all || queued > 0, "no job with that id has been given up");
                println!("Queued {} again.", count(queued, "job"));
            }
            Self::CleanUp => {
                let deleted: crate::types::error::Result<usize> =
                    databases.into_iter().map(|database| clean_up::run(database, now)).sum();
                println!("Deleted {}.", count(deleted?, "expired row"));
            }
        }
        Ok(())
    }
}
