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
    let sum = |minor: i64| (minor > 0).then(|| payment.currency.of(minor).to_string());
    let facts = [
        ("For", payment.description.clone()),
        ("Paid by", payment.payer_name.clone()),
        ("Paid on", Some(format!("{} ({zone})", zone.date_time(payment.created_at)))),
        ("Method", Some(payment.method.label().into())),
        ("Refunded", sum(payment.refunded)),
        ("Refund asked for", sum(refunds::under_way(view, &payment)?)),
        ("Reversed", sum(payment.reversed)),
    ];
    let look = templates::look_for(view, Kind::Receipt, None)?;
    let document = Document {
        badge: Some((
            payment.status.as_str(),
            if payment.status == Status::Succeeded { "Paid" } else { payment.status.label() },
        )),
        facts: facts.into_iter().filter_map(|(label, value)| Some((label, value?))).collect(),
        ..Document::new(view, look, format!("Receipt {}", payment.receipt_number), payment.money(), &payment.lines)
    };
    document.issued_by(&payment.issuer_name, &payment.letterhead).with_actions(&PrintButton).page(page)
}
