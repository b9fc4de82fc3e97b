use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use crate::commerce::brand::templates::{self, Kind};
use crate::commerce::customers::Customer;
use crate::commerce::payments::checkout::{self, Filter, NewSession, Session, Status};
use crate::commerce::payments::payment::Returned;
use crate::commerce::payments::tax::{self, TaxInput};
use crate::commerce::payments::{fees, payment};
use crate::types::values::{Amount, Money, SessionId, Tax, Timestamp};
use crate::web::dashboard::components::history::History;
use crate::web::dashboard::components::inputs::{LineItems, ListFilter};
use crate::web::dashboard::components::picker::{Picker, PickerForm};
use crate::web::dashboard::helpers::{DateFilter, fee_warning};
use crate::web::fields::FieldKind;
use crate::web::forms::FormValue;
use crate::web::layout::Qr;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "dashboard/sales/checkout/list.jinja")]
struct ListPage<'a> {
    page: &'a Dashboard,
    now: Timestamp,
    sessions: Page<Session>,
    returned: Returned,
}

pub fn list(page: &Dashboard, query: Query<ListFilter>, days: Query<DateFilter>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let customer_id = query.customer(view)?;
        let load = |view| {
            checkout::list(
                view,
                &Filter { status: parsed!(query.status)?, customer_id, span: page.span(&days)? },
                page.paging(),
            )
        };
        let sessions = page.or_refuse(load(&mut *view))?;
        let returned = payment::returned(view, sessions.rows.iter().map(|session| session.payment_id))?;
        Ok(ListPage { returned, page, now: view.now, sessions })
    })?;
    page.render(&content)
}

#[derive(Template)]
#[template(path = "dashboard/sales/checkout/show.jinja")]
struct SessionPage<'a> {
    url: String,
    /// The QR code of `url`, while the checkout is open.
    qr: Option<Qr>,
    /// Whether a member can record a bank transfer that the buyer has not reported.
    can_record_transfer: bool,
    /// Plugipay's fee if a transfer is recorded.
    fee: Option<Money>,
    /// Whether the checkout is unpaid, and its invoice is void or was paid in another way.
    is_invoice_closed: bool,
    returned: Returned,
    page: &'a Dashboard,
    history: History<'a>,
    now: Timestamp,
    session: Session,
    customer: Option<Customer>,
}

impl SessionPage<'_> {
    /// The text that goes with the link when it is shared.
    fn share_text(&self) -> Phrase {
        t!("{title}: please pay {amount} here.", title = self.session.title(), amount = self.session.money())
    }

    /// WhatsApp's "click to chat" link. With no number in it, the sender chooses the chat.
    fn whatsapp_url(&self) -> String {
        let text = format!("{} {}", self.share_text(), self.url);
        format!("https://wa.me/?text={}", utf8_percent_encode(&text, NON_ALPHANUMERIC))
    }
}

pub fn show(page: &Dashboard, id: Path<SessionId>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let session = Session::get(view, *id)?;
        let customer = session.customer(view)?;
        let history = History::of(page, view, session.id)?;
        let can_record_transfer = checkout::require_transfer_possible(view, &session).is_ok();
        let is_open = session.status(view.now) == Status::Open;
        Ok(SessionPage {
            qr: is_open.then(|| Qr::of(&session.url(view), t!("QR code of the checkout link"))).transpose()?,
            page,
            fee: fees::fee_for(view, session.money(), false)?,
            is_invoice_closed: session.payment_id.is_none() && !session.is_unpaid(view)?,
            returned: payment::returned(view, [session.payment_id])?,
            url: session.url(view),
            can_record_transfer,
            history,
            now: view.now,
            session,
            customer,
        })
    })?;
    page.render(&content)
}

/// How long a link works, in seconds.
#[derive(Default, serde::Serialize, serde::Deserialize)]
pub struct Lifetime(String);

impl Lifetime {
    fn options() -> [(String, Phrase); 4] {
        [(3600, t!("1 hour")), (86_400, t!("24 hours")), (604_800, t!("7 days")), (2_592_000, t!("30 days"))]
            .map(|(seconds, label)| (seconds.to_string(), label))
    }
}

