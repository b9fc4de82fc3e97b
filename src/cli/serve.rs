use std::{fs::File, net::TcpListener, sync::Arc};

use super::opening;
use crate::{
    config::{Config, bad_setting},
    identity::passkeys,
    platform::Platform,
    web,
    worker::Worker,
    workspaces::moves,
};

pub fn serve(mut config: Config) -> anyhow::Result<()> {
    let listener = bind(&mut config)?;
    until_stopped(&Platform::open(config)?, listener)
}

pub fn until_stopped(platform: &Arc<Platform>, listener: TcpListener) -> anyhow::Result<()> {
    let platform = &opening::upgraded(Arc::clone(platform))?;
    let server = web::server(platform, listener, web::Hosting::OwnProcess)?;
    let metrics = platform.config.metrics_listen.map(|address| web::metrics_server(platform, address));
    let metrics = metrics.transpose().map_err(|why| bad_setting("metrics_listen", why))?;
    // Held until we exit, to tell `copy-to-postgres` that the folder is in use. Not every file system has locks.
    let _serving = File::open(&platform.config.data_dir).inspect(|folder| drop(folder.lock_shared()));
    if let Err(unfinished) = moves::require_none(platform) {
        tracing::warn!("{unfinished}");
    }
    let worker = Worker::start(platform);
    println!("Plugipay is serving at {}", platform.config.url(""));
    if let Some(origin) = passkeys::origin(platform).filter(|origin| origin.as_str() != platform.config.url("/")) {
        println!("For passkeys, open it as {origin}");
    }
    if platform.config.smtp.is_none() {
        let outbox = platform.config.data_dir.join("outbox");
        println!("No SMTP server is set: mail is saved in {}, and its links are printed here.", outbox.display());
    }
    // On SIGTERM the server finishes the requests under way, and then the worker its jobs.
    actix_web::rt::System::new().block_on(async {
        metrics.map(actix_web::rt::spawn);
        server.await
    })?;
    worker.stop();
    Ok(())
}

/// With port 0 the system picks a port, which the default base URL must then follow.
pub fn bind(config: &mut Config) -> anyhow::Result<TcpListener> {
    let listener = TcpListener::bind(config.listen);
    let listener =
        listener.map_err(|why| bad_setting("listen", format!("cannot listen on {}: {why}", config.listen)))?;
    config.listen = listener.local_addr()?;
    Ok(listener)
}
