use serde_json::json;

use super::{Reason, Refund, Status, Wait, finish, funds, recount};
use crate::commerce::gateways::RefundObstacle;
use crate::commerce::payments::methods::Method;
use crate::commerce::payments::payment::Payment;
use crate::tenancy::approvals::rules::Rules;
use crate::tenancy::approvals::{self, Ask, Kind};
use crate::tenancy::workspaces::audit::Entry;
use crate::tenancy::workspaces::{Action, Change, Scope};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::i18n::ToPhrase;
use crate::types::values::{Amount, PaymentId, RefundId, Timestamp, text};

pub struct NewRefund<'a> {
    pub payment_id: PaymentId,
    /// Defaults to everything that is still refundable.
    pub amount: Option<Amount<'a>>,
    pub reason: &'a str,
    /// The merchant returns the money themselves, and this only records it.
    pub is_by_hand: bool,
}

/// How a refund reaches the buyer.
pub enum Way {
    ByHand,
    /// Through the provider. For a managed payment, it waits until the balance covers it.
    IfCovered,
    /// Through the provider at once, since money from suspense was never the merchant's.
    Regardless,
    /// It was made in the provider's dashboard, where it has this id.
    Theirs(String),
}

impl Way {
    fn usual(is_by_hand: bool) -> Self {
        if is_by_hand { Self::ByHand } else { Self::IfCovered }
    }

    fn require_open(&self, payment: &Payment, amount: i64, now: Timestamp) -> Result<()> {
        let obstacle = payment.refund_obstacle(amount, now).filter(|_| matches!(self, Self::IfCovered));
        obstacle.map_or(Ok(()), |obstacle| Err(must_be_by_hand(obstacle, payment.method)))
    }
}

pub fn must_be_by_hand(obstacle: RefundObstacle, provider: Method) -> Error {
    Error::conflict(
        obstacle.explain(provider.label()).then(t!("Return the money yourself, and record it as returned by hand.")),
    )
}

pub fn create(scope: &Scope, new: &NewRefund) -> Result<Refund> {
    scope.write(Action::ManageCommerce, |change| {
        let payment = Payment::get(change, new.payment_id)?;
        let left = payment.remainder();
        if left.minor == 0 {
            return Err(Error::conflict(match (payment.reversed, payment.refunding) {
                (0, 0) => t!("This payment has been refunded in full."),
                (_, 0) => t!("This payment was reversed, so nothing is left to refund."),
                _ => t!("All that is left of this payment is being refunded already, or waits for approval."),
            }));
        }
        let amount = new.amount.map_or(Ok(left.minor), |amount| amount.positive(left.currency));
        let too_much = t!("At most {left} is left to refund.", left);
        let within_remainder = |amount| if amount <= left.minor { Ok(amount) } else { Err(too_much) };
        parse_fields! {
            amount = amount.and_then(within_remainder),
            reason = text::or_default(new.reason, Reason::Requested),
        }
        let way = Way::usual(new.is_by_hand || payment.order_id.is_none());
        if Rules::in_force(change)?.covers_refunds_of(payment.refunds_with(amount)) {
            hold_for_approval(change, &payment, amount, reason, &way)
        } else {
            add(change, &payment, amount, reason, way)
        }
    })
}

/// Creates a refund that waits for approval. It is pending from now on, so it reduces the refundable amount.
fn hold_for_approval(change: &mut Change, payment: &Payment, amount: i64, reason: Reason, way: &Way) -> Result<Refund> {
    way.require_open(payment, amount, change.now)?;
    let refund = Refund { waits_for: Some(Wait::Approval), ..draft(change, payment, amount, reason, way) };
    refund.insert(change)?;
    let how = if refund.is_by_hand { t!("By hand. Plugipay only records it") } else { payment.method.label() };
    let facts = vec![
        (t!("To"), payment.payer()),
        (t!("Reason"), reason.label()),
        (t!("How"), how),
        (t!("Refunded or asked for before"), payment.refunds_with(0).to_phrase()),
    ];
    let amount = refund.money();
    let total = payment.money();
    let summary = t!("request" | "refund {amount} of a payment of {total}", amount, total);
    let deed =
        audit_msg!("{actor} asked to refund {amount} of a payment of {total}, which needs approval.", amount, total);
    change.audit(Entry::in_mode("refund.held", refund.id, deed))?;
    approvals::ask(change, Ask { kind: Kind::Refund, about: refund.id.as_str(), summary, facts, deed: refund.id })?;
    recount(change, payment.id).map(|_| refund)
}

/// Starts a refund that has been approved.
pub fn go_ahead(change: &mut Change, id: RefundId) -> Result<()> {
    let refund = Refund { waits_for: None, updated_at: change.now, ..Refund::get(change, id)? };
    let payment = Payment::get(change, refund.payment_id)?;
    let way = Way::usual(refund.is_by_hand);
    way.require_open(&payment, refund.amount, change.now)?;
    start(change, &payment, refund, &way).map(drop)
}

pub fn add(change: &mut Change, payment: &Payment, amount: i64, reason: Reason, way: Way) -> Result<Refund> {
    way.require_open(payment, amount, change.now)?;
    let refund = draft(change, payment, amount, reason, &way);
    refund.insert(change)?;
    start(change, payment, refund, &way)
}

pub(super) fn draft(change: &mut Change, payment: &Payment, amount: i64, reason: Reason, way: &Way) -> Refund {
    let provider_key = if let Way::Theirs(key) = way { Some(key.clone()) } else { None };
    Refund {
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
        is_unapproved: false,
    }
}

fn start(change: &mut Change, payment: &Payment, mut refund: Refund, way: &Way) -> Result<Refund> {
    let amount = refund.money();
    let total = payment.money();
    let deed = match way {
        Way::ByHand => audit_msg!("{actor} refunded {amount} of a payment of {total}.", amount, total),
        Way::IfCovered | Way::Regardless => {
            audit_msg!("{actor} asked for a refund of {amount} of a payment of {total}.", amount, total)
        }
        Way::Theirs(_) => {
            audit_msg!("{actor} was told that the provider refunded {amount} of a payment of {total}.", amount, total)
        }
    };
    let entry = Entry::in_mode("refund.created", refund.id, deed);
    change.audit(
        entry
            .translating([refund.money()])
            .after(json!({ "amount": refund.money().to_string(), "payment": payment.id, "reason": refund.reason })),
    )?;
    match way {
        Way::ByHand => finish::succeed(change, &mut refund)?,
        Way::IfCovered => funds::start_or_wait(change, &mut refund, payment)?,
        Way::Regardless | Way::Theirs(_) => funds::start(change, &mut refund, payment)?,
    }
    recount(change, payment.id).map(|_| refund)
}