impl FormValue for Lifetime {
    const KIND: FieldKind = FieldKind::Choice(|posted| {
        Self::options().into_iter().find(|(seconds, _)| seconds == posted).map(|(_, label)| label)
    });
}

form! {
    pub struct CheckoutForm {
        amount: String = t!("Amount"),
        currency: String = t!("Currency"),
        description: String = t!("Description"),
        customer_id: Reference = t!("Customer"),
        line_items: LineItems = t!("Line items"),
        tax: String = t!("Tax"),
        tax_inclusive: Checkbox = t!("The price includes this tax"),
        expires_in_sec: Lifetime = t!("Expires after"),
        template_id: Reference = t!("Template"),
        success_url: String = t!("After paying, go to"),
        cancel_url: String = t!("After cancelling, go to"),
    }
}

#[derive(Template)]
#[template(path = "dashboard/sales/checkout/new.jinja")]
struct NewPage<'a> {
    page: &'a Dashboard,
    picker: Picker,
    /// Each checkout template's id and name.
    templates: Vec<(String, String)>,
    default_tax: Option<Tax>,
}

impl NewPage<'_> {
    /// What the amount will come to with the default tax, which is among the folded options.
    fn amount_hint(&self) -> Phrase {
        match &self.default_tax {
            Some(tax) if tax.inclusive => t!("By default it includes {tax}.", tax = tax.label()),
            Some(tax) => t!("By default, {tax} is added to it.", tax = tax.label()),
            None => t!("The amount is in {currency}.", currency = self.page.workspace().default_currency),
        }
    }
}

pub fn new(page: &Dashboard, query: Query<ListFilter>, picker: Form<PickerForm>) -> Result<Response> {
    page.scope.require(Action::ManageCommerce)?;
    let content = page.scope.read(|view| {
        let templates = templates::list(view, Some(Kind::Checkout))?
            .into_iter()
            .map(|template| (template.id.to_string(), template.name))
            .collect();
        Ok(NewPage {
            page,
            picker: Picker::new(view, &picker, query.customer_id.id()?)?,
            templates,
            default_tax: tax::default_tax(view)?,
        })
    })?;
    page.render(&content)
}

pub fn create(
    page: &Dashboard,
    query: Query<ListFilter>,
    picker: Form<PickerForm>,
    form: Form<CheckoutForm>,
) -> Result<Response> {
    if picker.is_searching() {
        return new(page, query, picker);
    }
    let input = NewSession {
        amount: Amount::typed(&form.amount),
        currency: &form.currency,
        description: &form.description,
        line_items: form.line_items.to_input(&CheckoutForm::line_items()),
        customer_id: &form.customer_id,
        template_id: &form.template_id,
        success_url: &form.success_url,
        cancel_url: &form.cancel_url,
        expires_in_sec: &form.expires_in_sec.0,
        tax: TaxInput::typed(&form.tax, form.tax_inclusive.is_checked()),
        ..NewSession::default()
    };
    let session = checkout::create(&page.scope, &input)?;
    if checkout::options(&mut page.scope.view()?, &session)?.is_empty() {
        page.warn(t!(
            "Nobody can pay it until you add a payment method that takes {currency}.",
            currency = session.currency
        ));
    }
    page.done(t!("The checkout link is ready to share."), paths::CHECKOUT.with(session.id))
}

/// Records that the buyer's bank transfer has arrived.
pub fn confirm(page: &Dashboard, id: Path<SessionId>) -> Result<Response> {
    let session = checkout::record_transfer(&page.scope, *id)?;
    let payment = session.payment_id.ok_or(Error::NotFound)?;
    page.done(t!("The transfer is confirmed."), paths::PAYMENT.with(payment))
}

pub fn cancel(page: &Dashboard, id: Path<SessionId>) -> Result<Response> {
    let session = checkout::cancel(&page.scope, *id)?;
    page.done(t!("The checkout is cancelled."), paths::CHECKOUT.with(session.id))
}
