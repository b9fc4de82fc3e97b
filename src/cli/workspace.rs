use std::sync::Arc;

use anyhow::bail;

use crate::{error::Error, lifecycle::moving, platform::Platform, values::Region};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Move it while the server runs. After a crash, run it again
    Move {
        slug: String,
        /// id-jakarta or sg-singapore
        #[arg(long)]
        to: Region,
    },
}

impl Command {
    pub fn run(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        let Self::Move { slug, to } = self;
        match moving::move_workspace(platform, &slug, to, &|progress| println!("{progress}")) {
            Err(Error::NotFound | Error::Gone(_)) => bail!("no workspace has the slug {slug}"),
            moved => moved?,
        }
        println!("{slug} is in {to}.");
        Ok(())
    }
}
