//! Locks that hold across processes and servers, and end with their holder. They need no table, so they work on data
//! of any format: an advisory lock in a PostgreSQL directory, or a locked file beside a SQLite one.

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
/// A shorter wait is not worth a message.
const SILENT_WAIT: Duration = Duration::from_secs(2);
const COMMAND_PREFIX: &str = "command: ";

/// What holds a lock. All but [`Task::Opening`] exclude each other.
#[derive(Clone, Copy)]
pub enum Task<'a> {
    /// Checking the data and migrating it. It has a lock of its own, so that a server can start during a long command.
    Opening,
    /// An operator's command, as it is typed. Another command is refused.
    Command(&'a str),
    /// A server's own work, such as a purge. A command waits for it.
    Server(&'static str),
}

pub struct Lock(Holder);

enum Holder {
    /// The file has a token in it, by which its holder can tell that nobody has deleted or replaced it.
    File { _locked: File, path: PathBuf, content: String },
    #[cfg(feature = "postgres")]
    Connection(Db),
}

impl Task<'_> {
    fn lock_name(self) -> &'static str {
        if matches!(self, Self::Opening) { "opening" } else { "maintenance" }
    }

    fn label(self) -> String {
        match self {
            Self::Opening => "another start or an upgrade".into(),
            Self::Command(command) => format!("{COMMAND_PREFIX}{command}"),
            Self::Server(work) => work.into(),
        }
    }
}

impl Lock {
    /// Waits for a server's work, and fails if a command has the lock.
    pub fn acquire(directory: &DatabaseUrl, task: Task) -> Result<Self> {
        let mut speak_at = Some(Instant::now() + SILENT_WAIT);
        loop {
            let holder = match Self::attempt(directory, task)? {
                Ok(lock) => return Ok(lock),
                Err(holder) => holder,
            };
            if let Some(command) = holder.strip_prefix(COMMAND_PREFIX) {
                return Err(Error::conflict(english!(
                    "`plugipay {command}` is running, so nothing was changed. Run this again when it has finished."
                )));
            } else if speak_at.take_if(|at| Instant::now() > *at).is_some() {
                eprintln!("Waiting for {holder} to finish.");
            }
            thread::sleep(if speak_at.is_some() { POLL_INTERVAL } else { 10 * POLL_INTERVAL });
        }
    }

    /// `None` if anyone has it.
    pub fn try_acquire(directory: &DatabaseUrl, task: Task) -> Result<Option<Self>> {
        Self::attempt(directory, task).map(Result::ok)
    }

    /// The inner error is the holder's label.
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

    /// For its holder to call before each write.
    pub fn require_held(&mut self) -> Result<()> {
        let is_held = match &mut self.0 {
            Holder::File { path, content, .. } => fs::read_to_string(path).is_ok_and(|found| found == *content),
            #[cfg(feature = "postgres")]
            Holder::Connection(db) => diesel::r2d2::R2D2Connection::ping(db).is_ok(),
        };
        let lost =
            || english!("This command lost its lock on the data, so it has stopped. Nothing is lost: run it again.");
        if is_held { Ok(()) } else { Err(Error::conflict(lost())) }
    }

    /// Writes to the directory. On PostgreSQL that is through the lock's own connection, so it cannot outlast the lock.
    pub fn write<T>(&mut self, directory: &Database, write: impl FnOnce(&mut Db) -> Result<T>) -> Result<T> {
        self.require_held()?;
        match &mut self.0 {
            Holder::File { .. } => write(&mut *directory.writer()?),
            #[cfg(feature = "postgres")]
            Holder::Connection(db) => write(db),
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        let is_held = self.require_held().is_ok();
        match &mut self.0 {
            Holder::File { path, .. } => drop(is_held.then(|| fs::remove_file(path))),
            // Closing the connection would do it too, but only a moment later.
            #[cfg(feature = "postgres")]
            Holder::Connection(db) => drop(super::backend::texts(db, "SELECT pg_advisory_unlock_all()::text AS line")),
        }
    }
}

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
        // The last holder may have deleted this file between our opening and our locking it.
        let mut lock = Lock(Holder::File { _locked: file, path: path.clone(), content });
        if lock.require_held().is_ok() {
            return Ok(Ok(lock));
        }
    }
}

/// The holder's label is in its connection's name.
#[cfg(feature = "postgres")]
fn lock_in_postgres(directory: &DatabaseUrl, task: Task) -> Result<Result<Lock, String>> {
    use diesel::{prelude::*, sql_types::Text};

    use super::{
        backend::texts,
        connection::{self, APPLICATION_NAME},
    };

    let mut db = connection::open_unpooled(directory).map_err(|cause| Error::Database(cause.to_string()))?;
    // With the keepalives, the lock of a machine that has vanished ends in half a minute.
    let setup = "SELECT set_config('application_name', $1, false), set_config('tcp_keepalives_idle', '15', false), \
                 set_config('tcp_keepalives_interval', '5', false), set_config('tcp_keepalives_count', '3', false)";
    diesel::sql_query(setup).bind::<Text, _>(format!("{APPLICATION_NAME}{}", task.label())).execute(&mut db)?;
    let key = format!("hashtext('plugipay {} ' || coalesce(current_schema(), '')) & 2147483647", task.lock_name());
    if texts(&mut db, &format!("SELECT pg_try_advisory_lock({key})::text AS line"))? == ["true"] {
        return Ok(Ok(Lock(Holder::Connection(db))));
    }
    let holders = format!(
        "SELECT application_name AS line FROM pg_locks JOIN pg_stat_activity USING (pid) \
         WHERE locktype = 'advisory' AND granted AND datname = current_database() AND objid = ({key})::oid"
    );
    let name = texts(&mut db, &holders)?.pop().unwrap_or_default();
    Ok(Err(name.strip_prefix(APPLICATION_NAME).unwrap_or("another process").into()))
}
