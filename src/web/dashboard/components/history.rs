//! Tables of audit entries: the audit log's own, and the short history on an object's page.

use std::fmt::Display;

use crate::tenancy::workspaces::audit::{self, Coverage, Filter, Record};
use crate::types::values::{Mode, UserId};
use crate::web::layout;
use crate::web::prelude::*;

const MAX_HISTORY_ENTRIES: u16 = 8;

#[derive(Template)]
#[template(path = "dashboard/components/entries.jinja")]
pub struct Entries<'a> {
    pub page: &'a Dashboard,
    pub records: Page<Record>,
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
            entries: Entries { page, records },
        })
    }

    /// The latest audit entries in which this person is the actor.
    pub fn of_person(page: &'a Dashboard, view: &mut View, id: UserId) -> Result<Self> {
        let filter = Filter { actor_id: id.to_string(), ..Filter::of(Coverage::Mode) };
        let records = audit::list(view, &filter, Paging::newest(MAX_HISTORY_ENTRIES))?;
        Ok(Self {
            title: t!("What they did lately"),
            path: paths::AUDIT_LOG.query("person", id).query("show", Coverage::Mode),
            entries: Entries { page, records },
        })
    }
}
