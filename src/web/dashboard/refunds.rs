use std::collections::HashMap;

use super::history::History;
use crate::{
    payments::{
        payment::Payment,
        refunds,
        refunds::{Filter, Refund, Status},
    },
    values::{Amount, PaymentId},
    web::prelude::*,
};

#[derive(Template)]
#[template(path = "dashboard/refunds/list.jinja")]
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
    page.render("Refunds", &ListPage { page, refunds, payments })
}

#[derive(Template)]
#[template(path = "dashboard/refunds/show.jinja")]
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
    page.render("Refund", &RefundPage { page, history, payment: Payment::get(view, refund.payment_id)?, refund })
}

pub fn create(page: &Dashboard) -> Result<Reply> {
    let refund = refunds::create(
        &page.scope,
        page.params.id("id")?,
        Amount::typed(page.posted.get("amount")),
        page.posted.get("reason"),
    )?;
    let state = if refund.status == Status::Pending { "under way" } else { "recorded" };
    page.done(
        format!("A refund of {} is {state}.", refund.money()),
        &format!("/dashboard/payments/{}", refund.payment_id),
    )
}
