//! The customer picker. Without scripts, a search submits the form, which comes back with the matches.

use crate::commerce::customers::{self, Customer};
use crate::commerce::reports::search;
use crate::types::values::CustomerId;
use crate::web::http::response;
use crate::web::layout::SearchQuery;
use crate::web::prelude::*;

const NEWEST_CUSTOMERS_OFFERED: u16 = 20;

form! {
    /// `find` is the button beside the search box. A link can preselect the customer with a `customer_id` in its query.
    pub struct PickerForm {
        customer_id: Reference = t!("Customer"),
        search as "_customer": String = t!("Name, email, phone or ID"),
        find as "_find": Checkbox = t!("Find"),
        last_search as "_found": Option<String> = t!("Search"),
    }
}

pub struct Picker {
    /// Each customer's id and label.
    pub options: Vec<(String, String)>,
    /// The selected customer's id, or blank.
    pub chosen: String,
    /// Whether the options are search results, in which case the first is selected.
    pub has_matches: bool,
    /// Whether every customer is among the options, so that there is nobody to search for.
    pub is_complete: bool,
    /// What is in the search box.
    pub search: String,
    pub is_searching: bool,
}

impl PickerForm {
    /// Whether the submission is a search rather than a save: the search button was pressed, or the search box was
    /// changed and Enter pressed.
    pub fn is_searching(&self) -> bool {
        let typed = self.search.trim();
        self.find.is_checked()
            || self.last_search.as_ref().is_some_and(|last| !typed.is_empty() && typed != last.trim())
    }
}

impl Picker {
    /// `initial` is the customer that the form opens on, who is offered even if they are not among the newest.
    pub fn new(view: &mut View, posted: &PickerForm, initial: Option<CustomerId>) -> Result<Self> {
        let chosen = posted.customer_id.parse().ok();
        let query = posted.search.trim();
        let mut offered = search_or_newest(view, query)?;
        let is_complete = query.is_empty() && offered.len() < usize::from(NEWEST_CUSTOMERS_OFFERED);
        let is_searching = posted.is_searching();
        let has_matches = is_searching && !query.is_empty() && !offered.is_empty();
        for id in [chosen, initial].into_iter().flatten().filter(|_| !has_matches) {
            if offered.iter().all(|customer| customer.id != id) {
                offered.push(Customer::get(view, id)?);
            }
        }
        let chosen = initial.map(|id| id.to_string()).unwrap_or_default();
        Ok(Self {
            options: options(&offered),
            chosen,
            has_matches,
            is_complete,
            search: posted.search.clone(),
            is_searching,
        })
    }
}

/// The search results as JSON, for the picker's script.
pub fn matches(page: &Dashboard, query: Query<SearchQuery>) -> Result<Response> {
    Ok(response::json(&options(&search_or_newest(&mut page.scope.view()?, query.q.trim())?)))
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
        let label = customer.label().to_string();
        let detail = details.into_iter().flatten().find(|detail| *detail != label);
        (customer.id.to_string(), detail.map_or_else(|| label.clone(), |detail| format!("{label} ({detail})")))
    };
    customers.iter().filter(|customer| customer.erased_at.is_none()).map(option).collect()
}
