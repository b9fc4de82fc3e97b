use std::net::{SocketAddr, TcpListener};
use std::sync::Arc;

use super::open_data;
use crate::identity::passkeys;
use crate::infra::config::{Config, bad_setting};
use crate::infra::db::installation::FORMAT;
use crate::infra::platform::Platform;
use crate::types::paths::{self};
use crate::types::values::Clock;
use crate::web;
use crate::worker::Worker;

pub fn serve(mut config: Config) -> anyhow::Result<()> {
    // Bind both addresses before opening the databases, so that a start refused for its address changes nothing.
    let listener = bind(&mut config)?;
    let metrics_listener = config.metrics_listen.map(|address| listen_on("metrics_listen", address)).transpose()?;
    serve_until_stopped(&open_data::for_server(config, Clock::default())?, listener, metrics_listener)
}

pub fn serve_until_stopped(
    platform: &Arc<Platform>,
    listener: TcpListener,
    metrics_listener: Option<TcpListener>,
) -> anyhow::Result<()> {
    // With the usual limit of 1,024 open files, that many stalled clients would keep everyone else from connecting.
    if let Err(error) = rlimit::increase_nofile_limit(u64::MAX) {
        tracing::warn!(%error, "cannot raise the limit on open files");
    }
    let server = web::server(platform, listener, web::Hosting::OwnProcess)?;
    let metrics = metrics_listener.map(|listener| web::metrics_server(platform, listener)).transpose()?;
    let [directory, jakarta, singapore] = &platform.config.databases;
    tracing::info!(version = env!("CARGO_PKG_VERSION"), format = FORMAT, %directory, id_jakarta = %jakarta, sg_singapore = %singapore, "starting");
    let worker = Worker::start(platform);
    outln!("Plugipay is serving at {}", platform.config.url(""));
    if let Some(origin) =
        passkeys::origin(platform).filter(|origin| origin.as_str() != platform.config.url(paths::HOME))
    {
        outln!("For passkeys, open it as {origin}");
    }
    if platform.config.smtp.is_none() {
        let outbox = platform.config.outbox();
        outln!("No SMTP server is set: mail is saved in {}, and its links are printed here.", outbox.display());
    }
    // On SIGTERM the server finishes its running requests, and then the worker finishes its running jobs.
    actix_web::rt::System::new().block_on(async {
        metrics.map(actix_web::rt::spawn);
        server.await
    })?;
    worker.stop();
    Ok(())
}

/// Binds the listen address and writes it back to `config`, because with port 0 the system picks the port that the
/// default base URL must use.
pub fn bind(config: &mut Config) -> anyhow::Result<TcpListener> {
    let listener = listen_on("listen", config.listen)?;
    config.listen = listener.local_addr()?;
    Ok(listener)
}

fn listen_on(setting: &str, address: SocketAddr) -> anyhow::Result<TcpListener> {
    TcpListener::bind(address).map_err(|why| bad_setting(setting, format!("cannot listen on {address}: {why}")))
}
