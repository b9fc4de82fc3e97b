//! How restarts, departures, archives and moves affect an import.

use super::*;

/// A confirmed import of which no batch has run.
fn running(person: &Browser, count: usize) -> String {
    let path = person.preview(list_of(count)).path;
    person.act(&format!("{path}/confirm"), &[]).says(&format!("0 of {count} so far"));
    path
}

#[test]
fn it_outlasts_a_restart_and_its_confirmers_departure_and_heeds_customers_added_meanwhile() {
    let Team { app, owner, member, .. } = Team::start();
    let path = running(&member, 90);
    owner.act("/dashboard/customers", &[("name", "Buyer 70"), ("email", "b70@example.com")]);
    owner.refused(409, &format!("{}/confirm", owner.preview(list_of(1)).path), &[]).says("Another import is running");
    member.act("/dashboard/team/leave", &[]);
    app.restart();
    app.run_jobs();
    owner.get(&path).says("89 customers added");
    assert_eq!(app.rows(JAKARTA, "customers").len(), 90);
}

#[test]
fn an_archive_stops_it_and_the_same_file_adds_the_rest_after_a_restore() {
    let owner = App::start().merchant();
    let path = running(&owner, 50);
    owner.archive("acme");
    owner.app.run_jobs();
    owner.get(&path).says("It stopped when the workspace was archived");
    assert!(owner.app.rows(JAKARTA, "customers").is_empty());
    owner.restore(&owner.workspace()).is(303);
    owner.import(list_of(50)).says("50 customers added");
}

#[test]
fn a_move_takes_it_along_with_the_logo() {
    let app = App::start();
    app.set_time("2100-01-04T03:00:00Z");
    let owner = app.merchant();
    owner.upload(BRAND, "logo", logo()).is(303);
    let path = running(&owner, 50);
    let logo = owner.get(BRAND).attributes("img", "src").remove(0);
    let (succeeded, output) = app.command("workspace move acme --to sg-singapore");
    assert!(succeeded, "{output}");
    app.advance(days(1));
    app.run_jobs();
    owner.get(&path).says("50 customers added");
    app.visitor().get(&logo).is(200);
    assert!(["images", "import_parts", "customers"].iter().all(|table| app.rows(JAKARTA, table).is_empty()));
}

#[test]
fn the_file_is_forgotten_after_a_week_or_when_it_is_discarded() {
    let owner = App::start().merchant();
    let app = &owner.app;
    owner.act(&format!("{}/discard", running(&owner, 50)), &[]);
    app.run_jobs();
    assert!(app.rows(JAKARTA, "import_parts").is_empty() && app.rows(JAKARTA, "customers").is_empty());
    owner.import(list_of(1));
    (0..6).for_each(|_| drop(owner.preview(list_of(2))));
    assert_eq!(app.rows(JAKARTA, "imports").len(), 5);
    app.advance(days(7) + SECOND);
    app.run_jobs();
    assert!(app.rows(JAKARTA, "import_parts").is_empty() && app.rows(JAKARTA, "imports").is_empty());
}
