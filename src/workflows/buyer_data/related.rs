//! Other buyers who may be the same person. Their rows are never included, so the merchant is shown them.

use std::collections::{BTreeMap, BTreeSet};

use diesel::prelude::*;

use super::Records;
use super::records::IDS_PER_QUERY;
use crate::commerce::customers::{Customer, Details};
use crate::infra::db::schema::{checkout_sessions, customers, payments};
use crate::tenancy::workspaces::{View, in_mode};
use crate::types::error::Result;
use crate::types::values::{CustomerId, Email, SessionId};

/// The other customers who have the buyer's email, or who gave it at a checkout.
pub fn customers_with_email(view: &mut View, records: &Records) -> Result<Vec<Customer>> {
    let Some(email) = &records.email else { return Ok(Vec::new()) };
    let holders = in_mode!(view, customers).filter(customers::email.eq(email)).select(customers::id);
    let mut ids = BTreeSet::from_iter(holders.load::<CustomerId>(view.db())?);
    let sessions = in_mode!(view, checkout_sessions).filter(checkout_sessions::buyer_email.eq(email));
    ids.extend(
        sessions.select(checkout_sessions::customer_id).load::<Option<CustomerId>>(view.db())?.into_iter().flatten(),
    );
    let paid = in_mode!(view, payments).filter(payments::payer_email.eq(email));
    ids.extend(paid.select(payments::customer_id).load::<Option<CustomerId>>(view.db())?.into_iter().flatten());
    ids.retain(|id| records.customer.as_ref().is_none_or(|customer| customer.id != *id));
    Ok(Customer::by_ids(view, ids.into_iter().take(IDS_PER_QUERY))?.into_values().collect())
}

/// The guests whose email the buyer once had, or gave at a checkout. Each comes with one of their checkouts.
pub fn guests_with_other_emails(
    view: &mut View,
    records: &Records,
    known_details: &[Details],
) -> Result<BTreeMap<String, SessionId>> {
    let given = records.sessions.iter().map(|session| &session.buyer_email);
    let emails = known_details.iter().map(|details| &details.email).chain(given).flatten();
    let others = BTreeSet::from_iter(emails.filter(|email| Some(*email) != records.email.as_ref()).map(Email::as_str));
    if others.is_empty() {
        return Ok(BTreeMap::new());
    }
    let sessions = in_mode!(view, checkout_sessions)
        .filter(checkout_sessions::buyer_email.eq_any(others.into_iter().take(IDS_PER_QUERY)))
        .select((
            checkout_sessions::buyer_email.assume_not_null(),
            checkout_sessions::id,
            checkout_sessions::customer_id,
        ));
    let found: Vec<(String, SessionId, Option<CustomerId>)> = sessions.load(view.db())?;
    Ok(found.into_iter().filter(|(.., customer)| customer.is_none()).map(|(email, id, _)| (email, id)).collect())
}
