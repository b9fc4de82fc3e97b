use crate::commerce::reports::audit_log;
use crate::tenancy::workspaces::audit::{self, Coverage, Filter, Kind};
use crate::web::dashboard::components::history::Entries;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "dashboard/workspace/audit_log.jinja")]
struct AuditLogPage<'a> {
    page: &'a Dashboard,
    /// The coverage that is used when the query has no `show` parameter.
    default_coverage: Coverage,
    entries: Entries<'a>,
    /// The id and label of each actor, for the filter.
    actors: Vec<(String, Phrase)>,
    /// The value and label of each action, for the filter.
    actions: Vec<(String, String)>,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    // A link with a filter but no `show` parameter searches the whole log.
    let is_a_search = ["person", "action", "object", "from", "to"].iter().any(|name| !page.query.get(name).is_empty());
    let view = &mut page.scope.view()?;
    let default_coverage = if is_a_search { Coverage::Everything } else { Coverage::People };
    let records =
        page.or_refuse(filter(page, default_coverage).and_then(|filter| audit::list(view, &filter, page.paging())))?;
    let actors = audit_log::actors(view)?;
    let actions = audit::actions(view)?;
    page.render(
        t!("Audit log"),
        &AuditLogPage { page, default_coverage, entries: Entries { page, records }, actors, actions },
    )
}

pub fn export(page: &Dashboard) -> Result<Reply> {
    let filter = filter(page, Coverage::Everything)?;
    page.download("audit-log.csv", || Ok(audit_log::export(&page.scope, filter)))
}

fn filter(page: &Dashboard, default_coverage: Coverage) -> Result<Filter> {
    Ok(Filter {
        coverage: page.query.parsed("show")?.unwrap_or(default_coverage),
        kind: page.query.parsed("kind")?,
        actor_id: page.query.get("person").into(),
        action: page.query.get("action").into(),
        target_id: page.query.get("object").trim().into(),
        span: page.span()?,
    })
}
