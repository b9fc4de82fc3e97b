use super::refunds::RefundForm;
use crate::commerce::gateways::{ChannelKind, RefundObstacle};
use crate::commerce::payments::methods::Method;
use crate::commerce::payments::payment::{self, Filter, Payment, Status};
use crate::commerce::payments::refunds::{self, Reason, Refund};
use crate::tenancy::approvals::rules::Rules;
use crate::types::values::{Money, PaymentId, Timestamp, text};
use crate::web::dashboard::components::history::History;
use crate::web::dashboard::components::inputs::ListFilter;
use crate::web::dashboard::helpers::DateFilter;
use crate::web::layout::Document;
use crate::web::prelude::*;

/// The method filter's choices. A payment through a provider is found by its channel and by its provider.
const PROVIDER_CHANNELS: [ChannelKind; 5] =
    [ChannelKind::Qris, ChannelKind::Ewallet, ChannelKind::Card, ChannelKind::VirtualAccount, ChannelKind::Retail];
const METHODS: [Method; 5] =
    [Method::BankTransfer, Method::Outside, Method::Midtrans, Method::Xendit, Method::Simulator];

form! {
    pub struct PaymentFilter {
        text: String = t!("Search"),
        amount: String = t!("Amount"),
        method: String = t!("Method"),
    }
}

#[derive(Template)]
#[template(path = "dashboard/sales/payments/list.jinja")]
struct ListPage<'a> {
    days: &'a DateFilter,
    page: &'a Dashboard,
    payments: Vec<Payment>,
    /// The cursor for the next page of payments, if there is one.
    next: Option<String>,
}

pub fn list(
    page: &Dashboard,
    query: Query<ListFilter>,
    own: Query<PaymentFilter>,
    days: Query<DateFilter>,
) -> Result<Response> {
    let content = page.scope.read(|view| {
        let customer_id = query.customer(view)?;
        let channel = PROVIDER_CHANNELS.into_iter().find(|kind| kind.as_str() == own.method);
        let load = |view: &mut View| {
            let filter = Filter {
                status: parsed!(query.status)?,
                customer_id,
                source: None,
                span: page.span(&days)?,
                method: if channel.is_some() { None } else { parsed!(own.method)? },
                channel,
                amounts: payment::amounts_typed(view, &own.amount)?,
                text: text::optional(&own.text, |text| text::line(text, 200))
                    .map_err(|why| Error::invalid("text", why))?
                    .unwrap_or_default(),
            };
            payment::list(view, &filter, page.paging())
        };
        let Page { rows, next } = page.or_refuse(load(view))?;
        Ok(ListPage { page, days: &days, payments: rows, next })
    })?;
    page.render(&content)
}

#[derive(Template)]
#[template(path = "dashboard/sales/payments/show.jinja")]
struct PaymentPage<'a> {
    receipt_url: String,
    page: &'a Dashboard,
    history: History<'a>,
    now: Timestamp,
    payment: Payment,
    refunds: Page<Refund>,
    /// A refund needs approval if it takes the payment's refunds over this amount.
    refund_limit: Option<Money>,
}

impl PaymentPage<'_> {
    /// Why the provider cannot refund even the whole remaining amount, if it cannot.
    fn obstacle_to_any_refund(&self) -> Option<RefundObstacle> {
        self.payment.refund_obstacle(self.payment.refundable().minor, self.now)
    }

    /// What restricts a partial refund through the provider, and the deadline for any refund.
    fn refund_limits(&self) -> Option<Phrase> {
        let provider = self.payment.method.label();
        let deadline = self.payment.refund_deadline();
        let until = deadline
            .map(|at| t!("{provider} can refund this payment until {date}.", provider, date = self.page.date(at)));
        // An amount of 0 stands for any partial refund.
        match self.payment.refund_obstacle(0, self.now) {
            Some(obstacle) => Some(obstacle.explain(provider).then(until)),
            None => until,
        }
    }
}

pub fn show(page: &Dashboard, id: Path<PaymentId>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let payment = Payment::get(view, *id)?;
        let refunds = refunds::list(
            view,
            &refunds::Filter { payment_id: Some(payment.id), ..Default::default() },
            page.paging(),
        )?;

        let history = History::of(page, view, payment.id)?;
        let refund_limit = Rules::in_force(view)?.refund_limit(payment.currency);
        Ok(PaymentPage {
            page,
            receipt_url: if payment.is_erased() {
                page.link(paths::PAYMENT_RECEIPT.with(payment.id))
            } else {
                payment.receipt_url(view)
            },
            history,
            now: view.now,
            payment,
            refunds,
            refund_limit,
        })
    })?;
    page.render(&content)
}

/// Clears the payment's attention flag.
pub fn acknowledge(page: &Dashboard, id: Path<PaymentId>) -> Result<Response> {
    let id = *id;
    payment::acknowledge(&page.scope, id)?;
    page.done(t!("It is marked as reviewed."), paths::PAYMENT.with(id))
}

/// The receipt as the team sees it, which outlasts its public link.
pub fn receipt(page: &Dashboard, id: Path<PaymentId>) -> Result<Response> {
    let payment = page.scope.read(|view| Payment::get(view, *id))?;
    page.scope.read(|view| Document::of_receipt(view, &payment))?.printable_page(page)
}
