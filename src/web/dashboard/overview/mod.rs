mod chart;

use chart::Chart;

use super::workspaces::offers;
use crate::{
    lifecycle::activation::Checklist,
    payments::{checkout, checkout::Session, invoices, invoices::Invoice, payment, payment::Payment},
    reports::{volume, volume::Volume},
    team::invitations::Offer,
    values::text::count,
    web::{layout, prelude::*},
};

const SHOWN: u16 = 6;

#[derive(Template)]
#[template(path = "dashboard/overview/show.jinja")]
struct OverviewPage<'a> {
    page: &'a Dashboard,
    volumes: &'a [Volume],
    chart: Chart<'a>,
    payments: Vec<Payment>,
    unusual: Vec<Payment>,
    to_confirm: Page<Session>,
    past_due: Page<Invoice>,
    checklist: Option<Checklist>,
    offers: Vec<Offer>,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let (offers, view) = (offers(page)?, &mut page.scope.view()?);
    let volumes = volume::recent(view)?;
    let shown =
        volumes.iter().find(|volume| volume.currency.as_str() == page.query.get("currency")).unwrap_or(&volumes[0]);
    let to_confirm = checkout::Filter { status: Some(checkout::Status::PendingReview), ..Default::default() };
    let past_due = invoices::Filter { status: Some(invoices::Status::PastDue), ..Default::default() };
    let overview = OverviewPage {
        page,
        offers,
        volumes: &volumes,
        chart: Chart::new(shown),
        payments: payment::list(view, &Default::default(), Paging::newest(SHOWN))?.rows,
        unusual: payment::needing_attention(view, Paging::newest(SHOWN))?.rows,
        to_confirm: checkout::list(view, &to_confirm, Paging::newest(SHOWN))?,
        past_due: invoices::list(view, &past_due, Paging::newest(SHOWN))?,
        checklist: (!view.workspace.is_live && !view.workspace.is_archived())
            .then(|| Checklist::of(view))
            .transpose()?,
    };
    page.render("Overview", &overview)
}
