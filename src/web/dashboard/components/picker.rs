//! The customer picker. Without scripts, a search submits the form, which comes back with the matches.

use crate::commerce::customers::{self, Customer};
use crate::commerce::reports::search;
use crate::types::values::CustomerId;
use crate::web::prelude::*;

const NEWEST_CUSTOMERS_OFFERED: u16 = 20;

pub struct Picker {
    /// Each customer's id and label.
    pub options: Vec<(String, String)>,
    /// The selected customer's id, or blank.
    pub chosen: String,
    /// Whether the options are search results, in which case the first is selected.
    pub has_matches: bool,
}

impl Picker {
    /// Whether the submission is a search rather than a save: the search button was pressed, or the search box was
    /// changed and Enter pressed.
    pub fn is_searching(page: &Dashboard) -> bool {
        // `_customer` is the search box, `_find` its button, and `_found` the text that was last searched for.
        let typed = page.posted.get("_customer").trim();
        page.posted.is_ticked("_find")
            || page.posted.find("_found").is_some_and(|found| !typed.is_empty() && typed != found.trim())
    }

    /// `current` is the customer already on the record, who is offered even if they are not among the newest.
    pub fn new(page: &Dashboard, view: &mut View, current: Option<CustomerId>) -> Result<Self> {
        let chosen = if page.is_post() {
            page.posted.id("customer_id").ok()
        } else {
            page.query.optional_id("customer_id")?.or(current)
        };
        let query = page.posted.get("_customer").trim();
        let mut offered = search_or_newest(view, query)?;
        let has_matches = Self::is_searching(page) && !query.is_empty() && !offered.is_empty();
        if let Some(id) = chosen.filter(|id| !has_matches && offered.iter().all(|customer| customer.id != *id)) {
            offered.push(Customer::get(view, id)?);
        }
        Ok(Self {
            options: options(&offered),
            chosen: chosen.map(|id| id.to_string()).unwrap_or_default(),
            has_matches,
        })
    }
}

/// The search results as JSON, for the picker's script. A tab that is in another workspace or mode gets none.
pub fn matches(page: &Dashboard) -> Result<Reply> {
    // `place` holds the workspace id and mode of the page that is asking.
    let is_same_workspace_and_mode =
        page.query.get("place") == format!("{} {}", page.workspace().id, page.scope.mode());
    let customers = if is_same_workspace_and_mode {
        search_or_newest(&mut page.scope.view()?, page.query.get("q").trim())?
    } else {
        Vec::new()
    };
    Ok(Reply::json(&options(&customers)))
}

fn search_or_newest(view: &mut View, query: &str) -> Result<Vec<Customer>> {
    if query.is_empty() {
        Ok(customers::list(view, &Default::default(), Paging::newest(NEWEST_CUSTOMERS_OFFERED))?.rows)
    } else {
        search::customers(view, query)
    }
}

/// Each customer's id and label. The label adds the first of their email, phone and external id that differs from it.
fn options(customers: &[Customer]) -> Vec<(String, String)> {
    let option = |customer: &Customer| {
        let details =
            [customer.email.as_ref().map(ToString::to_string), customer.phone.clone(), customer.external_id.clone()];
        let detail = details.into_iter().flatten().find(|detail| detail != customer.label());
        (
            customer.id.to_string(),
            detail.map_or_else(|| customer.label().into(), |detail| format!("{} ({detail})", customer.label())),
        )
    };
    customers.iter().map(option).collect()
}
