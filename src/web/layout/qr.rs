use askama::Template;
use askama::filters::HtmlSafe;
use qrcode::{Color, QrCode};

use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;

/// A QR code, rendered as inline SVG.
#[derive(Template)]
#[template(path = "components/qr.jinja")]
pub struct Qr {
    label: Phrase,
    /// The number of modules (squares) along one side.
    width: usize,
    /// The SVG path that draws the dark squares.
    path: String,
}

impl Qr {
    pub fn of(text: &str, label: Phrase) -> Result<Self> {
        let code = QrCode::new(text).map_err(|cause| Error::internal(anyhow::Error::msg(cause)))?;
        let width = code.width();
        let modules = code.to_colors();
        let dark = modules.iter().enumerate().filter(|(_, colour)| **colour == Color::Dark);
        Ok(Self {
            label,
            width,
            path: dark.map(|(index, _)| format!("M{} {}h1v1h-1z", index % width, index / width)).collect(),
        })
    }
}

impl HtmlSafe for Qr {}
