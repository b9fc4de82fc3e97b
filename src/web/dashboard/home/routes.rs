use super::{activation, overview, restored, search};
use crate::web::prelude::*;

pub fn routes(config: &mut ServiceConfig) {
    config
        .route(paths::OVERVIEW, get(overview::show))
        .route(paths::API_KEY_REPLACE, post_form(restored::replace_key, overview::show))
        .route(paths::RESTORED_SUBSCRIPTIONS, post_form(restored::restart_subscriptions, overview::show))
        .route(paths::RESTORED_WEBHOOK, post_form(restored::send_missed_events, overview::show))
        .route(paths::RESTORED_DISMISS, post(restored::dismiss))
        .route(paths::SEARCH, get(search::show))
        .route(paths::ACTIVATION, get(activation::show))
        .route(paths::ACTIVATION_GO_LIVE, post_form(activation::go_live, activation::show));
}
