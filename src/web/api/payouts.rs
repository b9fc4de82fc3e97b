use super::{input::text, prelude::*};
use crate::billing::payouts::{self, Payout};

pub fn operations() -> Vec<Operation> {
    vec![
        op("GET /payouts", Area::Payouts, "List payouts", list),
        op("GET /payouts/{id}", Area::Payouts, "Get a payout", get),
    ]
}

list_query!(Query { status: String });

fn list(api: &Api, query: Query) -> Result<Page<Payout>> {
    // States of the SDK's that no payout here is ever in.
    if matches!(text(&query.status), "in_transit" | "failed" | "cancelled" | "canceled") {
        return Ok(Page::default());
    }
    payouts::list(&mut api.view()?, api.request.query.parsed("status")?, query.paging(api)?)
}

fn get(api: &Api, _: Nothing) -> Result<Payout> {
    refuse_unsupported!("Reading the balance or the payout account" if matches!(api.request.params.get("id"), "balance" | "bank-account"));
    Payout::get(&mut api.view()?, api.id()?)
}
