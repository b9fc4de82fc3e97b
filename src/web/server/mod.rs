//! The actix server: it reads a request, runs its handler on a blocking thread, and writes the response.

mod health;

use std::{net::TcpListener, sync::Arc, time::Duration};

use actix_web::{
    App, HttpRequest, HttpResponse, HttpServer, Resource,
    dev::{Server, Service},
    http::Method,
    middleware::Compress,
    rt::time::timeout,
    web,
    web::{Data, Payload},
};
use socket2::SockRef;

use super::http::body::Budget;
use super::http::request::Request;
use super::http::router::Route;
use super::http::{cookies, errors};
use super::layout::{accent, assets};
use super::routes::{ROUTES, UNKNOWN};
use crate::infra::platform::Platform;
use crate::types::i18n::Language;

const SHUTDOWN_SECONDS: u64 = 30;
/// The kernel's receive buffer for each connection. actix drains this buffer before a handler can refuse the request,
/// so its size bounds the memory that a connection uses outside the [`Budget`] for request bodies.
const RECEIVE_BUFFER_BYTES: usize = 32 << 10;
/// How long to wait for a handler that is stuck on an unresponsive database. Everything else that a handler waits for
/// has a shorter timeout.
const REQUEST_TIMEOUT: Duration = Duration::from_secs(40);

/// Where the server runs. Inside a test it has one worker thread and installs no signal handlers.
pub enum Hosting {
    OwnProcess,
    InTest,
}

pub fn server(platform: &Arc<Platform>, listener: TcpListener, hosting: Hosting) -> std::io::Result<Server> {
    let platform = Data::from(Arc::clone(platform));
    SockRef::from(&listener).set_recv_buffer_size(RECEIVE_BUFFER_BYTES)?;
    let budget = Data::new(Budget::default());
    let server = HttpServer::new(move || {
        let pages = web::scope("")
            .service(resources())
            .default_service(web::to(|http, payload| serve(&UNKNOWN, http, payload)));
        App::new()
            .app_data(platform.clone())
            .app_data(budget.clone())
            .service(web::resource("/healthz").to(health::healthz))
            .service(web::resource("/readyz").to(health::readyz))
            .service(web::resource("/assets/{file}").wrap(Compress::default()).to(assets::serve))
            .service(web::resource("/assets/accent/{colour}.css").to(accent::serve))
            .service(pages.wrap(cookies::session_middleware(&platform)).wrap_fn(|mut request, pages| {
                cookies::drop_foreign(request.headers_mut());
                pages.call(request)
            }))
    });
    let server = server.tcp_nodelay(true).keep_alive(Duration::from_secs(75)).shutdown_timeout(SHUTDOWN_SECONDS);
    let server = match hosting {
        Hosting::OwnProcess => server,
        Hosting::InTest => server.workers(1).disable_signals(),
    };
    Ok(server.listen(listener)?.run())
}

/// Serves `/metrics` on its own address, which need not be reachable from outside.
pub fn metrics_server(platform: &Arc<Platform>, listener: TcpListener) -> std::io::Result<Server> {
    let platform = Data::from(Arc::clone(platform));
    let app = move || App::new().app_data(platform.clone()).route("/metrics", web::get().to(health::metrics));
    Ok(HttpServer::new(app).workers(1).disable_signals().listen(listener)?.run())
}

/// One resource for each path, in the order of the route table.
fn resources() -> Vec<Resource> {
    let mut paths: Vec<&str> = Vec::new();
    for route in ROUTES.iter() {
        if !paths.contains(&route.path) {
            paths.push(route.path);
        }
    }
    paths.into_iter().map(resource).collect()
}

fn resource(path: &'static str) -> Resource {
    let mut resource = web::resource(path).default_service(web::to(|http, payload| serve(&UNKNOWN, http, payload)));
    for route in ROUTES.iter().filter(|route| route.path == path) {
        let head = (route.method == Method::GET).then_some(Method::HEAD);
        for method in head.into_iter().chain([route.method.clone()]) {
            resource = resource.route(web::method(method).to(move |http, payload| serve(route, http, payload)));
        }
    }
    resource
}

async fn serve(route: &'static Route, http: HttpRequest, payload: Payload) -> HttpResponse {
    let started = std::time::Instant::now();
    let Some((platform, budget)) = http.app_data::<Data<Platform>>().zip(http.app_data::<Data<Budget>>()) else {
        return errors::panic_response(Language::English);
    };
    let request = Request::read(platform.clone().into_inner(), budget, &http, payload, route.upload).await;
    let span = tracing::info_span!("request", id = %request.id);
    let id = request.id;
    let language = request.reader.language();
    let inner_span = span.clone();
    let handled = web::block(move || inner_span.in_scope(|| route.handle(request)));
    let response = match timeout(REQUEST_TIMEOUT, handled).await {
        Ok(Ok(Some((request, reply)))) => request.respond(&http, reply),
        Ok(_) => errors::panic_response(language),
        Err(_) => errors::timeout_response(http.path(), id, platform.now(), language),
    };
    // Log the route's pattern rather than the path, which can contain a secret token.
    let status = response.status().as_u16();
    let millis = u64::try_from(started.elapsed().as_millis()).unwrap_or(u64::MAX);
    platform.metrics.count_request(route.path, status, started.elapsed());
    tracing::info!(parent: &span, method = %http.method(), route = route.path, status, millis);
    response
}
