use super::{bank_transfer, brand, methods, tax, templates};
use crate::web::auth::uploader_who_may;
use crate::web::http::adapter::upload;
use crate::web::http::request::UploadLimit;
use crate::web::prelude::*;

const PICTURE: UploadLimit = UploadLimit {
    max_mb: crate::infra::files::picture::MAX_MB,
    sender: |request| uploader_who_may(Action::EditCheckout, request),
};

pub fn routes(config: &mut ServiceConfig) {
    config
        .route(paths::PAYMENT_METHODS, get(methods::show))
        .route(paths::PAYMENT_METHODS_MIDTRANS, post_form(methods::set_midtrans, methods::show))
        .route(paths::PAYMENT_METHODS_XENDIT, post_form(methods::set_xendit, methods::show))
        .route(paths::PAYMENT_METHODS_XENDIT_SESSIONS, post_form(methods::use_xendit_sessions, methods::show))
        .route(paths::PAYMENT_METHODS_MANAGED, post_form(methods::set_managed, methods::show))
        .route(paths::PAYMENT_METHOD_FIRST, post_form(methods::move_gateway_to_front, methods::show))
        .service(upload(paths::PAYMENT_METHODS_MANUAL, PICTURE).route(post_form(bank_transfer::update, methods::show)))
        .route(paths::PAYMENT_METHOD_REMOVE, post_form(methods::remove, methods::show))
        .route(paths::TAX, get(tax::show))
        .route(paths::TAX, post_form(tax::update, tax::show))
        .route(paths::BRAND, get(brand::show))
        .service(upload(paths::BRAND, PICTURE).route(post_form(brand::update, brand::show)))
        .route(paths::TEMPLATES, get(brand::show))
        .route(paths::TEMPLATES, post_form(templates::create, templates::new))
        .route(paths::TEMPLATES_NEW, get(templates::new))
        .route(paths::TEMPLATE, get(templates::show))
        .route(paths::TEMPLATE, post_form(templates::update, templates::show))
        .route(paths::TEMPLATE_MAKE_DEFAULT, post_form(templates::make_default, templates::show))
        .route(paths::TEMPLATE_DUPLICATE, post_form(templates::duplicate, templates::show))
        .route(paths::TEMPLATE_DELETE, post_form(templates::delete, templates::show));
}
