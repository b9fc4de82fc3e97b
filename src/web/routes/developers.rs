use crate::web::dashboard::developers::{keys, webhooks};
use crate::web::http::router::{Route, form, get};

pub fn pages() -> Vec<Route> {
    vec![
        get("/dashboard/settings/api-keys", keys::show),
        form("/dashboard/settings/api-keys", keys::create, keys::show),
        form("/dashboard/settings/api-keys/{id}/roll", keys::roll, keys::show),
        form("/dashboard/settings/api-keys/{id}/revoke", keys::revoke, keys::show),
        form("/dashboard/settings/api-keys/{id}/keep", keys::keep, keys::show),
        get("/dashboard/webhooks", webhooks::list),
        form("/dashboard/webhooks", webhooks::create, webhooks::form),
        get("/dashboard/webhooks/new", webhooks::form),
        get("/dashboard/webhooks/deliveries/{id}", webhooks::delivery),
        form("/dashboard/webhooks/deliveries/{id}/retry", webhooks::retry, webhooks::delivery),
        get("/dashboard/webhooks/{id}", webhooks::show),
        form("/dashboard/webhooks/{id}", webhooks::update, webhooks::form),
        get("/dashboard/webhooks/{id}/edit", webhooks::form),
        form("/dashboard/webhooks/{id}/enable", webhooks::switch_on, webhooks::show),
        form("/dashboard/webhooks/{id}/disable", webhooks::switch_off, webhooks::show),
        form("/dashboard/webhooks/{id}/roll", webhooks::roll_secret, webhooks::show),
        form("/dashboard/webhooks/{id}/keep", webhooks::keep, webhooks::show),
        form("/dashboard/webhooks/{id}/test", webhooks::send_test, webhooks::show),
        form("/dashboard/webhooks/{id}/delete", webhooks::delete, webhooks::show),
    ]
}
