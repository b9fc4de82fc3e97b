use crate::types::i18n::Phrase;
use crate::types::values::InvoiceId;

/// What a checkout or a payment is for. That of an invoice has the invoice's title, stored in English for the API.
pub(super) fn described(description: Option<&str>, invoice: Option<InvoiceId>) -> Option<Phrase> {
    let number = invoice.and(description?.strip_prefix("Invoice "));
    number.map(|number| t!("Invoice {number}", number)).or(description.map(Phrase::verbatim))
}
