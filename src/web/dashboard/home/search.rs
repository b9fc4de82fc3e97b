use crate::commerce::customers::{Customer, MAX_RESULTS};
use crate::commerce::reports::search;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "dashboard/home/search.jinja")]
struct SearchPage<'a> {
    page: &'a Dashboard,
    query: &'a str,
    customers: Vec<Customer>,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let query = page.query.get("q").trim();
    if let Some(path) = search::page_of(view, query)? {
        return Ok(Reply::see_other(&format!("/dashboard/{path}")));
    }
    page.render(t!("Search"), &SearchPage { page, query, customers: search::customers(view, query)? })
}
