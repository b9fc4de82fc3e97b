use std::error::Error;
use std::sync::Arc;
use std::thread;
use std::time::SystemTime;

use actix_web::dev::ServerHandle;
use chrono::{DateTime, Utc};

use super::{Cli, open_data, serve};
use crate::infra::config::Config;
use crate::infra::platform::Platform;
use crate::types::values::Clock;
use crate::{web, worker};

/// The real server, run in this process, with the clock and the jobs under the test's control. It stops when dropped.
/// Password hashing is made cheap, so it must not hold real accounts.
pub struct TestServer {
    platform: Arc<Platform>,
    handle: ServerHandle,
    thread: Option<thread::JoinHandle<std::io::Result<()>>>,
}

impl TestServer {
    /// Takes the program's flags. The environment is ignored, so that a test cannot reach a real database by accident.
    /// Jumps in the clock's time are trusted at once, unless a flag says otherwise.
    pub fn start(flags: &[String], now: SystemTime) -> Result<Self, Box<dyn Error + Send + Sync>> {
        let flags = Cli::flags_from(&[&["--clock-settle-seconds=0".into()], flags].concat())?;
        let mut config = Config::new(&flags)?;
        config.password_memory_kib = 64;
        let listener = serve::bind(&mut config)?;
        let clock = Clock::default();
        clock.set(Some(DateTime::<Utc>::from(now).into()));
        let platform = open_data::for_server(config, clock)?;
        let server = web::server(&platform, listener, web::Hosting::InTest)?;
        let handle = server.handle();
        let thread = Some(thread::spawn(|| actix_web::rt::System::new().block_on(server)));
        Ok(Self { platform, handle, thread })
    }

    /// The server's address, such as `http://127.0.0.1:41234`.
    pub fn address(&self) -> String {
        format!("http://{}", self.platform.config.listen)
    }

    /// The server's time. It moves only when set, and by a millisecond with each reading.
    pub fn now(&self) -> SystemTime {
        self.platform.now().into()
    }

    pub fn set_time(&self, now: SystemTime) {
        self.platform.clock.set(Some(DateTime::<Utc>::from(now).into()));
    }

    /// Runs jobs until none is due, and returns how many ran.
    pub fn run_due_jobs(&self) -> Result<usize, Box<dyn Error + Send + Sync>> {
        Ok(worker::run_due(&self.platform)?)
    }

    /// Runs `test` while the job worker of a real server is running.
    pub fn with_worker<T>(&self, test: impl FnOnce() -> T) -> T {
        let worker = worker::Worker::start(&self.platform);
        let result = test();
        worker.stop();
        result
    }

    /// Every route, as in `GET /dashboard/team`.
    pub fn api_and_scim_routes() -> Vec<String> {
        web::machine_route_names()
    }
}

impl Drop for TestServer {
    fn drop(&mut self) {
        // `stop` sends its command at once, so its future need not be awaited. The join below waits for the shutdown.
        drop(self.handle.stop(false));
        self.thread.take().map(thread::JoinHandle::join);
    }
}
