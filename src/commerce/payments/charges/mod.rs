//! A charge is one attempt to collect a checkout's money through a payment provider.
//!
//! Its row is written before the provider is called, and only the provider's response to our own status request turns
//! it into a payment. So a callback that is forged, repeated, late or lost cannot create a wrong payment.

mod adjustments;
mod buyer_return;
mod callbacks;
mod chargebacks;
mod confirm;
mod lookup;
mod lost;
mod resolve_suspense;
mod send_refund;
mod start;
mod status;
pub mod unmatched;

use std::sync::Arc;

use diesel::prelude::*;

use super::methods::Method;
use super::payment::PaymentDetails;
use crate::commerce::gateways::{PaidBy, PlacedOrder};
use crate::infra::db::schema::provider_charges;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::{Scope, View, impl_row, in_mode, slugs};
use crate::types::error::{Error, Result};
use crate::types::values::{Mode, Region, SessionId, Timestamp, WorkspaceId, text_enum};

pub use buyer_return::on_buyer_return;
pub use callbacks::handle_callback;
pub use chargebacks::record_chargeback_won;
pub use confirm::confirm_payment;
pub use lost::{LostPayment, record_lost};
pub use resolve_suspense::{accept_suspense, return_suspense, return_to_buyer};
pub use send_refund::send_refund;
pub use start::start;
pub use status::{RECONCILED_FOR, poll, reconcile, reconcile_old_orders};

text_enum! {
    pub enum State {
        Open = "open" as "Open",
        Paid = "paid" as "Paid",
        InSuspense = "in_suspense" as "Paid, and in suspense",
        Closed = "closed" as "Closed",
        Unreadable = "wrong_amount" as "Paid, in an amount that is not known",
    }
}

#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset)]
#[diesel(table_name = provider_charges)]
pub struct Charge {
    /// The order id, as in `<workspace ULID>-live-<random>`. It fits Midtrans's 50 characters, and is enough to find
    /// the charge. A further payment of the same order is its own charge, with `-2` and so on appended.
    id: String,
    pub session_id: SessionId,
    provider: Method,
    /// The region whose managed account took the payment. `None` for the merchant's own account.
    managed_in: Option<Region>,
    /// The encrypted provider credentials that the charge was created with.
    sealed_account: String,
    pub state: State,
    /// The provider's id for the payment page. Until it is set, the charge is not looked up.
    provider_ref: Option<String>,
    /// The provider's payment page, set once the buyer may be sent there. Without it, nobody can pay this charge.
    pay_url: Option<String>,
    created_at: Timestamp,
    /// The provider's id that refunds of the payment are requested under.
    payment_ref: Option<String>,
    /// When the payment page closes, which can be before the checkout expires.
    closes_at: Option<Timestamp>,
    /// The provider's id for looking up the payment. Until the charge is paid, it is only what a callback claimed.
    transaction_id: Option<String>,
}

impl_row!(Charge, provider_charges, &str, editable);

impl Charge {
    /// Whether the charge's money is in the ledger, as a payment or in suspense.
    pub fn was_paid(&self) -> bool {
        matches!(self.state, State::Paid | State::InSuspense)
    }

    /// The ids by which a gateway finds this charge at the provider.
    fn placed_order(&self) -> PlacedOrder<'_> {
        PlacedOrder {
            id: order_id_in(&self.id),
            transaction_id: self.transaction_id.as_deref(),
            is_second_payment: order_id_in(&self.id) != self.id,
            reference: self.provider_ref.as_deref().unwrap_or_default(),
            payment_ref: self.payment_ref.as_deref(),
            was_paid: self.was_paid(),
        }
    }

    fn payment_details(&self, by: PaidBy) -> PaymentDetails {
        PaymentDetails {
            order_id: Some(self.id.clone()),
            is_managed: self.managed_in.is_some(),
            by,
            ..self.provider.into()
        }
    }
}

/// The charge with that order id, and a system scope on its workspace.
pub fn find(platform: &Arc<Platform>, order_id: &str) -> Result<(Scope, Charge)> {
    let (workspace, mode) = parse_order_id(order_id_in(order_id)).ok_or(Error::NotFound)?;
    let scope = Scope::of_system(platform, slugs::region_of(platform, workspace)?.ok_or(Error::NotFound)?, workspace)?
        .in_mode(mode);
    let charge = Charge::get(&mut scope.view()?, order_id)?;
    Ok((scope, charge))
}

fn of_session(view: &mut View, id: SessionId) -> Result<Vec<Charge>> {
    let charges = in_mode!(view, provider_charges).filter(provider_charges::session_id.eq(id));
    Ok(charges.select(Charge::as_select()).load(view.db())?)
}

/// The order id that the provider knows, without the suffix of a further payment.
fn order_id_in(charge_id: &str) -> &str {
    charge_id.match_indices('-').nth(2).map_or(charge_id, |(end, _)| &charge_id[..end])
}

/// The workspace and mode that one of our order ids contains.
fn parse_order_id(order_id: &str) -> Option<(WorkspaceId, Mode)> {
    let [workspace, mode, random] = order_id.split('-').collect::<Vec<_>>()[..] else { return None };
    let is_plain = workspace.bytes().chain(random.bytes()).all(|byte| byte.is_ascii_alphanumeric());
    WorkspaceId::from_token_suffix(workspace).zip(mode.parse().ok()).filter(|_| is_plain)
}
