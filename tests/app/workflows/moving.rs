use crate::every_route::fixture::Fixture;
use crate::support::*;

const MOVE: &str = "workspace move acme --to sg-singapore";

/// The workspace's rows, bar those that a move adds to or that time changes.
fn rows_of(fixture: &Fixture, database: &str) -> Vec<String> {
    let dump = fixture.owner.app.dump(database);
    let theirs = dump.lines().filter(|row| row.contains(fixture.id("workspace")));
    theirs
        .filter(|row| !row.starts_with("workspaces ") && !row.contains("workspace.move_"))
        .map(without_position)
        .collect()
}

/// The providers' order follows the region.
fn without_position(row: &str) -> String {
    row.split(',').filter(|field| !field.contains("\"position\"")).collect()
}

#[test]
fn a_move_takes_every_row_and_links_keys_and_memberships_go_on_working() {
    let server = Fixture::server();
    let fixture = Fixture::new(&server, "Acme", JAKARTA);
    let neighbour = Fixture::new(&server, "Neighbour", JAKARTA);
    let app = &server.app;
    let owner = &fixture.owner;
    let invitation = owner.invite("dewi@example.com", "member");
    let checkout = owner.hosted(fixture.id("session"));
    let before = [rows_of(&fixture, JAKARTA), rows_of(&neighbour, JAKARTA)];
    let (moved, output) = app.command(MOVE);
    assert!(moved && output.contains("payments: 4 of 4"), "{output}");
    let (after, added): (Vec<_>, Vec<_>) =
        rows_of(&fixture, SINGAPORE).into_iter().partition(|row| before[0].contains(row));
    assert_eq!([after, rows_of(&neighbour, JAKARTA)], before);
    assert!(added.len() == 1 && added[0].starts_with("jobs "), "only the email to the Owner is new: {added:?}");
    assert!(!app.dump(JAKARTA).contains(fixture.id("workspace")) && app.command("audit verify").0);

    owner.get("/dashboard/settings/workspace").says("Region Singapore");
    fixture.key.call("POST /customers", json!({ "name": "N" })).is(201);
    app.visitor().pay(&checkout, "succeed").is(303);
    app.sign_up("Dewi").act(&format!("{invitation}/accept"), &[]);
    assert!(app.unchanged(|| app.command(MOVE)).0);
}

#[test]
fn a_held_workspace_is_readable_takes_no_writes_runs_no_jobs_and_is_released_once_its_move_has_stopped() {
    let owner = App::start().merchant();
    let app = &owner.app;
    let key = owner.add_key(&[]);
    owner.act("/dashboard/team/invitations", &[("emails", "dewi@example.com"), ("role", "member")]);
    let running = app.lock_as(MOVE);
    app.execute(JAKARTA, "UPDATE workspaces SET move_state = 'held'");
    let page = owner.refused(503, "/dashboard/customers", &[("name", "Budi")]).says("being moved");
    app.unchanged(|| owner.rename_slug("other")).is(503);
    key.call("POST /customers", json!({ "name": "N" })).fails(503, "unavailable");
    key.get("/customers").is(200);
    assert!(app.mails_to("dewi@example.com").is_empty());

    drop(running);
    app.run_jobs();
    owner.submit(&page, "/dashboard/customers", &[]).says("Budi");
    app.advance(TimeDelta::minutes(1));
    assert_eq!(app.mails_to("dewi@example.com").len(), 1);
}

#[test]
fn a_move_that_stops_at_any_step_shows_one_workspace_and_can_be_run_again() {
    // Each entry breaks one step as a crash there would, and then repairs it.
    let breakages = [
        (SINGAPORE, "payments"),
        (SINGAPORE, "volumes"),
        (JAKARTA, "jobs"),
        (SINGAPORE, "audit_entries"),
        (DIRECTORY, ""),
        (JAKARTA, ""),
    ];
    for (database, table) in breakages {
        let owner = App::start().merchant();
        let app = &owner.app;
        let payment = owner.take_payment("5000", "IDR");
        let (damage, repair) = match (database, table) {
            (DIRECTORY, _) => (
                "CREATE TABLE pin (slug TEXT, region TEXT); CREATE UNIQUE INDEX pinned ON slug_claims (region); \
                                INSERT INTO slug_claims VALUES ('pin', 'ws_00000000000000000000000000', 'sg-singapore', TRUE)"
                    .into(),
                "DROP INDEX pinned".into(),
            ),
            (_, "") => (
                "CREATE TABLE pin (id TEXT REFERENCES workspaces (id)); INSERT INTO pin SELECT id FROM workspaces"
                    .into(),
                "DROP TABLE pin".into(),
            ),
            _ => (format!("ALTER TABLE {table} RENAME TO away"), format!("ALTER TABLE away RENAME TO {table}")),
        };
        app.execute(database, &damage);
        assert!(!app.command(MOVE).0, "{damage}");
        app.execute(database, &repair);
        assert_eq!(owner.switcher(), ["acme"]);
        owner.get(&format!("/dashboard/payments/{payment}")).is(200);
        assert!(app.command(MOVE).0 && app.command("audit verify").0, "{damage}");
        assert_eq!([JAKARTA, SINGAPORE].map(|region| app.rows(region, "payments").len()), [0, 1]);
        owner.take_payment("5000", "IDR");
    }
}

#[test]
fn a_broken_audit_chain_stops_the_move_and_the_original_stays() {
    let owner = App::start().merchant();
    owner.app.execute(JAKARTA, "UPDATE audit_entries SET actor_name = 'Someone'");
    let (moved, output) = owner.app.command(MOVE);
    assert!(!moved && output.contains("entry 1 was edited"), "{output}");
    owner.get("/dashboard/settings/workspace").says("Region Jakarta");
}
