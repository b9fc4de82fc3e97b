use crate::{
    brand::{templates, templates::Kind},
    payments::{
        payment::{Payment, Status},
        refunds,
    },
    web::{callers::Buyer, layout::Document, prelude::*},
};

#[derive(Template)]
#[template(path = "components/print.jinja")]
struct PrintButton;

pub fn show(page: &Buyer) -> Result<Reply> {
    let (scope, payment) = page.open(Payment::get)?;
    let view = &mut scope.view()?;
    let zone = view.workspace.timezone;

    let facts = [
        ("For", payment.description.clone()),
        ("Paid by", payment.payer_name.clone()),
        ("Paid on", Some(format!("{} ({zone})", zone.date_time(payment.created_at)))),
        ("Method", Some(payment.method.label().into())),
    ];
    let look = templates::look_for(view, Kind::Receipt, None)?;
    let document = Document {
        badge: Some((
            payment.status.as_str(),
            if payment.status == Status::Succeeded { "Paid" } else { payment.status.label() },
        )),
        facts: facts
            .into_iter()
            .chain(returned(view, &payment)?)
            .filter_map(|(label, value)| Some((label, value?)))
            .collect(),
        ..Document::new(view, look, format!("Receipt {}", payment.receipt_number), payment.money(), &payment.lines)?
    };
    document.issued_by(&payment.issuer_name, &payment.letterhead).with_actions(&PrintButton).page(page)
}

/// What has gone back to the buyer, or is on its way.
pub(super) fn returned(view: &mut View, payment: &Payment) -> Result<[(&'static str, Option<String>); 3]> {
    let sum = |minor: i64| (minor > 0).then(|| payment.currency.of(minor).to_string());
    Ok([
        ("Refunded", sum(payment.refunded)),
        ("Refund asked for", sum(refunds::under_way(view, payment)?)),
        ("Reversed", sum(payment.reversed)),
    ])
}
