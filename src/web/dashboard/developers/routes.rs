use super::{events, keys, webhooks};
use crate::web::prelude::*;

pub fn routes(config: &mut ServiceConfig) {
    config
        .route(paths::API_KEYS, get(keys::show))
        .route(paths::API_KEYS, post_form(keys::create, keys::show))
        .route(paths::API_KEY_ROLL, post_form(keys::roll, keys::show))
        .route(paths::API_KEY_REVOKE, post_form(keys::revoke, keys::show))
        .route(paths::API_KEY_KEEP, post_form(keys::keep, keys::show))
        .route(paths::EVENTS, get(events::list))
        .route(paths::EVENT, get(events::show))
        .route(paths::WEBHOOKS, get(webhooks::list))
        .route(paths::WEBHOOKS, post_form(webhooks::create, webhooks::new))
        .route(paths::WEBHOOKS_NEW, get(webhooks::new))
        .route(paths::DELIVERY, get(webhooks::delivery))
        .route(paths::DELIVERY_RETRY, post_form(webhooks::retry, webhooks::delivery))
        .route(paths::WEBHOOK, get(webhooks::show))
        .route(paths::WEBHOOK, post_form(webhooks::update, webhooks::edit))
        .route(paths::WEBHOOK_EDIT, get(webhooks::edit))
        .route(paths::WEBHOOK_ENABLE, post_form(webhooks::switch_on, webhooks::show))
        .route(paths::WEBHOOK_DISABLE, post_form(webhooks::switch_off, webhooks::show))
        .route(paths::WEBHOOK_ROLL, post_form(webhooks::roll_secret, webhooks::show))
        .route(paths::WEBHOOK_KEEP, post_form(webhooks::keep, webhooks::show))
        .route(paths::WEBHOOK_TEST, post_form(webhooks::send_test, webhooks::show))
        .route(paths::WEBHOOK_DELETE, post_form(webhooks::delete, webhooks::show));
}
