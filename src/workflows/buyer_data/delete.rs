//! Deletes a customer who has no money history, and erases what is tied to their id.

use diesel::prelude::*;

use super::{Records, erase_rows};
use crate::commerce::customers::{self, Customer};
use crate::commerce::payments::checkout;
use crate::infra::db::schema::{invoices, payments, subscriptions};
use crate::tenancy::workspaces::{Action, Scope, View, in_mode};
use crate::types::error::{Error, Result};
use crate::types::values::CustomerId;

/// Returns the customer as the erasure left them, so that the stored result holds nothing personal.
pub fn delete_customer(scope: &Scope, id: CustomerId) -> Result<Customer> {
    scope.write(Action::ManageCommerce, |change| {
        let customer = Customer::get(change, id)?;
        if has_money_history(change, id)? {
            return Err(Error::conflict(t!(
                "This customer has payments, invoices, subscriptions or an open checkout, and so cannot be deleted."
            )));
        }
        let records = Records::tied_to(change, customer)?;
        erase_rows(change, &records.ids(), &records.sessions)?;
        checkout::unlink_customer(change, id)?;
        customers::remove(change, id)
    })
}

pub fn has_money_history(view: &mut View, id: CustomerId) -> Result<bool> {
    macro_rules! has_any {
        ($table:ident) => {
            in_mode!(view, $table)
                .filter($table::customer_id.eq(id))
                .select($table::id)
                .first::<String>(view.db())
                .optional()?
                .is_some()
        };
    }
    Ok(has_any!(payments)
        || has_any!(invoices)
        || has_any!(subscriptions)
        || checkout::has_pending_for_customer(view, id)?)
}
