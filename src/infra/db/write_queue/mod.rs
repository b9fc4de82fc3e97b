//! Group commit. A workspace's writers queue before they take a connection, so together they hold at most one. Writers
//! that are queued at the same time can share a transaction, and so one `fsync`.

mod shared;
#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use parking_lot::{Mutex, ReentrantMutex, ReentrantMutexGuard};
use shared::SharedTransaction;

use super::Transaction;
use crate::types::error::{Error, Result};
use crate::types::values::WorkspaceId;

pub const QUEUE_TIMEOUT: Duration = Duration::from_secs(10);
/// Each waiting writer holds a thread, so the number for one workspace is limited.
const MAX_WAITING: usize = 100;

/// One workspace's queue: a lock around the transaction that the previous writer left open. A reentrant mutex is used
/// because it can tell whether the current thread holds it.
type Queue = ReentrantMutex<Cell<Option<SharedTransaction>>>;

pub struct WriteQueue {
    queues: Mutex<HashMap<WorkspaceId, Arc<Queue>>>,
    /// How long after its first write a transaction is still passed to the next writer.
    group_commit_window: Duration,
}

impl WriteQueue {
    pub fn new(group_commit_window: Duration) -> Self {
        Self { queues: Mutex::default(), group_commit_window }
    }

    /// Runs `act`, and returns once its writes are committed or rolled back. `begin` is called only if there is no open
    /// transaction to join. An error from `act` also waits for the commit, since it may depend on an earlier write in
    /// the same transaction.
    pub fn run<T>(
        &self,
        workspace: WorkspaceId,
        begin: impl FnOnce() -> Result<Transaction>,
        act: impl FnOnce(Transaction) -> (Transaction, Result<T>),
    ) -> Result<T> {
        let queue = self.queue_of(workspace)?;
        let guard = queue.try_lock_for(QUEUE_TIMEOUT).ok_or_else(busy_error)?;
        let open_transaction = guard.take();
        let is_first = open_transaction.is_none();
        let (shared, outcome) = match open_transaction {
            Some(shared) => shared.join(act)?,
            None => {
                let (transaction, outcome) = act(begin()?);
                outcome.map(|outcome| (SharedTransaction::new(transaction), Ok(outcome)))?
            }
        };
        let commit_result = shared.commit_result();
        if shared.age() < self.group_commit_window && !self.is_other_workspace_waiting(workspace) {
            guard.set(Some(shared));
        } else {
            shared.commit();
        }
        // A fair unlock, so that a job writing in a loop cannot starve a request.
        ReentrantMutexGuard::unlock_fair(guard);
        if is_first && !commit_result.is_known() {
            // The first writer queues again and commits for those that joined. If nobody is waiting, it commits at
            // once.
            let guard = queue.lock();
            if let Some(shared) = guard.take() {
                shared.commit();
            }
            ReentrantMutexGuard::unlock_fair(guard);
        }
        commit_result.wait().and(outcome)
    }

    pub fn is_held_by_this_thread(&self) -> bool {
        self.queues.lock().values().any(|queue| queue.is_owned_by_current_thread())
    }

    /// How many writers there are, at work or queued, in all workspaces.
    pub fn writer_count(&self) -> usize {
        self.queues.lock().values().map(|queue| Arc::strong_count(queue) - 1).sum()
    }

    /// Whether another workspace has a writer queued. SQLite has one writer, so that workspace must not be kept waiting
    /// for longer than one write takes.
    fn is_other_workspace_waiting(&self, own_workspace: WorkspaceId) -> bool {
        self.queues.lock().iter().any(|(workspace, queue)| *workspace != own_workspace && Arc::strong_count(queue) > 1)
    }

    fn queue_of(&self, workspace: WorkspaceId) -> Result<Arc<Queue>> {
        let mut queues = self.queues.lock();
        // The map holds one reference to a queue, and each of its writers holds another.
        queues.retain(|_, queue| Arc::strong_count(queue) > 1);
        let queue = queues.entry(workspace).or_default();
        if Arc::strong_count(queue) > MAX_WAITING { Err(busy_error()) } else { Ok(Arc::clone(queue)) }
    }
}

fn busy_error() -> Error {
    Error::Unavailable(t!("This workspace is too busy to take a change right now. Nothing was saved. Try again."))
}
