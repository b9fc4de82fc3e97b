use super::{require_link_open, require_open_to_buyers};
use crate::commerce::brand::templates::{self, Kind};
use crate::commerce::gateways::Channel;
use crate::commerce::payments::checkout::{self, Options, Session, Status};
use crate::commerce::payments::invoices::Invoice;
use crate::commerce::payments::payment::{self, Payment};
use crate::commerce::payments::{charges, suspense};
use crate::types::values::{Money, SessionId};
use crate::web::auth::{Buyer, HostedPath};
use crate::web::layout::{Document, Qr};
use crate::web::prelude::*;

const MAX_CHANNELS_NAMED: usize = 4;

/// The part of the checkout page that shows the ways to pay, or the outcome. It is placed inside a [`Document`].
#[derive(Template)]
#[template(path = "hosted/checkout.jinja")]
struct Actions<'a> {
    page: &'a Buyer,
    slug: &'a str,
    session: &'a Session,
    status: Status,
    options: Options,
    asks_for_email: bool,
    /// Whether the business is not taking payments.
    is_blocked: bool,
    /// Whether the link has closed, and a transfer that was sent before that can still be reported.
    can_report_late: bool,
    /// Money that arrived for this checkout and is held in suspense.
    in_suspense: Option<Money>,
    /// Whether the checkout was paid, and that payment was later reversed.
    is_reversed: bool,
    /// The QR code for a bank transfer: the name of its payment scheme, and its image.
    code: Option<(&'static str, Qr)>,
}

impl Actions<'_> {
    /// What the provider's page offers, as in "QRIS, GoPay, Card and more".
    fn channel_names(&self) -> Phrase {
        let labels = Channel::labels(&self.options.channels);
        let names = Phrase::joined(labels.iter().take(MAX_CHANNELS_NAMED), ", ");
        if labels.len() > MAX_CHANNELS_NAMED { t!("{names} and more", names) } else { names }
    }
}

pub fn show(page: &Buyer, link: Path<HostedPath>) -> Result<Response> {
    let (scope, session) = page.open(&link, get_public_session)?;
    let view = &mut scope.view()?;
    let status = session.status(view.now);
    let obstacle = require_open_to_buyers(view).err();
    let can_report_late = obstacle.is_none()
        && matches!(status, Status::Expired | Status::Canceled)
        && checkout::require_reportable(view, &session).is_ok();
    let obstacle = obstacle.filter(|_| status == Status::Open);
    let is_blocked = obstacle.map(|obstacle| page.request().refusal.get_or_init(|| obstacle)).is_some();

    let asks_for_email = session.customer(view)?.is_none_or(|customer| customer.email.is_none());
    let options = checkout::options(view, &session)?;
    let code = options.bank_transfer.as_ref().and_then(|transfer| transfer.code.clone());
    let actions = Actions {
        page,
        slug: scope.workspace().slug.as_str(),

        session: &session,
        status,
        options,
        code: code.map(|(name, text)| Qr::of(&text, t!("{name} code", name)).map(|qr| (name, qr))).transpose()?,
        asks_for_email,
        is_blocked,
        can_report_late,
        in_suspense: suspense::held_for_checkout_or_invoice(view, Some(session.id), session.invoice_id)?
            .filter(|_| status != Status::Completed)
            .map(|held| held.money()),
        is_reversed: session
            .payment_id
            .map(|id| Payment::get(view, id))
            .transpose()?
            .is_some_and(|session_payment| session_payment.status == payment::Status::Reversed),
    };
    let look = templates::effective_look(view, Kind::Checkout, session.template_id)?;
    let invoice = session.invoice_id.map(|id| Invoice::get(view, id)).transpose()?;
    let facts = invoice.map_or_else(|| session.tax_facts(), |invoice| invoice.tax_facts());
    Document { facts, ..Document::new(view, look, session.title(), session.money(), &session.lines)? }
        .page(page, &actions)
}

form! {
    pub struct PayForm {
        email: String = t!("Email for your receipt"),
        method: String = t!("Method"),
    }
}

/// Handles every pay button. `method` is `online` (through a provider), `manual` (the buyer reports a bank transfer),
/// or `succeed` or `fail` (a simulated test payment).
pub fn pay(page: &Buyer, link: Path<HostedPath>, form: Form<PayForm>) -> Result<Response> {
    let (scope, session) = page.open(&link, get_public_session)?;
    let email = &form.email;
    scope.read(require_open_to_buyers)?;
    match form.method.as_str() {
        "succeed" => {
            checkout::simulate(&scope, session.id, checkout::Outcome::Succeed, email)?;
            return page.redirect(session.success_url.unwrap_or_else(|| page.path().into()));
        }
        "online" => return page.redirect(&charges::start(&scope, session.id, email, page.language())?),
        "fail" => checkout::simulate(&scope, session.id, checkout::Outcome::Fail, email)?,
        "manual" => checkout::report_transfer(&scope, session.id, email)?,
        _ => return Err(Error::invalid("method", t!("Choose a way to pay."))),
    }
    page.redirect(page.path())
}

fn get_public_session(view: &mut View, id: SessionId) -> Result<Session> {
    let session = Session::get(view, id)?;
    require_link_open(session.erased_at).map(|()| session)
}
