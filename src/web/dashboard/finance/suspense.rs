use crate::commerce::gateways::RefundObstacle;
use crate::commerce::payments::checkout::Session;
use crate::commerce::payments::suspense::Suspense;
use crate::commerce::payments::{charges, payment};
use crate::tenancy::approvals::{self, Kind};
use crate::types::values::{PaymentId, SuspenseId};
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

pub fn show(page: &Dashboard, id: Path<SuspenseId>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let entry = Suspense::get(view, *id)?;
        let session = Session::get(view, entry.session_id)?;
        let history = History::of(page, view, entry.id)?;
        let payment_id = payment::of_order(view, &entry.order_id)?.map(|payment| payment.id);
        let has_request = approvals::waiting_request_about(view, Kind::Suspense, entry.id.as_str())?.is_some();
        Ok(SuspensePage {
            page,
            history,
            obstacle: entry.refund_obstacle(view.now),
            sum: entry,
            is_owed: session.is_unpaid(view)?,
            has_request,
            session,
            payment_id,
        })
    })?;
    page.render(&content)
}

/// Accepts the money in suspense as a payment.
pub fn accept(page: &Dashboard, id: Path<SuspenseId>) -> Result<Response> {
    let payment = charges::accept_suspense(&page.scope, *id)?;
    page.done(t!("It is accepted, as this payment."), paths::PAYMENT.with(payment))
}

form! {
    pub struct ReturnForm {
        by_hand: Checkbox = t!("Manually"),
    }
}

/// Returns the money in suspense to the buyer.
pub fn return_to_buyer(page: &Dashboard, id: Path<SuspenseId>, form: Form<ReturnForm>) -> Result<Response> {
    let outcome = charges::return_suspense(&page.scope, *id, form.by_hand.is_checked())?;
    page.unless_pending_approval(outcome, |payment| {
        page.done(t!("It goes back as a refund of this payment, with no fee."), paths::PAYMENT.with(payment))
    })
}
