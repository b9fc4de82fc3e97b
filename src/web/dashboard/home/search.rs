use crate::commerce::customers::{Customer, MAX_RESULTS};
use crate::commerce::reports::search;
use crate::web::layout::SearchQuery;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "dashboard/home/search.jinja")]
struct SearchPage<'a> {
    page: &'a Dashboard,
    query: &'a str,
    customers: Vec<Customer>,
}

pub fn show(page: &Dashboard, query: Query<SearchQuery>) -> Result<Response> {
    let view = &mut page.scope.view()?;
    let query = query.q.trim();
    if let Some(path) = search::page_of(view, query)? {
        return page.redirect(path);
    }
    page.render(&SearchPage { page, query, customers: search::customers(view, query)? })
}
