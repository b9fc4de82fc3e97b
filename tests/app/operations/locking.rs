//! Commands that must not run at the same time. `tests/e2e/test_locking.py` races and kills real ones.

use super::*;

fn archived() -> Browser {
    let app = App::start();
    app.set_time("2100-01-04T03:00:00Z");
    let owner = app.merchant();
    owner.add_customer("Budi");
    owner.archive("acme");
    owner
}

#[test]
fn a_second_command_is_refused_and_told_which_is_running() {
    let app = App::start().merchant().app;
    let backup = format!("backup {}", app.folder().join("backup").display());
    let running = app.lock_as("workspace move other");
    for command in [MOVE, "key reseal", &backup, "after-restore", "payouts release"] {
        refused(&app, command, "`plugipay workspace move other` is running");
    }
    run(&app, "payouts list");
    drop(running);
    run(&app, &backup);
}

#[test]
fn a_purge_waits_for_a_backup() {
    let app = archived().app;
    let backup = app.lock_as("backup");
    pass_days(&app, 91);
    assert_eq!(app.rows(JAKARTA, "customers").len(), 1);
    drop(backup);
    pass_days(&app, 1);
    assert!(app.rows(JAKARTA, "workspaces").is_empty());
    run(&app, "audit verify");
}

#[test]
fn an_archived_workspace_whose_move_was_killed_is_reminded_and_can_be_restored() {
    let owner = archived();
    let app = &owner.app;
    let workspace = owner.workspace();
    app.execute(JAKARTA, "UPDATE workspaces SET move_state = 'held'");
    pass_days(app, 84);
    assert_eq!(count_mails(app, &owner.email, "will soon be permanently deleted"), 1);
    owner.sign_in();
    owner.restore(&workspace).is(303);
    owner.add_customer("Sari");
}

#[test]
fn no_workspace_is_purged_while_it_is_held() {
    let app = archived().app;
    let _running = app.lock_as(MOVE);
    app.execute(JAKARTA, "UPDATE workspaces SET move_state = 'held'");
    pass_days(&app, 91);
    assert_eq!(app.rows(JAKARTA, "customers").len(), 1);
}

#[test]
fn the_last_copy_of_a_workspace_is_never_deleted_whatever_it_is_marked_as() {
    for state in ["held", "arriving", "abandoned"] {
        let app = App::start().merchant().app;
        app.execute(JAKARTA, &format!("UPDATE workspaces SET move_state = '{state}'"));
        app.execute(DIRECTORY, "UPDATE slug_claims SET region = 'sg-singapore'");
        app.run_jobs();
        assert!(!app.command(MOVE).0 && !app.command("workspace move acme --to id-jakarta").0);
        assert_eq!(app.rows(JAKARTA, "memberships").len(), 1, "{state}");
    }
}
