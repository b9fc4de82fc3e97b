//! A workspace's writers take turns before they take a connection, so however many wait, they hold at most one.

use std::{collections::HashMap, sync::Arc, time::Duration};

use parking_lot::{Mutex, MutexGuard};

use crate::{
    error::{Error, Result},
    values::WorkspaceId,
};

pub const PATIENCE: Duration = Duration::from_secs(10);
/// Each waits on a thread, and other workspaces need threads too.
const MOST_WAITING: usize = 100;

#[derive(Default)]
pub struct Turns(Mutex<HashMap<WorkspaceId, Arc<Mutex<()>>>>);

impl Turns {
    pub fn take<T>(&self, workspace: WorkspaceId, act: impl FnOnce() -> Result<T>) -> Result<T> {
        let queue = self.queue_of(workspace)?;
        let turn = queue.try_lock_for(PATIENCE).ok_or_else(busy)?;
        let outcome = act();
        // Straight to the next in line, or a job's loop could keep a person waiting.
        MutexGuard::unlock_fair(turn);
        outcome
    }

    fn queue_of(&self, workspace: WorkspaceId) -> Result<Arc<Mutex<()>>> {
        let mut queues = self.0.lock();
        queues.retain(|_, queue| Arc::strong_count(queue) > 1);
        let queue = queues.entry(workspace).or_default();
        if Arc::strong_count(queue) > MOST_WAITING { Err(busy()) } else { Ok(Arc::clone(queue)) }
    }
}

fn busy() -> Error {
    Error::Unavailable(t!("This workspace is too busy to take a change just now. Nothing was saved. Try again."))
}
