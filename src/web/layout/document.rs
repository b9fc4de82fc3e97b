//! The branded sheet that a checkout, an invoice and a receipt are all drawn on.

use std::fmt::Display;

use askama::Template;

use super::assets;
use crate::{
    brand::{
        Brand,
        templates::{Kind, Look},
    },
    error::{Error, Result},
    payments::lines::Line,
    values::{Decimal, Mode, Money},
    web::{
        http::{errors, reply::Reply, request::Request},
        layout,
    },
    workspaces::View,
};

#[derive(Template)]
#[template(path = "hosted/document.jinja")]
pub struct Document {
    pub look: Look,
    pub issuer: String,
    pub brand: Brand,
    pub logo: Option<String>,
    pub letterhead: Option<String>,
    pub is_test: bool,
    pub title: String,
    pub money: Money,
    /// A class and a label.
    pub badge: Option<(&'static str, &'static str)>,
    pub facts: Vec<(&'static str, String)>,
    pub lines: Vec<Line>,
    /// How many of the lines are items, if a discount or tax follows them.
    pub items: usize,
    pub memo: Option<String>,
    /// HTML: what the reader can do.
    pub actions: String,
    /// Within a dashboard page, where the page has its own heading.
    pub is_embedded: bool,
}

#[derive(Template)]
#[template(path = "layouts/hosted.jinja")]
struct HostedLayout<'a> {
    page: &'a Request,
    document: &'a Document,
}

impl Document {
    pub fn new(view: &mut View, look: Look, title: impl Into<String>, money: Money, lines: &[Line]) -> Result<Self> {
        let brand = Brand::of(view)?;
        Ok(Self {
            look,
            issuer: brand.name.clone().unwrap_or_else(|| view.workspace.name.clone()),
            logo: brand.logo_id.map(|id| view.workspace.image_path(id)),
            brand,
            items: lines.len(),
            letterhead: None,
            is_test: view.mode == Mode::Test,
            title: title.into(),
            money,
            badge: None,
            facts: Vec::new(),
            lines: lines.to_vec(),
            memo: None,
            actions: String::new(),
            is_embedded: false,
        })
    }

    /// As issued by the business, with the name and details that it had then.
    pub fn issued_by(self, issuer: &str, letterhead: &Option<String>) -> Self {
        Self { issuer: issuer.into(), letterhead: letterhead.clone(), ..self }
    }

    /// With made-up figures, for previewing a template.
    pub fn sample(view: &mut View, kind: Kind, look: Look) -> Result<Self> {
        let currency = view.workspace.default_currency;
        let unit = if currency.decimals() == 0 { 25_000 } else { 1250 };
        let lines = [
            Line { quantity: Decimal::whole(2), ..Line::once("Sample item", unit) },
            Line::once("Another sample item", unit * 4),
        ];
        let (title, badge, button) = match kind {
            Kind::Checkout => ("Sample order", None, "Pay"),
            Kind::Invoice => ("Sample invoice", Some(("open", "Open")), "Pay this invoice"),
            Kind::Receipt => ("Sample receipt", Some(("paid", "Paid")), "Print"),
        };
        let actions = format!("<span class=\"button primary\">{button}</span>");
        Ok(Self { badge, actions, ..Self::new(view, look, title, Money::new(unit * 6, currency), &lines)? })
    }

    pub fn with_actions(self, actions: &dyn Display) -> Self {
        Self { actions: actions.to_string(), ..self }
    }

    pub fn page(&self, page: &Request) -> Result<Reply> {
        Ok(Reply::html(HostedLayout { page, document: self }.render()?).allowing_forms_to_leave())
    }
}
