use crate::commerce::brand::templates::{self, Kind};
use crate::commerce::customers::Customer;
use crate::commerce::payments::checkout::{self, Filter, NewSession, Session, Status};
use crate::types::values::Amount;
use crate::web::dashboard::components::history::History;
use crate::web::dashboard::components::inputs;
use crate::web::dashboard::components::picker::Picker;
use crate::web::prelude::*;

const SESSIONS: &str = "/dashboard/checkout-sessions";

#[derive(Template)]
#[template(path = "dashboard/sales/checkout/list.jinja")]
struct ListPage<'a> {
    page: &'a Dashboard,
    view: &'a View,
    sessions: Page<Session>,
}

pub fn list(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let customer_id = inputs::customer_filter(page, view)?;
    let load = |view| {
        checkout::list(
            view,
            &Filter { status: page.query.parsed("status")?, customer_id, span: page.span()? },
            page.paging(),
        )
    };
    let sessions = page.or_refuse(load(&mut *view))?;
    page.render(t!("Checkout links"), &ListPage { page, view, sessions })
}

#[derive(Template)]
#[template(path = "dashboard/sales/checkout/show.jinja")]
struct SessionPage<'a> {
    /// Whether a member can record a bank transfer that the buyer has not reported.
    can_record_transfer: bool,
    page: &'a Dashboard,
    history: History<'a>,
    view: &'a View,
    session: Session,
    customer: Option<Customer>,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let session = Session::get(view, page.params.id("id")?)?;
    let customer = session.customer(view)?;
    let history = History::of(page, view, session.id)?;
    let can_record_transfer = checkout::require_transfer_possible(view, &session).is_ok();
    page.render(t!("Checkout link"), &SessionPage { page, can_record_transfer, history, view, session, customer })
}

#[derive(Template)]
#[template(path = "dashboard/sales/checkout/new.jinja")]
struct NewPage<'a> {
    page: &'a Dashboard,
    picker: Picker,
    /// Each checkout template's id and name.
    templates: Vec<(String, String)>,
    /// The description, quantity and price of each line item.
    rows: Vec<(String, String, String)>,
}

pub fn new(page: &Dashboard) -> Result<Reply> {
    page.scope.require(Action::ManageCommerce)?;
    let view = &mut page.scope.view()?;
    let templates = templates::list(view, Some(Kind::Checkout))?
        .into_iter()
        .map(|template| (template.id.to_string(), template.name))
        .collect();
    let rows = inputs::line_rows(&[], view.workspace.default_currency, page.reader.language());
    page.render(t!("New checkout link"), &NewPage { page, picker: Picker::new(page, view, None)?, templates, rows })
}

pub fn create(page: &Dashboard) -> Result<Reply> {
    if Picker::is_searching(page) {
        return new(page);
    }
    let field = |name| page.posted.get(name);
    let input = NewSession {
        amount: Amount::typed(field("amount")),
        currency: field("currency"),
        description: field("description"),
        line_items: inputs::lines(&page.posted, "line_items"),
        customer_id: field("customer_id"),
        template_id: field("template_id"),
        success_url: field("success_url"),
        cancel_url: field("cancel_url"),
        expires_in_sec: field("expires_in_sec"),
        ..NewSession::default()
    };
    let session = checkout::create(&page.scope, &input)?;
    if checkout::options(&mut page.scope.view()?, &session)?.is_empty() {
        page.jar.borrow_mut().session.warning = Some(t!(
            "Nobody can pay it until you add a payment method that takes {currency}.",
            currency = session.currency
        ));
    }
    page.done(t!("The checkout link is ready to share."), &format!("{SESSIONS}/{}", session.id))
}

/// Records that the buyer's bank transfer has arrived.
pub fn confirm(page: &Dashboard) -> Result<Reply> {
    let session = checkout::record_transfer(&page.scope, page.params.id("id")?)?;
    let payment = session.payment_id.ok_or(Error::NotFound)?;
    page.done(t!("The transfer is confirmed."), &format!("/dashboard/payments/{payment}"))
}

pub fn cancel(page: &Dashboard) -> Result<Reply> {
    let session = checkout::cancel(&page.scope, page.params.id("id")?)?;
    page.done(t!("The checkout is cancelled."), &format!("{SESSIONS}/{}", session.id))
}
