use crate::commerce::gateways::RefundObstacle;
use crate::commerce::payments::checkout::Session;
use crate::commerce::payments::suspense::Suspense;
use crate::commerce::payments::{charges, payment};
use crate::tenancy::approvals::{self, Kind};
use crate::types::values::PaymentId;
use crate::web::dashboard::components::history::History;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "dashboard/finance/balance/suspense.jinja")]
struct SuspensePage<'a> {
    page: &'a Dashboard,
    history: History<'a>,
    /// The money that is held in suspense.
    sum: Suspense,
    /// Why the provider cannot refund this money, if it cannot.
    obstacle: Option<RefundObstacle>,
    session: Session,
    /// Whether the checkout, and its invoice if it has one, are still unpaid.
    is_owed: bool,
    /// Whether a request to return this money is waiting for approval.
    has_request: bool,
    /// The payment that was recorded for the same gateway order, if any.
    payment_id: Option<PaymentId>,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let entry = Suspense::get(view, page.params.id("id")?)?;
    let session = Session::get(view, entry.session_id)?;
    let history = History::of(page, view, entry.id)?;
    let payment_id = payment::of_order(view, &entry.order_id)?.map(|payment| payment.id);
    let has_request = approvals::waiting_request_about(view, Kind::Suspense, entry.id.as_str())?.is_some();
    page.render(
        t!("Money in suspense"),
        &SuspensePage {
            page,
            history,
            obstacle: entry.refund_obstacle(view.now),
            sum: entry,
            is_owed: session.is_unpaid(view)?,
            has_request,
            session,
            payment_id,
        },
    )
}

/// Accepts the money in suspense as a payment.
pub fn accept(page: &Dashboard) -> Result<Reply> {
    let payment = charges::accept_suspense(&page.scope, page.params.id("id")?)?;
    page.done(t!("It is accepted, as this payment."), &format!("/dashboard/payments/{payment}"))
}

/// Returns the money in suspense to the buyer.
pub fn return_to_buyer(page: &Dashboard) -> Result<Reply> {
    let outcome = charges::return_suspense(&page.scope, page.params.id("id")?, page.posted.is_ticked("by_hand"))?;
    page.unless_pending_approval(outcome, |payment| {
        page.done(
            t!("It goes back as a refund of this payment, with no fee."),
            &format!("/dashboard/payments/{payment}"),
        )
    })
}
