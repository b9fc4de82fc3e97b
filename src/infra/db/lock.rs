//! Locks that work across processes and servers, and are released when their holder exits. They need no table, so they
//! work on any data format: an advisory lock on PostgreSQL, or a locked file beside the SQLite directory database.

use std::{
    fs::{self, File, TryLockError},
    io::{self, Write},
    path::PathBuf,
    thread,
    time::{Duration, Instant},
};

use super::{Database, Db};
use crate::infra::config::{DatabaseUrl, private};
use crate::types::error::{Error, Result};
use crate::types::values::random_token;

const POLL_INTERVAL: Duration = Duration::from_millis(20);
/// A message is printed once the wait for a lock has lasted this long.
const WARN_AFTER: Duration = Duration::from_secs(2);
/// Starts the label of a lock that an operator's command holds.
const COMMAND_PREFIX: &str = "command: ";

/// The kind of work that holds a lock. All but [`Task::Opening`] exclude each other.
#[derive(Clone, Copy)]
pub enum Task<'a> {
    /// Checking and migrating the data. This has its own lock, so that a server can start during a long command.
    Opening,
    /// An operator's command, with its command line. A second command fails instead of waiting.
    Command(&'a str),
    /// A server's background work, such as a purge. A command waits for it.
    Server(&'static str),
}

pub struct Lock(Mechanism);

enum Mechanism {
    /// The file contains a random token, so that the holder can tell if it was deleted or replaced.
    File { _locked: File, path: PathBuf, content: String },
    #[cfg(feature = "postgres")]
    Connection(Db),
}

impl Task<'_> {
    fn lock_name(self) -> &'static str {
        if matches!(self, Self::Opening) { "opening" } else { "maintenance" }
    }

    /// Describes the task to other processes that find the lock held.
    fn label(self) -> String {
        match self {
            Self::Opening => "another start or an upgrade".into(),
            Self::Command(command) => format!("{COMMAND_PREFIX}{command}"),
            Self::Server(work) => work.into(),
        }
    }
}

impl Lock {
    /// Takes the lock. Waits while a server holds it, and fails if a command holds it.
    pub fn acquire(directory: &DatabaseUrl, task: Task) -> Result<Self> {
        let mut warn_at = Some(Instant::now() + WARN_AFTER);
        loop {
            let holder = match Self::attempt(directory, task)? {
                Ok(lock) => return Ok(lock),
                Err(holder) => holder,
            };
            if let Some(command) = holder.strip_prefix(COMMAND_PREFIX) {
                return Err(Error::conflict(english!(
                    "`plugipay {command}` is running, so nothing was changed. Run this again when it has finished."
                )));
            } else if warn_at.take_if(|at| Instant::now() > *at).is_some() {
                errln!("Waiting for {holder} to finish.");
            }
            thread::sleep(if warn_at.is_some() { POLL_INTERVAL } else { 10 * POLL_INTERVAL });
        }
    }

    /// Takes the lock, or returns `None` if it is held.
    pub fn try_acquire(directory: &DatabaseUrl, task: Task) -> Result<Option<Self>> {
        Self::attempt(directory, task).map(Result::ok)
    }

    /// Tries once to take the lock. The inner error is the label of the current holder.
    fn attempt(directory: &DatabaseUrl, task: Task) -> Result<Result<Self, String>> {
        match directory {
            DatabaseUrl::Sqlite(file) => {
                let path = file.canonicalize().unwrap_or_else(|_| file.clone());
                let path = path.with_added_extension(format!("{}-lock", task.lock_name()));
                lock_file(path.clone(), &task.label())
                    .map_err(|cause| Error::Database(format!("cannot lock {}: {cause}", path.display())))
            }
            #[cfg(feature = "postgres")]
            DatabaseUrl::Postgres(_) => lock_in_postgres(directory, task),
        }
    }

