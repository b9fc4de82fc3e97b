use std::collections::HashMap;

use crate::commerce::payments::payment::Payment;
use crate::commerce::payments::refunds::{self, Filter, NewRefund, Refund, Status};
use crate::types::values::{Amount, PaymentId};
use crate::web::dashboard::components::history::History;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "dashboard/sales/refunds/list.jinja")]
struct ListPage<'a> {
    page: &'a Dashboard,
    refunds: Page<Refund>,
    payments: HashMap<PaymentId, Payment>,
}

pub fn list(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let load = |view| {
        refunds::list(
            view,
            &Filter { status: page.query.parsed("status")?, payment_id: None, span: page.span()? },
            page.paging(),
        )
    };
    let refunds = page.or_refuse(load(&mut *view))?;
    let payments = Payment::by_ids(view, refunds.rows.iter().map(|refund| refund.payment_id))?;
    page.render(t!("Refunds"), &ListPage { page, refunds, payments })
}

#[derive(Template)]
#[template(path = "dashboard/sales/refunds/show.jinja")]
struct RefundPage<'a> {
    page: &'a Dashboard,
    history: History<'a>,
    payment: Payment,
    refund: Refund,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let refund = Refund::get(view, page.params.id("id")?)?;
    let history = History::of(page, view, refund.id)?;
    page.render(t!("Refund"), &RefundPage { page, history, payment: Payment::get(view, refund.payment_id)?, refund })
}

pub fn create(page: &Dashboard) -> Result<Reply> {
    let new = NewRefund {
        payment_id: page.params.id("id")?,
        amount: Amount::typed(page.posted.get("amount")),
        reason: page.posted.get("reason"),
        is_by_hand: page.posted.is_ticked("by_hand"),
    };
    let refund = refunds::create(&page.scope, &new)?;
    let amount = refund.money();
    let notice = match refund.status {
        Status::Pending if refund.awaits_approval() => {
            t!("A refund of {amount} is waiting for a second person's approval.", amount)
        }
        Status::Pending if refund.waits_for.is_some() => t!("A refund of {amount} is waiting for funds.", amount),
        Status::Pending => t!("A refund of {amount} is under way.", amount),
        _ => t!("A refund of {amount} is recorded.", amount),
    };
    page.done(notice, &format!("/dashboard/payments/{}", refund.payment_id))
}

/// Withdraws a refund. Some withdrawals need a second person's approval.
pub fn withdraw(page: &Dashboard) -> Result<Reply> {
    let id = page.params.id("id")?;
    page.unless_pending_approval(refunds::withdraw(&page.scope, id)?, |()| {
        page.done(t!("The refund is withdrawn."), &format!("/dashboard/refunds/{id}"))
    })
}
