//! Getting a connection. A busy database is queued for, and one that is down or silent is not waited for.

use std::{
    sync::{Arc, atomic::Ordering::Relaxed, mpsc},
    time::{Duration, Instant},
};

use diesel::r2d2::Pool;
use parking_lot::RwLock;

use super::{
    connection::{Duty, Manager},
    db::Db,
    lease::Lease,
    pools::Pools,
    threads, watch,
    watch::{Line, Pulse},
};
use crate::{
    config::DatabaseUrl,
    error::{Error, Result},
};

pub const PATIENCE: Duration = Duration::from_secs(15);
pub const GLANCE: Duration = Duration::from_millis(100);

#[derive(Clone)]
pub struct Access {
    pub name: &'static str,
    pub manager: Manager,
    line: Arc<RwLock<Line>>,
}

impl Access {
    pub fn new(name: &'static str, url: &DatabaseUrl, connections: u32, duty: Duty) -> Self {
        let manager = Manager { url: url.clone(), read_only: false, duty, was_refused: Arc::default() };
        let line = Line { pulse: Pulse::Unknown, pools: Pools::new(&manager, connections), renewals: 0 };
        let line = Arc::new(RwLock::new(line));
        if url.file().is_none() && duty == Duty::Serving {
            watch::start(&line, manager.clone(), connections);
        }
        Self { name, manager, line }
    }

    pub fn lease(&self, from: fn(&Pools) -> &Pool<Manager>) -> Result<Lease> {
        let started = Instant::now();
        loop {
            let Line { pulse, pools, .. } = self.line_since(started)?;
            // While the watch gets answers, a refused connection only means that the server is at its limit.
            let is_down = pulse != Pulse::Answers && self.manager.was_refused.load(Relaxed);
            match from(&pools).get_timeout(if is_down { Duration::ZERO } else { GLANCE }) {
                Ok(connection) => return Ok(Lease::new(connection)),
                Err(cause) if is_down => return Err(self.failure(&cause.to_string())),
                Err(_) => {}
            }
        }
    }

    /// Reads on a thread that can be left behind, and again if the connections are replaced meanwhile.
    pub fn read_aside<T: Send + 'static>(
        &self,
        read: impl Fn(&mut Db) -> Result<T> + Copy + Send + 'static,
    ) -> Result<T> {
        let ((sender, answers), started, mut asked_after) = (mpsc::channel(), Instant::now(), None);
        loop {
            let renewals = self.line_since(started)?.renewals;
            if asked_after.replace(renewals) != Some(renewals) {
                let (access, sender) = (self.clone(), sender.clone());
                threads::spawn(move || {
                    sender.send(access.lease(|pools| &pools.readers).and_then(|mut db| read(&mut db))).ok();
                });
            }
            if let Ok(answer) = answers.recv_timeout(GLANCE) {
                return answer;
            }
        }
    }

    pub fn renewals(&self) -> u64 {
        self.line.read().renewals
    }

    /// Fails when it is no use to wait any longer.
    fn line_since(&self, started: Instant) -> Result<Line> {
        match self.line.read().clone() {
            Line { pulse: Pulse::Silent, .. } => Err(self.failure("it does not answer")),
            _ if started.elapsed() > PATIENCE => Err(self.failure("no connection came free")),
            line => Ok(line),
        }
    }

    fn failure(&self, why: &str) -> Error {
        Error::Database(format!("{}: {why}", self.name))
    }
}
