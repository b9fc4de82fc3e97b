use std::fmt::Write;

use askama::Template;
use askama::filters::HtmlSafe;
use fast_qr::{ECL, QRBuilder};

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
        let code = QRBuilder::new(text).ecl(ECL::M).build().map_err(Error::internal)?;
        let mut path = String::new();
        for y in 0..code.size {
            let mut x = 0;
            for run in code[y].chunk_by(|one, next| one.value() == next.value()) {
                if run[0].value() {
                    write!(path, "M{x} {y}h{0}v1h-{0}z", run.len()).map_err(Error::internal)?;
                }
                x += run.len();
            }
        }
        Ok(Self { label, width: code.size, path })
    }
}

impl HtmlSafe for Qr {}
