use crate::{
    payments::{
        checkout::{self, Session},
        customers::Customer,
        invoices::{self, Invoice},
        payment::{self, Payment},
        plans::{Plan, Price},
        refunds::Refund,
        search::{self, MOST_RESULTS},
        subscriptions::Subscription,
        templates,
    },
    values::{Id, IdKind, ReceiptId},
    web::prelude::*,
    webhooks::{
        deliveries::{self, Delivery},
        endpoints::Endpoint,
    },
    workspaces::{invitations, keys::ApiKey, members},
};

#[derive(Template)]
#[template(path = "dashboard/search.html")]
struct SearchPage<'a> {
    page: &'a Dashboard,
    query: &'a str,
    customers: Vec<Customer>,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let (view, query) = (&mut page.scope.view()?, page.query.get("q").trim());
    if let Some(path) = page_of(view, query)? {
        return Ok(Reply::see_other(&format!("/dashboard/{path}")));
    }
    page.render("Search", &SearchPage { page, query, customers: search::customers(view, query)? })
}

/// The page of the object with that id, number or reference, if this workspace has it in this mode.
fn page_of(view: &mut View, id: &str) -> Result<Option<String>> {
    let pages = [
        find(view, id, Customer::get)?.map(|found| format!("customers/{}", found.id)),
        find(view, id, Payment::get)?.map(|found| format!("payments/{}", found.id)),
        find(view, id, Refund::get)?.map(|found| format!("refunds/{}", found.id)),
        find(view, id, Session::get)?.map(|found| format!("checkout-sessions/{}", found.id)),
        find(view, id, Invoice::get)?.map(|found| format!("invoices/{}", found.id)),
        find(view, id, Subscription::get)?.map(|found| format!("subscriptions/{}", found.id)),
        find(view, id, Plan::get)?.map(|found| format!("plans/{}", found.id)),
        find(view, id, Endpoint::get)?.map(|found| format!("webhooks/{}", found.id)),
        find(view, id, Delivery::get)?.map(|found| format!("webhooks/deliveries/{}", found.id)),
        find(view, id, deliveries::first_of_event)?.map(|found| format!("webhooks/deliveries/{found}")),
        find(view, id, |view, receipt: ReceiptId| Payment::get(view, receipt.recast()))?
            .map(|found| format!("payments/{}", found.id)),
        find(view, id, ApiKey::get)?.map(|_| "settings/api-keys".into()),
        find(view, id, Price::get)?.map(|found| format!("plans/{}", found.plan_id)),
        find(view, id, templates::Template::get)?.map(|found| format!("settings/templates/{}", found.id)),
        find(view, id, members::role_of)?.flatten().map(|_| "team".into()),
        find(view, id, invitations::get)?.map(|_| "team".into()),
        id.eq_ignore_ascii_case(view.workspace.id.as_str()).then(|| "settings/workspace".into()),
    ];
    let quoted = id.to_ascii_uppercase();
    let by_number = [
        invoices::by_number(view, &quoted)?.map(|found| format!("invoices/{found}")),
        payment::by_receipt_number(view, &quoted)?.map(|found| format!("payments/{found}")),
        checkout::by_reference(view, &quoted)?.map(|found| format!("checkout-sessions/{found}")),
    ];
    Ok(pages.into_iter().chain(by_number).flatten().next())
}

fn find<K: IdKind, T>(view: &mut View, text: &str, get: fn(&mut View, Id<K>) -> Result<T>) -> Result<Option<T>> {
    match text.to_ascii_lowercase().parse().ok().map(|id| get(view, id)) {
        Some(Err(Error::NotFound)) => Ok(None),
        found => found.transpose(),
    }
}
