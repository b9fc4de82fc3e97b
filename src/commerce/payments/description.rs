use crate::types::i18n::Phrase;
use crate::types::values::InvoiceId;

/// A checkout's or payment's description. For an invoice, that is its title, which is stored in English and translated
/// here.
pub(super) fn translated_description(description: Option<&str>, invoice: Option<InvoiceId>) -> Option<Phrase> {
    let number = invoice.and(description?.strip_prefix("Invoice "));
    number.map(|number| t!("Invoice {number}", number)).or(description.map(Phrase::verbatim))
}
