//! A workspace's writers take turns before they take a connection, so however many wait, they hold at most one. Those
//! that are in line together can share a transaction, and so one `fsync`.

mod shared;
#[cfg(test)]
mod tests;

use std::{cell::Cell, collections::HashMap, sync::Arc, time::Duration};

use parking_lot::{Mutex, ReentrantMutex, ReentrantMutexGuard};
use shared::Shared;

use super::Transaction;
use crate::types::error::{Error, Result};
use crate::types::values::WorkspaceId;

pub const QUEUE_TIMEOUT: Duration = Duration::from_secs(10);
/// Each waiting writer holds a thread, so one workspace may not have too many.
const MAX_WAITING: usize = 100;

/// Whoever holds the lock has the turn, and finds there the transaction that the last one left open. This kind of
/// lock knows its holder.
type Queue = ReentrantMutex<Cell<Option<Shared>>>;

pub struct WriteQueue {
    queues: Mutex<HashMap<WorkspaceId, Arc<Queue>>>,
    /// How long after its first change a transaction is still passed on.
    share_for: Duration,
}

impl WriteQueue {
    pub fn new(share_for: Duration) -> Self {
        Self { queues: Mutex::default(), share_for }
    }

    /// Returns once what `act` did is durable, or undone. A refusal waits too: it may rest on a change before it.
    pub fn take<T>(
        &self,
        workspace: WorkspaceId,
        begin: impl FnOnce() -> Result<Transaction>,
        act: impl FnOnce(Transaction) -> (Transaction, Result<T>),
    ) -> Result<T> {
        let queue = self.queue_of(workspace)?;
        let turn = queue.try_lock_for(QUEUE_TIMEOUT).ok_or_else(busy)?;
        let left_open = turn.take();
        let is_first = left_open.is_none();
        let (shared, outcome) = match left_open {
            Some(shared) => shared.join(act)?,
            None => {
                let (transaction, outcome) = act(begin()?);
                outcome.map(|outcome| (Shared::new(transaction), Ok(outcome)))?
            }
        };
        let commit_result = shared.commit_result();
        if shared.age() < self.share_for && !self.has_neighbour_waiting(workspace) {
            turn.set(Some(shared));
        } else {
            shared.commit();
        }
        // Straight to the next in line, or a job's loop could keep a person waiting.
        ReentrantMutexGuard::unlock_fair(turn);
        if is_first && !commit_result.is_known() {
            // At the back of the line, it commits for those before it. With nobody in line, that is at once.
            let turn = queue.lock();
            if let Some(shared) = turn.take() {
                shared.commit();
            }
            ReentrantMutexGuard::unlock_fair(turn);
        }
        commit_result.wait().and(outcome)
    }

    pub fn is_held_here(&self) -> bool {
        self.queues.lock().values().any(|queue| queue.is_owned_by_current_thread())
    }

    /// SQLite has one writer, and a neighbour must not wait for it any longer than one change takes.
    fn has_neighbour_waiting(&self, own: WorkspaceId) -> bool {
        self.queues.lock().iter().any(|(workspace, queue)| *workspace != own && Arc::strong_count(queue) > 1)
    }

    fn queue_of(&self, workspace: WorkspaceId) -> Result<Arc<Queue>> {
        let mut queues = self.queues.lock();
        queues.retain(|_, queue| Arc::strong_count(queue) > 1);
        let queue = queues.entry(workspace).or_default();
        if Arc::strong_count(queue) > MAX_WAITING { Err(busy()) } else { Ok(Arc::clone(queue)) }
    }
}

fn busy() -> Error {
    Error::Unavailable(t!("This workspace is too busy to take a change just now. Nothing was saved. Try again."))
}
