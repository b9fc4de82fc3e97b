//! The actix server, with its routes and middleware.

mod health;

use std::net::TcpListener;
use std::sync::Arc;
use std::time::Duration;

use actix_web::dev::{Server, Service};
use actix_web::middleware::{Compress, from_fn};
use actix_web::web::{self, Data};
use actix_web::{App, HttpServer};
use socket2::SockRef;

use super::auth::{SignedIn, Visitor};
use super::browser::BrowserCaller;
use super::http::adapter::{self, Caller};
use super::http::body::Budget;
use super::http::middleware;
use super::http::response::Response;
use super::layout::{accent, assets};
use super::{account, api, dashboard, hosted, scim, session};
use crate::infra::platform::Platform;
use crate::types::error::Error;
use crate::types::paths;

const SHUTDOWN_SECONDS: u64 = 30;
/// The kernel's receive buffer for each connection. actix drains this buffer before a handler can refuse the request,
/// so its size bounds the memory that a connection uses outside the [`Budget`] for request bodies.
const RECEIVE_BUFFER_BYTES: usize = 32 << 10;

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
            .configure(dashboard::routes)
            .configure(hosted::routes)
            .configure(account::routes)
            .default_service(adapter::to(web::route(), not_found))
            .wrap(session::session_middleware(&platform))
            .wrap_fn(|mut request, pages| {
                session::drop_foreign_cookies(request.headers_mut());
                middleware::route_named_workspace(&mut request);
                pages.call(request)
            });
        let logged = web::scope("").configure(api::routes).configure(scim::routes).service(pages);
        App::new()
            .app_data(platform.clone())
            .app_data(budget.clone())
            .wrap(middleware::security_headers(platform.config.is_https()))
            .service(web::resource("/healthz").to(health::healthz))
            .service(web::resource("/readyz").to(health::readyz))
            .service(web::resource("/assets/{file}").wrap(Compress::default()).to(assets::serve))
            .service(web::resource("/assets/accent/{colour}.css").to(accent::serve))
            .service(logged.wrap(from_fn(middleware::log_request)))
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

/// Answers a path that no route has. Under `/dashboard`, the user signs in first and gets the dashboard's layout.
fn not_found(visitor: &Visitor) -> Result<Response, Error> {
    if !visitor.path().starts_with(paths::OVERVIEW) {
        return Err(Error::NotFound);
    }
    Ok(SignedIn::require(visitor).map_or_else(|refusal| *refusal, |person| person.error_response(&Error::NotFound)))
}

/// The method and path of each route of the API and of SCIM.
pub fn machine_route_names() -> Vec<String> {
    api::route_names().chain(scim::route_names()).collect()
}
