use actix_web::{
    HttpResponse,
    web::{self, Data},
};

use crate::platform::Platform;

pub async fn healthz() -> &'static str {
    "ok\n"
}

pub async fn readyz(platform: Data<Platform>) -> HttpResponse {
    let check = move || platform.store.databases().map(|database| (database.name(), database.ping().is_ok()));
    let Ok(states) = web::block(check).await else { return HttpResponse::ServiceUnavailable().finish() };
    let report: String =
        states.iter().map(|(name, is_up)| format!("{name}: {}\n", if *is_up { "ok" } else { "down" })).collect();
    let mut response =
        if states.iter().all(|(_, is_up)| *is_up) { HttpResponse::Ok() } else { HttpResponse::ServiceUnavailable() };
    response.content_type("text/plain").body(report)
}
