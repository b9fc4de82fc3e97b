use crate::commerce::gateways::RefundObstacle;
use crate::commerce::payments::methods::Method;
use crate::commerce::payments::payment::{self, Filter, Payment, Status};
use crate::commerce::payments::refunds::{self, Reason, Refund};
use crate::tenancy::approvals::rules::Rules;
use crate::types::values::Money;
use crate::web::dashboard::components::history::History;
use crate::web::dashboard::components::inputs;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "dashboard/sales/payments/list.jinja")]
struct ListPage<'a> {
    page: &'a Dashboard,
    payments: Vec<Payment>,
    /// The cursor for the next page of payments, if there is one.
    next: Option<String>,
}

pub fn list(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let customer_id = inputs::customer_filter(page, view)?;
    let load = |view| {
        payment::list(
            view,
            &Filter { status: page.query.parsed("status")?, customer_id, source: None, span: page.span()? },
            page.paging(),
        )
    };
    let Page { rows, next } = page.or_refuse(load(view))?;
    page.render(t!("Payments"), &ListPage { page, payments: rows, next })
}

#[derive(Template)]
#[template(path = "dashboard/sales/payments/show.jinja")]
struct PaymentPage<'a> {
    page: &'a Dashboard,
    history: History<'a>,
    view: &'a View,
    payment: Payment,
    refunds: Page<Refund>,
    /// A refund needs approval if it takes the payment's refunds over this amount.
    refund_limit: Option<Money>,
}

impl PaymentPage<'_> {
    /// Why the provider cannot refund even the whole remaining amount, if it cannot.
    fn obstacle_to_any_refund(&self) -> Option<RefundObstacle> {
        self.payment.refund_obstacle(self.payment.refundable().minor, self.view.now)
    }

    /// What restricts a partial refund through the provider, and the deadline for any refund.
    fn refund_limits(&self) -> Option<Phrase> {
        let provider = self.payment.method.label();
        let deadline = self.payment.refund_deadline();
        let until = deadline
            .map(|at| t!("{provider} can refund this payment until {date}.", provider, date = self.page.date(at)));
        // An amount of 0 stands for any partial refund.
        match self.payment.refund_obstacle(0, self.view.now) {
            Some(obstacle) => Some(obstacle.explain(provider).then(until)),
            None => until,
        }
    }
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let payment = Payment::get(view, page.params.id("id")?)?;
    let refunds =
        refunds::list(view, &refunds::Filter { payment_id: Some(payment.id), ..Default::default() }, page.paging())?;

    let history = History::of(page, view, payment.id)?;
    let refund_limit = Rules::in_force(view)?.refund_limit(payment.currency);
    page.render(t!("Payment"), &PaymentPage { page, history, view, payment, refunds, refund_limit })
}

/// Clears the payment's attention flag.
pub fn acknowledge(page: &Dashboard) -> Result<Reply> {
    let id = page.params.id("id")?;
    payment::acknowledge(&page.scope, id)?;
    page.done(t!("It no longer waits for you."), &format!("/dashboard/payments/{id}"))
}
