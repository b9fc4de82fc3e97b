use super::require_link_open;
use crate::commerce::payments::payment::Payment;
use crate::web::auth::{Buyer, HostedPath};
use crate::web::layout::Document;
use crate::web::prelude::*;

pub fn show(page: &Buyer, link: Path<HostedPath>) -> Result<Response> {
    let (scope, payment) = page.open(&link, Payment::get)?;
    require_link_open(payment.document_settings.erased_at)?;
    scope.read(|view| Document::of_receipt(view, &payment))?.printable_page(page)
}
