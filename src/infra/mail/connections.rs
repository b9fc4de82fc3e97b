//! A pool of SMTP connections. They are reused between emails. If the relay refuses more connections, emails queue for
//! the open ones.

use std::{
    thread,
    time::{Duration, Instant},
};

use lettre::{Message, transport::smtp::client::SmtpConnection};
use parking_lot::{Condvar, Mutex, MutexGuard};

use super::send_error::SendError;
use super::smtp;
use crate::infra::config::Relay;
use crate::types::error::Result;

const IDLE_TIMEOUT: Duration = Duration::from_secs(5);
/// How long a connection limit learnt from the relay is obeyed before more connections are tried.
const LIMIT_LIFETIME: Duration = Duration::from_secs(60);
const MAX_CONNECT_ATTEMPTS: usize = 4;

#[derive(Default)]
pub struct SmtpPool {
    /// Held by the first waiting sender, so that senders are served in order.
    queue: Mutex<()>,
    state: Mutex<State>,
    slot_freed: Condvar,
}

#[derive(Default)]
struct State {
    /// Idle connections, each with the time when it was last used.
    idle: Vec<(SmtpConnection, Instant)>,
    in_use: usize,
    /// How many connections the relay allows, and until when that limit is obeyed.
    limit: Option<(usize, Instant)>,
}

impl SmtpPool {
    pub(super) fn send(&self, relay: &Relay, message: &Message) -> Result<(), SendError> {
        let mut tries = 1;
        let connection = loop {
            match smtp::begin(relay, self.acquire(), message) {
                Ok(connection) => break connection,
                Err(error) if self.release_after_failure(error.is_transient()) && tries < MAX_CONNECT_ATTEMPTS => {
                    tries += 1
                }
                Err(error) => return Err(SendError::temporary(error)),
            }
        };
        let outcome = smtp::finish(connection, message);
        let mut state = self.release();
        outcome.map(|reusable| state.idle.extend(reusable.map(|reusable| (reusable, Instant::now()))))
    }

    pub fn close_idle(&self) {
        for (mut connection, _) in
            self.state.lock().idle.extract_if(.., |(_, used_at)| used_at.elapsed() > IDLE_TIMEOUT)
        {
            thread::spawn(move || connection.quit());
        }
    }

    /// Waits for a free slot, and returns an idle connection if there is one.
    fn acquire(&self) -> Option<SmtpConnection> {
        let first_in_line = self.queue.lock();
        let mut state = self.state.lock();
        while let Some((_, until)) =
            state.limit.filter(|(limit_count, until)| state.in_use >= *limit_count && Instant::now() < *until)
        {
            self.slot_freed.wait_until(&mut state, until);
        }
        state.in_use += 1;
        MutexGuard::unlock_fair(first_in_line);
        state.idle.pop().map(|(connection, _)| connection)
    }

    fn release(&self) -> MutexGuard<'_, State> {
        let mut state = self.state.lock();
        state.in_use -= 1;
        self.slot_freed.notify_one();
        state
    }

    /// Releases a slot whose connection failed. A temporary error while other connections are open is taken as the
    /// relay's connection limit, and then this returns true.
    fn release_after_failure(&self, is_transient: bool) -> bool {
        let mut state = self.release();
        let limit = Some(state.in_use + state.idle.len()).filter(|open| is_transient && *open > 0);
        state.limit = limit.map(|limit_count| (limit_count, Instant::now() + LIMIT_LIFETIME)).or(state.limit);
        limit.is_some()
    }
}
