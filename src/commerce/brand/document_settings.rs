//! The settings that an invoice or a receipt keeps from the day that it was issued.
//!
//! The logo, the colour, the contact details and the payment instructions are not kept. They are always the current
//! ones.

use serde::{Deserialize, Serialize};

use super::Brand;
use super::templates::{self, Kind};
use crate::tenancy::workspaces::View;
use crate::types::error::Result;
use crate::types::values::{Json, Tax, Timestamp, Zone};

/// Stored as JSON on each document, so the field names are part of the data format.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct DocumentSettings {
    /// The timezone in which the document's dates are shown.
    pub timezone: Zone,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tagline: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub texts: Option<TemplateTexts>,
    /// On a receipt, the customer's tax id. An invoice has a column for it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub payer_tax_id: Option<String>,
    /// On a receipt, how the sale was taxed. An invoice has a column for it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tax_terms: Option<Tax>,
    /// When the buyer's personal data was erased. From then on only the team can open the document.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub erased_at: Option<Timestamp>,
}

/// The texts of the template that was the default when the document was issued.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct TemplateTexts {
    pub message: Option<String>,
    pub footer_text: Option<String>,
}

impl DocumentSettings {
    /// A snapshot of today's settings, to store on a new document of that kind.
    pub fn current(view: &mut View, kind: Kind) -> Result<Json<Self>> {
        let default = templates::list(view, Some(kind))?.into_iter().find(|template| template.is_default);
        let texts = default.map(|template| TemplateTexts {
            message: template.look.message.clone(),
            footer_text: template.look.footer_text.clone(),
        });
        Json::new(Self {
            timezone: view.workspace.timezone,
            tagline: Brand::of(view)?.tagline,
            texts,
            payer_tax_id: None,
            tax_terms: None,
            erased_at: None,
        })
    }

    /// These settings, for a document whose buyer has been erased.
    pub fn erased(&self, at: Timestamp) -> Result<Json<Self>> {
        Json::new(Self { erased_at: self.erased_at.or(Some(at)), ..self.clone() })
    }
}

/// Used when reading an API result that an earlier release stored under an idempotency key, without these settings. The
/// API shows none of them, so the values do not matter.
impl Default for DocumentSettings {
    fn default() -> Self {
        Self {
            timezone: Zone::JAKARTA,
            tagline: None,
            texts: None,
            payer_tax_id: None,
            tax_terms: None,
            erased_at: None,
        }
    }
}
