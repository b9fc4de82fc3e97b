//! The public pages that buyers see.

mod checkout;
mod invoice;
mod provider;
mod receipt;
mod routes;

pub use routes::routes;

use crate::commerce::brand::Brand;
use crate::commerce::payments::require_accepting_payments;
use crate::types::values::Timestamp;
use crate::web::prelude::*;

/// Fails, in words for a buyer, if the business is not taking payments.
fn require_open_to_buyers(view: &mut View) -> Result<()> {
    match require_accepting_payments(view) {
        Err(Error::Conflict { code, .. }) => {
            let business = Brand::current_name(view)?;
            Err(Error::Conflict { code, message: t!("{business} is not taking payments at the moment.", business) })
        }
        outcome => outcome,
    }
}

/// Fails if the link's buyer has been erased. The message does not say so, since anyone may hold the link.
fn require_link_open(erased_at: Option<Timestamp>) -> Result<()> {
    erased_at
        .map_or(Ok(()), |_| Err(Error::Gone(t!("The business has closed this page. Contact them if you need a copy."))))
}
