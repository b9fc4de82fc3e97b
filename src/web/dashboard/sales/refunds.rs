use std::collections::HashMap;

use crate::commerce::payments::payment::Payment;
use crate::commerce::payments::refunds::{self, Filter, NewRefund, Reason, Refund, Status};
use crate::types::values::{Amount, PaymentId, RefundId};
use crate::web::dashboard::components::history::History;
use crate::web::dashboard::components::inputs::ListFilter;
use crate::web::dashboard::helpers::DateFilter;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "dashboard/sales/refunds/list.jinja")]
struct ListPage<'a> {
    page: &'a Dashboard,
    refunds: Page<Refund>,
    payments: HashMap<PaymentId, Payment>,
}

pub fn list(page: &Dashboard, query: Query<ListFilter>, days: Query<DateFilter>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let load = |view| {
            refunds::list(
                view,
                &Filter { status: parsed!(query.status)?, payment_id: None, span: page.span(&days)? },
                page.paging(),
            )
        };
        let refunds = page.or_refuse(load(&mut *view))?;
        let payments = Payment::by_ids(view, refunds.rows.iter().map(|refund| refund.payment_id))?;
        Ok(ListPage { page, refunds, payments })
    })?;
    page.render(&content)
}

#[derive(Template)]
#[template(path = "dashboard/sales/refunds/show.jinja")]
struct RefundPage<'a> {
    page: &'a Dashboard,
    history: History<'a>,
    payment: Payment,
    refund: Refund,
    is_withdrawable: bool,
}

pub fn show(page: &Dashboard, id: Path<RefundId>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let refund = Refund::get(view, *id)?;
        let history = History::of(page, view, refund.id)?;
        let payment = Payment::get(view, refund.payment_id)?;
        let is_withdrawable = refund.why_not_withdrawable(payment.is_managed_return(view)?).is_none();
        Ok(RefundPage { page, history, payment, refund, is_withdrawable })
    })?;
    page.render(&content)
}

form! {
    pub struct RefundForm {
        amount: String = t!("Amount"),
        reason: Selected<Reason> = t!("Reason"),
        by_hand: Checkbox = t!("Manually"),
    }
}

pub fn create(page: &Dashboard, id: Path<PaymentId>, form: Form<RefundForm>) -> Result<Response> {
    let new = NewRefund {
        payment_id: *id,
        amount: Amount::typed(&form.amount),
        reason: &form.reason,
        is_by_hand: form.by_hand.is_checked(),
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
    page.done(notice, paths::PAYMENT.with(refund.payment_id))
}

/// Withdraws a refund. Some withdrawals need a second person's approval.
pub fn withdraw(page: &Dashboard, id: Path<RefundId>) -> Result<Response> {
    let id = *id;
    page.unless_pending_approval(refunds::withdraw(&page.scope, id)?, |()| {
        page.done(t!("The refund is withdrawn."), paths::REFUND.with(id))
    })
}
