use crate::every_route::fixture::Fixture;
use crate::support::*;

const ARCHIVE: &str = "/dashboard/settings/workspace/archive";

#[test]
fn the_page_counts_what_is_affected_and_wants_the_slug() {
    let Team { owner, .. } = Team::start();
    owner.invite("dewi@example.com", "member");
    owner.get(ARCHIVE).says("3 other members").says("1 open invitation").says("3 Jan 2027");
    let page = owner.refused(422, ARCHIVE, &[("confirm_slug", "acne")]).flags("confirm_slug", "Type acme");
    owner.submit(&page, ARCHIVE, &[("confirm_slug", " Acme ")]).says("Acme is archived");
}

#[test]
fn members_lose_it_the_owner_can_only_read_it_and_a_restore_brings_them_back() {
    let team = Team::start();
    let Team { app, owner, admin, member, workspace, .. } = &team;
    member.create_workspace("Beta");
    member.switch_to(workspace);
    let invitation = owner.invite("dewi@example.com", "member");
    owner.archive("acme");

    admin.open("/dashboard/team").at("/dashboard/workspaces/new");
    admin.get("/w/acme").is(404);
    app.unchanged(|| admin.restore(workspace)).is(404);
    assert_eq!(
        (member.switcher(), member.get("/dashboard/team").texts(".chip bdi")),
        (vec!["beta".to_owned()], vec!["Beta".to_owned()])
    );
    assert_eq!(app.last_mail(&member.email).subject, "Acme was archived");
    assert!(
        !owner.get("/dashboard/team").says("archived and read-only").says("Mei").offers("/dashboard/team/invitations")
    );
    owner.get("/dashboard/audit-log.csv").is(200).says("workspace.archived");

    owner.submit(
        &owner.get("/dashboard/settings/workspaces/archived"),
        &format!("/dashboard/settings/workspaces/{workspace}/restore"),
        &[],
    );
    assert_eq!(team.everyone().map(|person| team.role_of(person)), ["owner", "admin", "member", "read_only"]);
    assert_eq!(admin.switcher(), ["acme"]);
    app.visitor().get(&invitation).is(410);
}

#[test]
fn a_restore_just_in_time_calls_off_the_purge() {
    let owner = App::start().owner_of("Olivia", "Acme");
    let workspace = owner.workspace();
    owner.archive("acme");
    owner.app.advance(days(90) - SECOND);
    owner.sign_in();
    owner.restore(&workspace).is(303);
    owner.app.advance(days(2));
    owner.app.run_jobs();
    assert_eq!(owner.switcher(), ["acme"]);
}

#[test]
fn after_ninety_days_it_is_gone_even_with_no_job_running() {
    let owner = App::start().owner_of("Olivia", "Acme");
    let workspace = owner.workspace();
    owner.archive("acme");
    owner.app.advance(days(90) + SECOND);
    owner.sign_in().at("/dashboard/workspaces/new");
    owner.app.unchanged(|| owner.restore(&workspace)).is(404);
    owner.get("/w/acme").is(410);
}

#[test]
fn the_owner_is_reminded_once_a_week_before_the_purge() {
    let owner = App::start().owner_of("Olivia", "Acme");
    let reminders = || {
        owner
            .app
            .mails_to(&owner.email)
            .iter()
            .filter(|mail| mail.subject.contains("soon be permanently deleted"))
            .count()
    };
    owner.archive("acme");
    for (wait, expected) in [(days(83) - SECOND, 0), (SECOND * 2, 1), (days(3), 1)] {
        owner.app.advance(wait);
        assert_eq!(reminders(), expected);
    }
}

#[test]
fn a_purge_leaves_no_row_of_the_workspace_and_touches_no_other() {
    let server = Fixture::server();
    let app = &server.app;
    let doomed = Fixture::new(&server, "Doomed", SINGAPORE);
    let neighbour = Fixture::new(&server, "Neighbour", SINGAPORE);
    for batch in 0..3 {
        let emails: String = (0..100).map(|number| format!("a{batch}-{number}@example.com,")).collect();
        doomed.owner.act("/dashboard/team/invitations", &[("emails", &emails), ("role", "member")]);
    }
    doomed.owner.rename_slug("doomed-2").is(303);
    doomed.owner.archive("doomed-2");
    let id = doomed.id("workspace");
    // The archive has ended its token.
    app.execute(
        SINGAPORE,
        &format!("INSERT INTO scim_tokens VALUES ('{id}', 'sct_{0}', 'hash', 'usr_{0}', NULL)", "0".repeat(26)),
    );
    app.execute(SINGAPORE, &format!("INSERT INTO handover_reviews VALUES ('{id}', 'api_keys', NULL, 0)"));
    for table in ["deleted_scim_users", "managed_returns"] {
        app.execute(SINGAPORE, &format!("INSERT INTO {table} VALUES ('{id}', 'any')"));
    }
    app.execute(SINGAPORE, &format!("INSERT INTO former_bank_transfers VALUES ('{id}', 'live', NULL, 0)"));
    app.execute(SINGAPORE, &format!("INSERT INTO tax_sums VALUES ('{id}', 'live', 0, 'SGD', 0)"));
    app.execute(SINGAPORE, "INSERT INTO imported_rows SELECT workspace_id, mode, id, 'any' FROM customers");
    // Only an upgrade that has not finished has a row here.
    app.execute(SINGAPORE, &format!("INSERT INTO balances (workspace_id, currency, amount) VALUES ('{id}', 'USD', 0)"));
    for table in app.tables(SINGAPORE).iter().filter(|table| {
        ![
            "installation",
            "debts",
            "fee_invoice_series",
            "former_revenue",
            "unmatched_callbacks",
            "__diesel_schema_migrations",
        ]
        .contains(&table.as_str())
    }) {
        assert!(
            app.rows(SINGAPORE, table).iter().any(|row| row.to_string().contains(id)),
            "the fixture has nothing in {table}"
        );
    }
    app.advance(days(90) - SECOND * 10);
    app.run_jobs();
    let rows_of =
        |id: &str| app.dump(SINGAPORE).lines().filter(|row| row.contains(id)).map(String::from).collect::<Vec<_>>();
    let neighbours_rows = rows_of(neighbour.id("workspace"));
    assert!(rows_of(id).len() > 600);
    app.advance(SECOND * 11);
    app.run_jobs();
    let mut left = rows_of(id);
    left.retain(|row| !["debts ", "fee_invoice_series ", "former_revenue "].iter().any(|table| row.starts_with(table)));
    assert_eq!((left, rows_of(neighbour.id("workspace"))), (vec![], neighbours_rows));
    for slug in ["doomed", "doomed-2"] {
        app.visitor().get(&format!("/w/{slug}")).is(410);
    }
}
