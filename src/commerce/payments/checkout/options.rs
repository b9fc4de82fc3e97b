//! The ways in which one checkout can be paid.

use super::Session;
use crate::commerce::gateways::{Channel, ChannelKind};
use crate::commerce::payments::methods::{self, Route, TransferOffer};
use crate::commerce::payments::simulator::Simulator;
use crate::tenancy::workspaces::View;
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::values::{Currency, Mode};

pub struct Options {
    pub simulator: Option<Simulator>,
    pub bank_transfer: Option<TransferOffer>,
    /// The payment providers, in the order in which they are tried.
    pub providers: Vec<Route>,
    /// The channels that the first provider offers for this checkout.
    pub channels: Vec<&'static Channel>,
}

impl Options {
    pub fn is_empty(&self) -> bool {
        self.simulator.is_none() && self.bank_transfer.is_none() && self.providers.is_empty()
    }
}

pub fn options(view: &mut View, session: &Session) -> Result<Options> {
    let money = session.money();
    let mut providers = methods::routes(view)?;
    providers.retain(|route| !route.channels_for_amount(view, money, &session.methods).is_empty());
    let transfer = methods::bank_transfer(view)?;
    let simulated = simulated_channels(session);
    Ok(Options {
        simulator: Simulator::of(view)
            .filter(|_| simulated.is_empty() || simulated.iter().any(|channel| channel.accepts_amount(money))),
        bank_transfer: transfer.and_then(|transfer| transfer.offer(money, &session.methods, &session.reference)),
        channels: providers
            .first()
            .map(|route| route.channels_for_amount(view, money, &session.methods))
            .unwrap_or_default(),
        providers,
    })
}

/// The channels whose amount limits the simulator applies, so that a test behaves as live mode will. It is empty,
/// meaning no limits, if the checkout allows a bank transfer or any kind of channel.
fn simulated_channels(session: &Session) -> Vec<&'static Channel> {
    let applies_limits = !session.methods.is_empty() && !session.methods.contains(&ChannelKind::BankTransfer);
    Channel::all()
        .filter(|channel| applies_limits && channel.is_offered_for(session.currency, &session.methods))
        .collect()
}

/// Rejects a new checkout whose `methods` or amount rule out every way to pay. Its currency alone never does, since the
/// merchant may be about to add a method that takes it.
pub(super) fn require_way_to_pay(view: &mut View, session: &Session) -> Result<()> {
    if !options(view, session)?.is_empty() {
        return Ok(());
    }
    let currency = session.currency;
    let routes = methods::routes(view)?;
    let transfer = methods::bank_transfer(view)?;
    let is_test = view.mode == Mode::Test;
    let takes_currency = is_test
        || routes.iter().any(|route| route.takes(view, currency))
        || transfer.as_ref().is_some_and(|transfer| transfer.takes(currency));
    if !takes_currency && (transfer.is_some() || !routes.is_empty()) {
        return Ok(());
    } else if !takes_currency {
        return Err(Error::conflict(t!(
            "None of this workspace's payment methods can take this payment, because none is set up and ready."
        )));
    }
    let mut channels = Vec::from_iter(routes.iter().flat_map(|route| route.channels(view, currency, &session.methods)));
    let own_qris = transfer.and_then(|transfer| transfer.qris_channel());
    channels.extend(own_qris.filter(|channel| channel.is_offered_for(currency, &session.methods)));
    channels.extend(simulated_channels(session).into_iter().filter(|_| is_test));
    Err(Error::conflict(no_channel_message(&channels, session)))
}

/// Explains why none of `channels`, which are of the requested kinds, accepts the amount.
fn no_channel_message(channels: &[&Channel], session: &Session) -> Phrase {
    let kinds = Phrase::joined(session.methods.iter().map(|kind| kind.label()), ", ");
    let min = channels.iter().map(|channel| *channel.rupiah_limits.start()).min();
    let max = channels.iter().map(|channel| *channel.rupiah_limits.end()).max();
    match min.zip(max) {
        None => t!(
            "None of this workspace's payment methods offers {kinds} in {currency}.",
            kinds,
            currency = session.currency
        ),
        Some((min, max)) if session.methods.is_empty() => t!(
            "This workspace's payment methods take amounts from {min} to {max}.",
            min = Currency::IDR.of(min),
            max = Currency::IDR.of(max)
        ),
        Some((min, _)) if session.amount < min => {
            t!("A payment by {kinds} must be at least {min}.", kinds, min = Currency::IDR.of(min))
        }
        Some((_, max)) => t!("A payment by {kinds} can be at most {max}.", kinds, max = Currency::IDR.of(max)),
    }
}
