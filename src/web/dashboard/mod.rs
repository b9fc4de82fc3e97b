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
    config
        .configure(home::routes)
        .configure(team::routes)
        .configure(sales::routes)
        .configure(finance::routes)
        .configure(workspace::routes)
        .configure(checkout_settings::routes)
        .configure(developers::routes)
        .configure(security::routes);
}
