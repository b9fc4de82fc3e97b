//! What a workspace owns in each mode, and the verbs that the dashboard, the hosted pages and the API share.

pub mod balance;
pub mod charges;
pub mod checkout;
mod counters;
pub mod customers;
pub mod exports;
pub mod fees;
pub mod invoices;
pub mod lines;
pub mod metadata;
pub mod methods;
mod notices;
pub mod payment;
pub mod plans;
pub mod refunds;
pub mod search;
pub mod subscriptions;
pub mod templates;
pub mod volume;

use crate::{
    error::{Error, Result},
    values::Mode,
    workspaces::View,
};

/// Whatever asks for money, or takes it, must pass this.
pub fn require_open_for_business(view: &View) -> Result<()> {
    if view.workspace.is_archived() {
        Err(Error::archived())
    } else if view.mode == Mode::Live && !view.workspace.is_live {
        Err(Error::conflict("This workspace has not gone live, so it takes no real payments yet."))
    } else {
        Ok(())
    }
}

/// The full URL of a public page: `c` for a checkout, `i` for an invoice, `r` for a receipt.
fn hosted_url(view: &View, kind: char, id: &str) -> String {
    view.platform.config.url(&format!("/{kind}/{}/{id}", view.workspace.slug))
}
