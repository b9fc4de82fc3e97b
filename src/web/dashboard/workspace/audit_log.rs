use crate::commerce::reports::audit_log;
use crate::tenancy::workspaces::audit::{self, AuditAction, Coverage, Filter, Kind};
use crate::web::dashboard::components::history::Entries;
use crate::web::dashboard::helpers::DateFilter;
use crate::web::prelude::*;

form! {
    pub struct AuditQuery {
        show: String = t!("Show"),
        kind: String = t!("Kind"),
        person: String = t!("Who"),
        action: String = t!("Action"),
        object: String = t!("Object ID"),
    }
}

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
    actions: Vec<(String, Phrase)>,
    export_path: String,
}

pub fn show(page: &Dashboard, query: Query<AuditQuery>, days: Query<DateFilter>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let records =
            page.or_refuse(query.filter(page, &days).and_then(|filter| audit::list(view, &filter, page.paging())))?;
        let (entries, actors) = Entries::with_actors(page, view, records)?;
        let export_path = page.with_filters(paths::AUDIT_LOG_CSV, "after");
        Ok(AuditLogPage {
            page,
            export_path: if query.show.is_empty() {
                export_path.query("show", query.default_coverage(&days))
            } else {
                export_path
            },
            default_coverage: query.default_coverage(&days),
            entries,
            actors,
            actions: action_options(page, audit::actions(view)?),
        })
    })?;
    page.render(&content)
}

fn action_options(page: &Dashboard, actions: Vec<String>) -> Vec<(String, Phrase)> {
    let mut options =
        Vec::from_iter(actions.into_iter().map(|action| (action.clone(), AuditAction::label_of(&action))));
    options.sort_by_cached_key(|(_, label)| page.language().translate(label));
    options
}

/// Exports what the page shows. With no query at all, that is the whole log.
pub fn export(page: &Dashboard, query: Query<AuditQuery>, days: Query<DateFilter>) -> Result<Download> {
    let filter = if page.is_filtered() { query.filter(page, &days)? } else { Filter::of(Coverage::Everything) };
    page.download("audit-log.csv", || Ok(audit_log::export(&page.scope, filter)))
}

impl AuditQuery {
    /// A link with a filter but no `show` searches the whole log.
    fn default_coverage(&self, days: &DateFilter) -> Coverage {
        let is_search =
            [&self.person, &self.action, &self.object, &days.from, &days.to].iter().any(|text| !text.is_empty());
        if is_search { Coverage::Everything } else { Coverage::People }
    }

    fn filter(&self, page: &Dashboard, days: &DateFilter) -> Result<Filter> {
        Ok(Filter {
            coverage: parsed!(self.show)?.unwrap_or(self.default_coverage(days)),
            kind: parsed!(self.kind)?,
            actor_id: self.person.clone(),
            action: self.action.clone(),
            target_id: self.object.trim().into(),
            span: page.span(days)?,
        })
    }
}
