use crate::{
    reports::audit_log,
    web::prelude::*,
    workspaces::{
        audit,
        audit::{Filter, Record},
    },
};

#[derive(Template)]
#[template(path = "dashboard/audit_log.jinja")]
struct AuditLogPage<'a> {
    page: &'a Dashboard,
    entries: Page<Record>,
    actors: Vec<(String, String)>,
    actions: Vec<(String, String)>,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let entries = page.or_refuse(filter(page).and_then(|filter| audit::list(view, &filter, page.paging())))?;
    page.render(
        "Audit log",
        &AuditLogPage { page, entries, actors: audit::actors(view)?, actions: audit::actions(view)? },
    )
}

pub fn export(page: &Dashboard) -> Result<Reply> {
    let filter = filter(page)?;
    page.download("audit-log.csv", || audit_log::export(&page.scope, filter))
}

fn filter(page: &Dashboard) -> Result<Filter> {
    Ok(Filter {
        actor_id: page.query.get("person").into(),
        action: page.query.get("action").into(),
        span: page.span()?,
    })
}
