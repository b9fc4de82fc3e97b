//! What a purge or a move deletes is not left in a running server's files. On PostgreSQL they are not ours to search,
//! so these tests use SQLite in every run.

use crate::support::*;

fn with_a_customer() -> Browser {
    let app = App::on(Databases::in_files(), &[], "2026-10-05T03:00:00Z");
    let owner = app.merchant();
    let neighbour = app.owner_of("Wei", "Beta");
    owner.add_invoice(&owner.add_customer("Zulkarnain"));
    neighbour.add_customer("Budi");
    assert!(app.has_in_files("zulkarnain"));
    owner
}

#[test]
fn a_purge_leaves_no_trace_in_the_files() {
    let owner = with_a_customer();
    owner.archive("acme");
    owner.app.advance(days(91));
    owner.app.run_jobs();
    assert!(!owner.app.has_in_files("zulkarnain"));
}

#[test]
fn a_move_leaves_no_trace_in_the_files() {
    let Browser { app, .. } = with_a_customer();
    assert!(app.command("workspace move acme --to sg-singapore").0);
    assert!(!app.has_in_files("zulkarnain"));
}
