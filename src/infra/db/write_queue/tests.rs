use std::{thread, time::Duration};

use chrono::Utc;
use diesel::{connection::SimpleConnection, dsl::sql, prelude::*, sql_types::Text};

use super::WriteQueue;
use crate::infra::config::DatabaseUrl;
use crate::infra::db::connector::Connector;
use crate::infra::db::{ConnectionProfile, Db};
use crate::types::error::{Error, Result};
use crate::types::values::WorkspaceId;

const TABLES: &str = "CREATE TABLE marks (name TEXT PRIMARY KEY); \
                      CREATE TABLE orphans (mark TEXT REFERENCES marks DEFERRABLE INITIALLY DEFERRED)";
const FOR_EVER: Duration = Duration::MAX;

/// What a reader saw after each of two writes returned (`None` if that write failed), and at the end.
#[derive(Debug, PartialEq)]
struct Seen {
    first: Option<String>,
    second: Option<String>,
    at_the_end: String,
}

fn seen(first: Option<&str>, second: Option<&str>, at_the_end: &str) -> Seen {
    Seen { first: first.map(Into::into), second: second.map(Into::into), at_the_end: at_the_end.into() }
}

fn committed_marks(database: &Connector) -> String {
    let all = sql::<Text>("(SELECT coalesce(group_concat(name, '' ORDER BY name), '') FROM marks)");
    diesel::select(all).get_result(&mut *database.checkout(|pools| &pools.readers).unwrap()).unwrap()
}

/// One write inserts "a" while a second queues to insert "b" and then run `after_second_insert`. A test cannot see when
/// a thread has queued, so this retries with longer pauses until both share a transaction.
fn run_in_shared_transaction(after_second_insert: fn(&mut Db) -> Result<()>) -> Seen {
    (1..100)
        .find_map(|pause_steps| try_two_writes(&WriteQueue::new(FOR_EVER), pause_steps, after_second_insert))
        .expect("they never shared a transaction")
}

/// Runs the two writes once, with a pause of 10 ms for each step. Returns `None` if they did not share a transaction.
fn try_two_writes(
    queue: &WriteQueue,
    pause_steps: u64,
    after_second_insert: fn(&mut Db) -> Result<()>,
) -> Option<Seen> {
    let folder = tempfile::tempdir().unwrap();
    let database =
        &Connector::new("test", &DatabaseUrl::Sqlite(folder.path().join("db")), 6, ConnectionProfile::Serving);
    let writer = || database.checkout(|pools| &pools.writers);
    writer().unwrap().batch_execute(TABLES).unwrap();
    let workspace = WorkspaceId::new(Utc::now().into());
    let mut before_second = None;
    let change = |name: &str, after_insert: &mut dyn FnMut(&mut Db) -> Result<()>| {
        let outcome = queue.run(
            workspace,
            || writer()?.begin(),
            |mut transaction| {
                transaction.batch_execute(&format!("INSERT INTO marks VALUES ('{name}')")).unwrap();
                let outcome = after_insert(&mut transaction);
                (transaction, outcome)
            },
        );
        outcome.ok().map(|()| committed_marks(database))
    };
    let (first, second) = thread::scope(|scope| {
        let mut before_second_slot = Some(&mut before_second);
        let mut second = None;
        let first = change("a", &mut |_| {
            let before_second_slot = before_second_slot.take().unwrap();
            second = Some(scope.spawn(|| {
                change("b", &mut |db| {
                    *before_second_slot = Some(committed_marks(database));
                    after_second_insert(db)
                })
            }));
            thread::sleep(Duration::from_millis(10 * pause_steps));
            Ok(())
        });
        (first, second.unwrap().join().unwrap_or_default())
    });
    before_second.unwrap().is_empty().then(|| Seen { first, second, at_the_end: committed_marks(database) })
}

#[test]
fn neither_of_two_changes_returns_before_both_are_committed() {
    assert_eq!(run_in_shared_transaction(|_| Ok(())), seen(Some("ab"), Some("ab"), "ab"));
}

#[test]
fn a_refused_change_is_undone_alone() {
    assert_eq!(run_in_shared_transaction(|_| Err(Error::NotFound)), seen(Some("a"), None, "a"));
}

#[test]
fn no_change_succeeds_whose_transaction_is_lost() {
    let endings: [fn(&mut Db) -> Result<()>; 4] = [
        |db| Ok(db.batch_execute("INSERT INTO orphans VALUES ('fails the commit')")?),
        |db| Ok(db.batch_execute("INSERT OR ROLLBACK INTO marks VALUES ('a')")?),
        |db| Ok(db.batch_execute("ROLLBACK")?),
        |_| panic!("on purpose"),
    ];
    for after_second_insert in endings {
        assert_eq!(run_in_shared_transaction(after_second_insert), seen(None, None, ""));
    }
}

#[test]
fn a_transaction_that_is_old_enough_is_not_passed_on() {
    assert_eq!(try_two_writes(&WriteQueue::new(Duration::ZERO), 5, |_| Ok(())), None);
}

#[test]
fn no_transaction_is_passed_on_while_a_neighbour_waits() {
    let queue = WriteQueue::new(FOR_EVER);
    let _in_line = queue.queue_of(WorkspaceId::new(Utc::now().into())).unwrap();
    assert_eq!(try_two_writes(&queue, 5, |_| Ok(())), None);
}
