//! Pages for a workspace's members, grouped as `templates/dashboard` is.

mod checkout_settings;
mod components;
mod developers;
mod finance;
mod helpers;
mod home;
mod sales;
mod security;
mod team;
mod workspace;

use actix_web::web::ServiceConfig;

pub fn routes(config: &mut ServiceConfig) {
    // actix tries routes in order, and matches each one with an `{id}` by a regular expression. Sales has most of those.
    config
        .configure(home::routes)
        .configure(team::routes)
        .configure(workspace::routes)
        .configure(finance::routes)
        .configure(checkout_settings::routes)
        .configure(security::routes)
        .configure(developers::routes)
        .configure(sales::routes);
}
