//! Tables of audit entries: the audit log's own, and the short history on an object's page.

use std::collections::HashMap;
use std::fmt::Display;

use crate::tenancy::team::members;
use crate::tenancy::workspaces::Actor;
use crate::tenancy::workspaces::audit::{self, AuditAction, Coverage, Filter, Record};
use crate::types::values::{Email, Mode, UserId};
use crate::web::layout;
use crate::web::prelude::*;

const MAX_HISTORY_ENTRIES: u16 = 8;

#[derive(Template)]
#[template(path = "dashboard/components/entries.jinja")]
pub struct Entries<'a> {
    page: &'a Dashboard,
    pub records: Page<Record>,
    /// The email address of each actor who is a member.
    addresses: HashMap<UserId, Email>,
}

impl<'a> Entries<'a> {
    fn new(page: &'a Dashboard, view: &mut View, records: Page<Record>) -> Result<Self> {
        let actors = Vec::from_iter(records.rows.iter().filter_map(|record| record.actor_id.parse().ok()));
        Ok(Self { page, addresses: members::addresses(view, &actors)?, records })
    }

    /// Like [`Self::new`], with the id and label of every actor in the log, for a filter. A member's label has their
    /// email address. Other actors who share a name are told apart by the end of their id.
    pub fn with_actors(
        page: &'a Dashboard,
        view: &mut View,
        records: Page<Record>,
    ) -> Result<(Self, Vec<(String, Phrase)>)> {
        let actors = audit::actors(view)?;
        let addresses = members::addresses(view, &Vec::from_iter(actors.iter().filter_map(|(id, _)| id.parse().ok())))?;
        let mut labels = Vec::with_capacity(actors.len());
        // Actors are sorted by name, so those who share one are adjacent.
        for namesakes in actors.chunk_by(|(_, name), (_, next_name)| name == next_name) {
            for (id, name) in namesakes {
                let address = id.parse().ok().and_then(|id| addresses.get(&id)).map(ToString::to_string);
                let detail = address.or_else(|| (namesakes.len() > 1).then(|| end_of(id)));
                let detail = detail.map(|detail| Phrase::Verbatim(format!("({detail})")));
                labels.push((id.clone(), Actor::label_of(id, name).then(detail)));
            }
        }
        Ok((Self { page, records, addresses }, labels))
    }

    /// What tells a person from others of the same name: their address, or the end of their id if they have left.
    fn detail_of_actor(&self, record: &Record) -> Option<String> {
        let id: UserId = record.actor_id.parse().ok()?;
        Some(self.addresses.get(&id).map_or_else(|| end_of(id.as_str()), ToString::to_string))
    }
}

fn end_of(id: &str) -> String {
    format!("…{}", id.get(id.len().saturating_sub(4)..).unwrap_or(id))
}

#[derive(Template)]
#[template(path = "dashboard/components/history.jinja")]
pub struct History<'a> {
    title: Phrase,
    /// The path that opens the full history in the audit log.
    path: String,
    entries: Entries<'a>,
}

impl<'a> History<'a> {
    /// The latest audit entries about the object with this id.
    pub fn of(page: &'a Dashboard, view: &mut View, id: impl Display) -> Result<Self> {
        let filter = Filter { target_id: id.to_string(), ..Filter::of(Coverage::Mode) };
        let records = audit::list(view, &filter, Paging::newest(MAX_HISTORY_ENTRIES))?;
        Ok(Self {
            title: t!("History"),
            path: paths::AUDIT_LOG.query("object", id).query("show", Coverage::Mode),
            entries: Entries::new(page, view, records)?,
        })
    }

    /// The latest audit entries in which this person is the actor.
    pub fn of_person(page: &'a Dashboard, view: &mut View, id: UserId) -> Result<Self> {
        let filter = Filter { actor_id: id.to_string(), ..Filter::of(Coverage::Mode) };
        let records = audit::list(view, &filter, Paging::newest(MAX_HISTORY_ENTRIES))?;
        Ok(Self {
            title: t!("Recent activity"),
            path: paths::AUDIT_LOG.query("person", id).query("show", Coverage::Mode),
            entries: Entries::new(page, view, records)?,
        })
    }
}
