//! `plugipay user`.

use std::sync::Arc;

use serde::Serialize;

use super::open_data::{for_command, open_without_holds};
use super::output::{Cell, Output, Row, or_dash};
use super::plural::count;
use super::reason::Reason;
use crate::identity::{User, users};
use crate::infra::config::Config;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::{Role, switcher};
use crate::types::values::{Email, Slug, Timestamp, UserId};
use crate::workflows::lifecycle::owner_recovery::{self, parse_reason, user_by_email};
use crate::workflows::operator::{people, summary};

#[derive(clap::Subcommand)]
pub enum Command {
    /// List everyone who has an account
    List(Output),
    /// Show a person, with their workspaces
    Show {
        address: String,
        #[command(flatten)]
        output: Output,
    },
    /// Suspend the workspaces that a person owns, and stop them creating, joining or taking over another
    Suspend {
        address: String,
        /// The reason, which the person sees
        #[arg(long, value_name = "TEXT")]
        reason: String,
    },
    /// Lift a person's suspension, and that of the workspaces that were suspended with them
    Unsuspend {
        address: String,
        #[command(flatten)]
        reason: Reason,
    },
    /// Change the address of a person who has lost their mailbox. Both addresses are emailed
    SetEmail {
        /// The present address
        address: String,
        /// The new address
        #[arg(long, value_name = "NEW_ADDRESS")]
        to: String,
        #[command(flatten)]
        reason: Reason,
    },
    /// Remove a person's authenticator, passkeys and recovery codes, and sign them out
    ResetSecondFactor {
        address: String,
        /// The reason, for the audit logs and the emails
        #[arg(long, value_name = "TEXT")]
        reason: String,
    },
}

impl Command {
    pub fn run(self, config: Config) -> anyhow::Result<()> {
        match self {
            Self::List(output) => {
                let users = users::all(&open_without_holds(config)?.platform)?;
                output.list(&Vec::from_iter(users.into_iter().map(Person::from)))?;
            }
            Self::Show { address, output } => show(&open_without_holds(config)?.platform, &address, output)?,
            Self::Suspend { address, reason } => {
                let platform = &for_command(config)?;
                let slugs = people::suspend(platform, &user_by_email(platform, &address)?, &parse_reason(&reason)?)?;
                outln!("{address} is suspended.");
                slugs.iter().for_each(|slug| outln!("{slug} is suspended."));
            }
            Self::Unsuspend { address, reason } => {
                let platform = &for_command(config)?;
                let slugs = people::unsuspend(platform, &user_by_email(platform, &address)?, reason.text())?;
                outln!("{address} is no longer suspended.");
                slugs.iter().for_each(|slug| outln!("{slug} is no longer suspended."));
            }
            Self::SetEmail { address, to, reason } => {
                let notified = owner_recovery::set_email(&for_command(config)?, &address, &to, reason.text())?;
                outln!(
                    "{address} now signs in as {to}. It is recorded in the audit log of {}.",
                    count(notified, "workspace")
                );
            }
            Self::ResetSecondFactor { address, reason } => {
                let notified = owner_recovery::reset_second_factor(&for_command(config)?, &address, &reason)?;
                let workspaces = count(notified, "workspace");
                outln!("{address} can sign in with their password alone. It is recorded in {workspaces}.");
            }
        }
        Ok(())
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Person {
    id: UserId,
    email: Email,
    name: String,
    email_verified: bool,
    two_factor: bool,
    suspended: bool,
    suspension_reason: Option<String>,
    created_at: Timestamp,
}

impl From<User> for Person {
    fn from(user: User) -> Self {
        Self {
            id: user.id,
            email_verified: user.email_verified,
            two_factor: user.has_second_factor(),
            suspended: user.suspension_reason.is_some(),
            created_at: user.id.created_at(),
            email: user.email,
            name: user.name,
            suspension_reason: user.suspension_reason,
        }
    }
}

impl Row for Person {
    const NOUN: &str = "account";
    const COLUMNS: &[&str] = &["email", "name", "verified", "two-factor", "suspended"];

    fn cells(&self) -> Vec<Cell> {
        let answers = [self.email_verified, self.two_factor, self.suspended].map(yes_or_no);
        [self.email.as_str(), &self.name].into_iter().chain(answers).map(Cell::text).collect()
    }
}

fn yes_or_no(answer: bool) -> &'static str {
    if answer { "yes" } else { "no" }
}

#[derive(Serialize)]
struct Details {
    #[serde(flatten)]
    person: Person,
    workspaces: Vec<Membership>,
}

#[derive(Serialize)]
struct Membership {
    slug: Slug,
    role: Role,
    state: &'static str,
}

fn show(platform: &Arc<Platform>, address: &str, output: Output) -> anyhow::Result<()> {
    let user = user_by_email(platform, address)?;
    let created = user.timezone.date(user.id.created_at());
    let workspaces = Vec::from_iter(switcher::current_of(platform, user.id)?.iter().map(|joined| Membership {
        slug: joined.workspace().slug.clone(),
        role: joined.role(),
        state: summary::state_of(joined.workspace()),
    }));
    let person = Person::from(user);
    let mut facts = vec![
        ("Email", person.email.to_string()),
        ("Name", person.name.clone()),
        ("ID", person.id.to_string()),
        ("Created", created.to_string()),
        ("Verified", yes_or_no(person.email_verified).into()),
        ("Two-factor", yes_or_no(person.two_factor).into()),
        ("Suspended because", or_dash(person.suspension_reason.as_ref())),
    ];
    let describe = |Membership { slug, role, state }: &Membership| ("Workspace", format!("{slug} ({role}, {state})"));
    facts.extend(workspaces.iter().map(describe));
    output.show(&Details { person, workspaces }, facts)
}
