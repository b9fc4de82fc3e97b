use actix_web::{HttpResponse, web, web::Data};

use crate::infra::jobs;
use crate::infra::platform::Platform;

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

pub async fn metrics(platform: Data<Platform>) -> HttpResponse {
    let gather = move || {
        for database in platform.store.databases() {
            platform.metrics.record_database(database.name(), jobs::backlog(database, platform.now()).ok());
        }
        let queued_at = platform
            .store
            .databases()
            .into_iter()
            .filter_map(|database| jobs::oldest_unsent_mail(database).ok()?)
            .min();
        platform.metrics.record_oldest_unsent_mail(queued_at.map_or(0, |at| (platform.now() - at).num_seconds()));
        platform.metrics.render()
    };
    match web::block(gather).await {
        Ok(Ok(text)) => {
            HttpResponse::Ok().content_type("application/openmetrics-text; version=1.0.0; charset=utf-8").body(text)
        }
        _ => HttpResponse::ServiceUnavailable().finish(),
    }
}
