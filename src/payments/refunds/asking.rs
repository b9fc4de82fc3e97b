use serde_json::json;

use super::{Reason, Refund, Status, ending, funding, recount};
use crate::{
    error::{Error, Result, parse_fields},
    payments::payment::Payment,
    values::{Amount, PaymentId, text},
    workspaces::{Action, Change, Scope, audit::Entry},
};

pub struct NewRefund<'a> {
    pub payment_id: PaymentId,
    /// With none, all that is left.
    pub amount: Option<Amount<'a>>,
    pub reason: &'a str,
    /// The merchant returns the money, and this only records it.
    pub is_by_hand: bool,
}

/// How the money goes back.
pub enum Way {
    ByHand,
    /// Through the provider, once a managed balance covers it.
    IfCovered,
    /// Through the provider, with money that was never the merchant's.
    Regardless,
    /// It was made at the provider, which knows it by this key.
    Theirs(String),
}

pub fn create(scope: &Scope, new: &NewRefund) -> Result<Refund> {
    scope.write(Action::Trade, |change| {
        let payment = Payment::get(change, new.payment_id)?;
        let left = payment.remainder();
        if left.minor == 0 {
            return Err(Error::conflict(match (payment.reversed, payment.refunding) {
                (0, 0) => "This payment has been refunded in full.",
                (_, 0) => "This payment was reversed, so nothing is left to refund.",
                _ => "All that is left of this payment is being refunded already.",
            }));
        }
        let within_remainder = |amount| if amount <= left.minor { Ok(amount) } else { Err(format!("At most {left} is left to refund.")) };
        parse_fields! {
            amount = new.amount.map_or(Ok(left.minor), |amount| amount.positive(left.currency)).and_then(within_remainder),
            reason = text::or_default(new.reason, Reason::Requested),
        }
        let way = if new.is_by_hand || payment.order_id.is_none() { Way::ByHand } else { Way::IfCovered };
        add(change, &payment, amount, reason, way)
    })
}

pub fn add(change: &mut Change, payment: &Payment, amount: i64, reason: Reason, way: Way) -> Result<Refund> {
    if !payment.channel_refunds && matches!(way, Way::IfCovered | Way::Regardless) {
        return Err(Error::conflict(format!(
            "{} cannot refund this way of paying. Return the money yourself, and record it as returned by hand.",
            payment.method.label()
        )));
    }
    let provider_key = if let Way::Theirs(key) = &way { Some(key.clone()) } else { None };
    let mut refund = Refund {
        id: change.new_id(),
        payment_id: payment.id,
        invoice_id: payment.invoice_id,
        status: Status::Pending,
        amount,
        currency: payment.currency,
        reason,
        failure: None,
        created_at: change.now,
        updated_at: change.now,
        is_by_hand: matches!(way, Way::ByHand),
        is_sent: provider_key.is_some(),
        provider_key,
        advance: 0,
        waits_for: None,
        is_withdrawn: false,
    };
    refund.insert(change)?;
    let verb = match way {
        Way::ByHand => "refunded",
        Way::IfCovered | Way::Regardless => "asked for a refund of",
        Way::Theirs(_) => "was told that the provider refunded",
    };
    let entry = Entry::in_mode(
        "refund.created",
        refund.id,
        format!("{verb} {} of a payment of {}", refund.money(), payment.money()),
    );
    change
        .audit(entry.after(json!({ "amount": refund.money().to_string(), "payment": payment.id, "reason": reason })))?;
    match way {
        Way::ByHand => ending::succeed(change, &mut refund)?,
        Way::IfCovered => funding::start_or_wait(change, &mut refund, payment)?,
        Way::Regardless | Way::Theirs(_) => funding::start(change, &mut refund, payment)?,
    }
    recount(change, payment.id).map(|_| refund)
}
