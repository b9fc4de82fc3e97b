use super::{activation, overview, search};
use crate::web::prelude::*;

pub fn routes(config: &mut ServiceConfig) {
    config
        .route(paths::OVERVIEW, get(overview::show))
        .route(paths::SEARCH, get(search::show))
        .route(paths::ACTIVATION, get(activation::show))
        .route(paths::ACTIVATION_GO_LIVE, post_form(activation::go_live, activation::show));
}
