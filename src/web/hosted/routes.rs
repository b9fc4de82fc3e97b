use super::{checkout, invoice, provider, receipt};
use crate::web::prelude::*;

pub fn routes(config: &mut ServiceConfig) {
    config
        .route(paths::HOSTED_CHECKOUT, get(checkout::show))
        .route(paths::HOSTED_CHECKOUT, post_form(checkout::pay, checkout::show))
        .route(paths::HOSTED_INVOICE, get(invoice::show))
        .route(paths::HOSTED_INVOICE, post_form(invoice::pay, invoice::show))
        .route(paths::HOSTED_RECEIPT, get(receipt::show))
        .route(paths::BUYER_RETURN, get(provider::buyer_returns))
        .route(paths::GATEWAY_CALLBACK, post(provider::callback));
}