    /// Fails if the lock has been lost. The holder calls this before each write.
    pub fn require_held(&mut self) -> Result<()> {
        let is_held = match &mut self.0 {
            Mechanism::File { path, content, .. } => fs::read_to_string(path).is_ok_and(|found| found == *content),
            #[cfg(feature = "postgres")]
            Mechanism::Connection(db) => diesel::r2d2::R2D2Connection::ping(db).is_ok(),
        };
        let lost =
            || english!("This command lost its lock on the data, so it has stopped. Nothing is lost: run it again.");
        if is_held { Ok(()) } else { Err(Error::conflict(lost())) }
    }

    /// Writes to the directory. On PostgreSQL this uses the lock's own connection, so the write cannot outlast the
    /// lock.
    pub fn write<T>(&mut self, directory: &Database, write: impl FnOnce(&mut Db) -> Result<T>) -> Result<T> {
        self.require_held()?;
        match &mut self.0 {
            Mechanism::File { .. } => write(&mut *directory.writer()?),
            #[cfg(feature = "postgres")]
            Mechanism::Connection(db) => write(db),
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        let is_held = self.require_held().is_ok();
        match &mut self.0 {
            Mechanism::File { path, .. } => drop(is_held.then(|| fs::remove_file(path))),
            // Closing the connection would release the lock too, but only a moment later.
            #[cfg(feature = "postgres")]
            Mechanism::Connection(db) => {
                drop(super::backend::query_texts(db, "SELECT pg_advisory_unlock_all()::text AS line"))
            }
        }
    }
}

/// Tries once to lock the file. The inner error is the label of the current holder.
fn lock_file(path: PathBuf, label: &str) -> io::Result<Result<Lock, String>> {
    loop {
        let mut file = private::file_options().create(true).truncate(false).open(&path)?;
        match file.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => {
                let content = fs::read_to_string(&path).unwrap_or_default();
                return Ok(Err(content.lines().next().unwrap_or("another process").into()));
            }
            Err(TryLockError::Error(cause)) => return Err(cause),
        }
        private::give_to_owner_of(&file, path.parent().unwrap_or(&path));
        let content = format!("{label}\n{}\n", random_token());
        file.set_len(0)?;
        file.write_all(content.as_bytes())?;
        // The previous holder may have deleted this file after we opened it and before we locked it.
        let mut lock = Lock(Mechanism::File { _locked: file, path: path.clone(), content });
        if lock.require_held().is_ok() {
            return Ok(Ok(lock));
        }
    }
}

/// Takes an advisory lock. The holder's label is stored in the connection's `application_name`.
#[cfg(feature = "postgres")]
fn lock_in_postgres(directory: &DatabaseUrl, task: Task) -> Result<Result<Lock, String>> {
    use diesel::{prelude::*, sql_types::Text};

    use super::{
        backend::query_texts,
        connection::{self, APPLICATION_NAME},
    };

    let mut db = connection::open_unpooled(directory).map_err(|cause| Error::Database(cause.to_string()))?;
    // With these keepalives, the lock of an unreachable machine is released within half a minute.
    let setup = "SELECT set_config('application_name', $1, false), set_config('tcp_keepalives_idle', '15', false), \
                 set_config('tcp_keepalives_interval', '5', false), set_config('tcp_keepalives_count', '3', false)";
    diesel::sql_query(setup).bind::<Text, _>(format!("{APPLICATION_NAME}{}", task.label())).execute(&mut db)?;
    // The mask keeps the key non-negative, so that it can be compared with `objid` in `pg_locks`.
    let key = format!("hashtext('plugipay {} ' || coalesce(current_schema(), '')) & 2147483647", task.lock_name());
    if query_texts(&mut db, &format!("SELECT pg_try_advisory_lock({key})::text AS line"))? == ["true"] {
        return Ok(Ok(Lock(Mechanism::Connection(db))));
    }
    let holders = format!(
        "SELECT application_name AS line FROM pg_locks JOIN pg_stat_activity USING (pid) \
         WHERE locktype = 'advisory' AND granted AND datname = current_database() AND objid = ({key})::oid"
    );
    let name = query_texts(&mut db, &holders)?.pop().unwrap_or_default();
    Ok(Err(name.strip_prefix(APPLICATION_NAME).unwrap_or("another process").into()))
}
