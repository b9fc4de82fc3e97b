use std::sync::Arc;

use anyhow::bail;

use crate::{
    error::Error,
    lifecycle::{moving, rescue, suspension},
    platform::Platform,
    values::Region,
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Move it while the server runs. A move that is killed is undone, and can be run again
    Move {
        slug: String,
        /// id-jakarta or sg-singapore
        #[arg(long)]
        to: Region,
        /// Even if it then has no way to be paid
        #[arg(long)]
        force: bool,
    },
    /// Stop its live payments and payouts
    Suspend {
        slug: String,
        /// Why. Its Owner sees this
        #[arg(long, value_name = "TEXT")]
        reason: String,
    },
    /// Lift a suspension
    Unsuspend { slug: String },
    /// Let it use the managed account
    Approve { slug: String },
    /// Stop it requiring single sign-on, when its provider is gone and its Owner has no recovery code
    LiftSso {
        slug: String,
        /// Why. It goes into the audit log and the mails
        #[arg(long, value_name = "TEXT")]
        reason: String,
    },
    /// Name a new Owner from its members, when the Owner is gone
    SetOwner {
        slug: String,
        /// The member's email address
        #[arg(long, value_name = "ADDRESS")]
        to: String,
        /// Why. It goes into the audit log and the mails
        #[arg(long, value_name = "TEXT")]
        reason: String,
    },
}

impl Command {
    pub fn run(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        let (slug, outcome) = match &self {
            Self::Move { slug, to, force } => {
                let moved = moving::move_workspace(platform, slug, *to, *force, &|progress| println!("{progress}"));
                (slug, moved.map(|()| format!("{slug} is in {to}.")))
            }
            Self::Suspend { slug, reason } => {
                (slug, suspension::suspend(platform, slug, reason).map(|()| format!("{slug} is suspended.")))
            }
            Self::Unsuspend { slug } => {
                (slug, suspension::unsuspend(platform, slug).map(|()| format!("{slug} is no longer suspended.")))
            }
            Self::Approve { slug } => {
                (slug, suspension::approve(platform, slug).map(|()| format!("{slug} may use the managed account.")))
            }
            Self::LiftSso { slug, reason } => (
                slug,
                rescue::lift_single_sign_on(platform, slug, reason)
                    .map(|()| format!("{slug} no longer requires single sign-on.")),
            ),
            Self::SetOwner { slug, to, reason } => {
                let pause =
                    |is_paused| if is_paused { " Payouts are paused until they confirm the account." } else { "" };
                (
                    slug,
                    rescue::set_owner(platform, slug, to, reason)
                        .map(|is_paused| format!("{to} now owns {slug}.{}", pause(is_paused))),
                )
            }
        };
        match outcome {
            Err(Error::NotFound | Error::Gone(_)) => bail!("no workspace has the slug {slug}"),
            outcome => println!("{}", outcome?),
        }
        Ok(())
    }
}
