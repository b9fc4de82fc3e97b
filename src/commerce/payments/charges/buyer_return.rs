//! Handles the buyer's return from the provider's payment page.

use std::sync::Arc;

use super::{State, find, status};
use crate::commerce::payments::checkout::Session;
use crate::infra::platform::Platform;
use crate::types::error::Result;

pub struct BuyerReturn {
    /// The merchant's success URL if the order is paid and has one, and otherwise the checkout's page.
    pub url: String,
    /// Whether the provider took the money, as a payment or into suspense.
    pub has_money_arrived: bool,
}

/// Decides where to send the returning buyer. They can arrive before the callback does, so for an order not yet seen
/// paid this asks the provider for the status.
pub fn on_buyer_return(platform: &Arc<Platform>, order_id: &str) -> Result<BuyerReturn> {
    let (scope, charge) = find(platform, order_id)?;
    let state = if charge.was_paid() { charge.state } else { status::refresh(&scope, &charge).unwrap_or(State::Open) };
    let view = &mut scope.view()?;
    let session = Session::get(view, charge.session_id)?;
    Ok(BuyerReturn {
        url: session.success_url.clone().filter(|_| state == State::Paid).unwrap_or_else(|| session.url(view)),
        has_money_arrived: matches!(state, State::Paid | State::InSuspense),
    })
}
