//! A transaction shared by several writes. Each runs in a savepoint, so that it can fail alone.

use std::{
    sync::{Arc, OnceLock},
    time::{Duration, Instant},
};

use diesel::connection::SimpleConnection;

use crate::infra::db::Transaction;
use crate::types::error::{Error, Result};

pub struct SharedTransaction {
    transaction: Transaction,
    commit_guard: CommitGuard,
    started_at: Instant,
}

/// Whether the transaction was committed, or why not.
#[derive(Clone, Default)]
pub struct CommitResult(Arc<OnceLock<Result<(), String>>>);

/// Publishes the commit's result to the waiting writers however the transaction ends, even by a panic.
struct CommitGuard(CommitResult);

impl SharedTransaction {
    pub fn new(transaction: Transaction) -> Self {
        Self { transaction, commit_guard: CommitGuard(CommitResult::default()), started_at: Instant::now() }
    }

    /// Runs `act` in a savepoint. The outer error means that the whole transaction is lost, as when SQLite's disk is
    /// full.
    pub fn join<T>(mut self, act: impl FnOnce(Transaction) -> (Transaction, Result<T>)) -> Result<(Self, Result<T>)> {
        self.transaction.batch_execute("SAVEPOINT turn")?;
        let (mut transaction, outcome) = act(self.transaction);
        transaction.batch_execute(if outcome.is_ok() { "RELEASE turn" } else { "ROLLBACK TO turn; RELEASE turn" })?;
        Ok((Self { transaction, ..self }, outcome))
    }

    pub fn commit(self) {
        self.commit_guard.publish(self.transaction.commit().map_err(|error| match error {
            Error::Database(why) => why,
            other => format!("{other:?}"),
        }));
    }

    /// The time since the first write finished.
    pub fn age(&self) -> Duration {
        self.started_at.elapsed()
    }

    pub fn commit_result(&self) -> CommitResult {
        self.commit_guard.0.clone()
    }
}

impl CommitResult {
    pub fn is_known(&self) -> bool {
        self.0.get().is_some()
    }

    pub fn wait(&self) -> Result<()> {
        self.0.wait().clone().map_err(Error::Database)
    }
}

impl CommitGuard {
    fn publish(&self, commit_result: Result<(), String>) {
        self.0.0.get_or_init(|| commit_result);
    }
}

impl Drop for CommitGuard {
    fn drop(&mut self) {
        self.publish(Err("a later change failed, and took their transaction with it".into()));
    }
}
