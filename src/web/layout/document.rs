//! The branded layout that a checkout, an invoice and a receipt share.

use askama::Template;

use super::frame::Frame;
use crate::commerce::billing::letterhead;
use crate::commerce::brand::templates::{Kind, Look};
use crate::commerce::brand::{Brand, DocumentSettings};
use crate::commerce::payments::lines::Line;
use crate::tenancy::workspaces::View;
use crate::types::error::Result;
use crate::types::i18n::Phrase;
use crate::types::values::{Decimal, Mode, Money};
use crate::web::browser::BrowserCaller;
use crate::web::http::request::Request;
use crate::web::http::response::{self, Response};
use crate::web::layout;

#[derive(Template)]
#[template(path = "hosted/document.jinja")]
pub struct Document {
    /// The appearance and texts from the workspace's template.
    pub look: Look,
    pub issuer: String,
    pub brand: Brand,
    /// The URL path of the logo image.
    pub logo: Option<String>,
    /// The issuer's business details, as recorded on an invoice or a receipt.
    pub letterhead: Option<Phrase>,
    pub is_test: bool,
    pub title: Phrase,
    pub money: Money,
    /// The status badge's CSS class and label.
    pub badge: Option<(&'static str, Phrase)>,
    /// Labelled details, such as the buyer's name and the dates.
    pub facts: Vec<(Phrase, Phrase)>,
    pub lines: Vec<Line>,
    /// How many of the lines are items. Any others are discount or tax.
    pub items: usize,
    pub memo: Option<String>,
    /// The HTML of the buyer's buttons and instructions.
    pub actions: String,
    /// The label of the dummy button that a preview shows instead of `actions`.
    pub sample_button: Option<Phrase>,
    /// Whether the document is shown inside a dashboard page, which has its own heading.
    pub is_embedded: bool,
}

#[derive(Template)]
#[template(path = "layouts/hosted.jinja")]
struct HostedLayout<'a> {
    page: &'a Request,
    document: &'a Document,
}

#[derive(Template)]
#[template(path = "components/print.jinja")]
struct PrintButton;

impl Document {
    pub fn new(view: &mut View, look: Look, title: Phrase, money: Money, lines: &[Line]) -> Result<Self> {
        let brand = Brand::of(view)?;
        Ok(Self {
            look,
            issuer: brand.shown_name(view),
            logo: brand.logo_id.map(|id| view.workspace.image_path(id)),
            brand,
            items: lines.len(),
            letterhead: None,
            is_test: view.mode == Mode::Test,
            title,
            money,
            badge: None,
            facts: Vec::new(),
            lines: lines.to_vec(),
            memo: None,
            actions: String::new(),
            sample_button: None,
            is_embedded: false,
        })
    }

    /// Uses the name, details and texts that the business had when it issued the document.
    pub(super) fn issued_by(self, issuer: &str, letterhead: &Option<String>, settings: &DocumentSettings) -> Self {
        let texts = settings.texts.clone().unwrap_or_default();
        Self {
            issuer: issuer.into(),
            letterhead: letterhead.as_deref().map(letterhead::translated),
            brand: Brand { tagline: settings.tagline.clone(), ..self.brand },
            look: Look { message: texts.message, footer_text: texts.footer_text, ..self.look },
            ..self
        }
    }

    /// A sample document, for previewing a template.
    pub fn sample(view: &mut View, kind: Kind, look: Look) -> Result<Self> {
        let currency = view.workspace.default_currency;
        let unit_price = if currency.decimals() == 0 { 25_000 } else { 1250 };
        let lines = [
            Line { quantity: Decimal::whole(2), ..Line::single(t!("Sample item"), unit_price) },
            Line::single(t!("Another sample item"), unit_price * 4),
        ];
        let (title, badge, button) = match kind {
            Kind::Checkout => (t!("Sample order"), None, t!("Pay")),
            Kind::Invoice => (t!("Sample invoice"), Some(("open", t!("invoice" | "Open"))), t!("Pay this invoice")),
            Kind::Receipt => (t!("Sample receipt"), Some(("paid", t!("status" | "Paid"))), t!("Print")),
        };
        Ok(Self {
            badge,
            sample_button: Some(button),
            ..Self::new(view, look, title, Money::new(unit_price * 6, currency), &lines)?
        })
    }

    /// Renders the document in English, for the API's preview.
    pub fn preview(&self, page: &Request) -> Result<Response> {
        Ok(response::html(HostedLayout { page, document: self }.render()?))
    }

    /// Renders the complete page, with no action but printing.
    pub fn printable_page(self, page: &impl BrowserCaller) -> Result<Response> {
        self.page(page, &PrintButton)
    }

    /// Renders the complete hosted page, with `actions` as the buyer's buttons and instructions.
    pub fn page(self, page: &impl BrowserCaller, actions: &impl Template) -> Result<Response> {
        let page = page.request();
        let document = &Self { actions: page.language().render(actions)?, ..self };
        page.render_allowing_external_redirect(&HostedLayout { page, document })
    }
}
