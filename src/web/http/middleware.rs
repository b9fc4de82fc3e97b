//! What happens around every handler: security headers, the log line, and addresses that name a workspace.

use std::time::Instant;

use actix_web::body::MessageBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::http::Uri;
use actix_web::http::header::{self, HeaderName};
use actix_web::middleware::{DefaultHeaders, Next};
use actix_web::web::Data;
use actix_web::{Error, HttpMessage};

use crate::infra::platform::Platform;
use crate::types::paths;
use crate::types::values::RequestId;

pub const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; \
    font-src 'self'; connect-src 'self'; base-uri 'none'; frame-ancestors 'none'; form-action 'self'";

pub fn security_headers(is_https: bool) -> DefaultHeaders {
    let headers = DefaultHeaders::new()
        .add((header::CACHE_CONTROL, "no-store"))
        .add((header::CONTENT_SECURITY_POLICY, CONTENT_SECURITY_POLICY))
        .add((header::X_CONTENT_TYPE_OPTIONS, "nosniff"))
        .add((header::REFERRER_POLICY, "same-origin"));
    if is_https { headers.add((header::STRICT_TRANSPORT_SECURITY, "max-age=31536000")) } else { headers }
}

/// Gives the request its id, and logs and counts it by its route's pattern, since a path can hold a secret token.
pub async fn log_request(
    platform: Data<Platform>,
    request: ServiceRequest,
    next: Next<impl MessageBody>,
) -> Result<ServiceResponse<impl MessageBody>, Error> {
    let started = Instant::now();
    let id = RequestId::new(platform.now());
    request.extensions_mut().insert(id);
    let mut response = next.call(request).await?;
    response.headers_mut().insert(HeaderName::from_static("x-request-id"), id.as_str().try_into()?);
    let route = response.request().match_pattern().unwrap_or_else(|| "(unknown)".into());
    let status = response.status().as_u16();
    let millis = u64::try_from(started.elapsed().as_millis()).unwrap_or(u64::MAX);
    let span = tracing::info_span!("request", %id);
    tracing::info!(parent: &span, method = %response.request().method(), route, status, millis);
    platform.metrics.count_request(route, status, started.elapsed());
    Ok(response)
}

/// A request that was made as `/w/{slug}/…`.
pub struct NamedWorkspace {
    pub slug: String,
    /// The path and query as they were sent.
    pub target: String,
}

/// Routes a GET of `/w/{slug}/…` as `/dashboard/…`, so that each page has one route.
pub fn route_named_workspace(request: &mut ServiceRequest) {
    let Some((slug, path)) = paths::split_slug(request.path()).filter(|_| request.method().is_safe()) else { return };
    let Ok(uri) = format!("{path}?{}", request.query_string()).parse::<Uri>() else { return };
    let target = request.uri().path_and_query().map(ToString::to_string).unwrap_or_default();
    request.extensions_mut().insert(NamedWorkspace { slug: slug.into(), target });
    request.match_info_mut().get_mut().update(&uri);
    request.head_mut().uri = uri;
}
