use crate::support::*;

fn sentences(person: &Browser, query: &str) -> Vec<String> {
    person.get(&format!("/dashboard/audit-log?{query}")).is(200).texts(".entries summary")
}

#[test]
fn entries_keep_the_names_of_their_day_and_the_values_before_and_after() {
    let Team { owner, admin, .. } = Team::start();
    admin.act("/dashboard/settings/workspace", &[("name", "Acme Two"), ("timezone", "Asia/Jakarta")]);
    admin.act("/dashboard/account", &[("name", "Renamed")]);
    owner.act(&format!("/dashboard/team/members/{}/remove", admin.id()), &[]);
    let page = owner.get("/dashboard/audit-log?action=workspace.updated").says("Adi changed the workspace settings.");
    assert_eq!(page.texts("del, ins"), ["Acme", "Acme Two"]);
    owner.get("/dashboard/audit-log?action=workspace.created").says("Olivia created Acme.");
    owner.get("/dashboard/audit-log.csv").says("\"Adi\",\"workspace.updated\"");
}

#[test]
fn the_log_filters_by_person_action_and_local_date() {
    let Team { app, owner, admin, reader, .. } = Team::start();
    app.set_time("2026-10-06T16:59:59Z");
    admin.invite("before@example.com", "member");
    app.set_time("2026-10-06T17:00:00Z");
    owner.invite("after@example.com", "member");
    assert_eq!(sentences(&reader, "from=2026-10-06&to=2026-10-06"), ["Adi invited before@example.com as Member."]);
    assert_eq!(sentences(&reader, "from=2026-10-07"), ["Olivia invited after@example.com as Member."]);
    assert_eq!(sentences(&reader, &format!("person={}&action=invitation.created", admin.id())).len(), 1);
    for path in ["/dashboard/audit-log", "/dashboard/audit-log.csv"] {
        app.unchanged(|| reader.get(&format!("{path}?from=06/10/2026"))).is(422).flags("from", "year-month-day");
        app.unchanged(|| reader.get(&format!("{path}?from=2026-10-07&to=2026-10-06")))
            .is(422)
            .flags("to", "before the start date");
    }
}

#[test]
fn pages_and_the_export_are_complete_and_the_export_is_itself_recorded() {
    let owner = App::with(&["--rate-limits=off"]).owner_of("Olivia", "=cmd()");
    for batch in 0..6 {
        let emails: String = (0..100).map(|number| format!("a{batch}-{number}@example.com,")).collect();
        owner.act("/dashboard/team/invitations", &[("emails", &emails), ("role", "member")]);
    }
    let mut seen = std::collections::HashSet::new();
    let mut query = Some("/dashboard/audit-log".to_owned());
    while let Some(page) = query.map(|query| owner.get(&query)) {
        seen.extend(page.texts(".entries summary"));
        query = page.links("[rel=next]").pop();
    }
    assert_eq!(seen.len(), 601);
    let export = owner.get("/dashboard/audit-log.csv").body;
    let rows: Vec<_> = csv::Reader::from_reader(export.as_bytes()).records().map(Result::unwrap).collect();
    assert!(export.starts_with('\u{feff}') && rows.iter().zip(1..).all(|(row, number)| row[0] == number.to_string()));
    assert_eq!((rows.len(), &rows[0][2], &rows[601][6]), (602, "'=cmd()", "export.audit_log"));
}

#[test]
fn verify_finds_an_edited_missing_or_added_entry() {
    let last = "(SELECT hash FROM audit_entries WHERE number = 2)";
    let cut_and_reseal = format!(
        "DELETE FROM audit_entries WHERE number = 3; UPDATE workspaces SET audit_count = 2, audit_seal = {last}"
    );
    let tamperings = [
        ("UPDATE audit_entries SET actor_name = 'Someone' WHERE number = 2", "acme: entry 2 was edited"),
        ("UPDATE audit_entries SET mode = 'junk' WHERE number = 2", "was edited"),
        ("DELETE FROM audit_entries WHERE number = 2", "acme: entry 2 is missing"),
        ("DELETE FROM audit_entries WHERE number = 3", "acme: entry 3 is missing"),
        (&cut_and_reseal, "acme: entries after number 2 are missing"),
        ("DELETE FROM audit_entries; UPDATE workspaces SET audit_count = 0, audit_seal = ''", "are missing"),
        (
            "INSERT INTO audit_entries SELECT workspace_id, 'aud_00000000000000000000000000', 9, 0, '', NULL, '', '', '', '', '', '', '', '', NULL, NULL \
          FROM audit_entries WHERE number = 1",
            "added outside the chain",
        ),
    ];
    for (sql, finding) in tamperings {
        let owner = App::start().owner_of("Olivia", "Acme");
        owner.act("/dashboard/team/invitations", &[("emails", "a@example.com, b@example.com"), ("role", "member")]);
        assert_eq!(owner.app.command("audit verify"), (true, "Intact: 1 audit log, with 3 entries in all.\n".into()));
        owner.app.execute(JAKARTA, sql);
        let (passed, output) = owner.app.command("audit verify");
        assert!(!passed && output.contains(finding), "{sql}: {output}");
    }
}

#[test]
fn the_log_opens_on_what_people_and_keys_did_in_this_mode_and_one_control_adds_the_rest() {
    let owner = App::start().merchant();
    owner.take_payment("5000", "IDR");
    owner.add_key(&[]).call("POST /customers", json!({ "name": "Budi" })).is(201);
    owner.set_mode("live");
    owner.add_customer("Sari");
    assert_eq!(sentences(&owner, ""), ["Olivia created the customer Sari.", "Olivia created Acme."]);
    owner.set_mode("test");
    let actors = |query| sentences(&owner, query).iter().map(|sentence| sentence[..6].to_owned()).collect::<Vec<_>>();
    assert_eq!(actors(""), ["The AP", "Olivia", "Olivia", "Olivia"]);
    assert_eq!(actors("show=mode"), ["The AP", "Olivia", "A buye", "Olivia", "Olivia"]);

    // A filter and the export still cover every entry, as they did in earlier releases.
    owner.set_mode("live");
    assert_eq!([actors("person=buyer").len(), actors("from=2026-10-01").len()], [1, 6]);
    owner.get("/dashboard/audit-log.csv").says("A buyer made a payment");
    owner.get("/dashboard/audit-log.csv?show=people").omits("A buyer");
}

#[test]
fn the_log_filters_by_kind_and_by_object() {
    let Team { owner, .. } = Team::start();
    let customer = owner.add_customer("Budi");
    owner.add_key(&[]);
    let counts = ["team", "security", "settings", "money"].map(|kind| sentences(&owner, &format!("kind={kind}")).len());
    assert_eq!(counts, [6, 1, 1, 1]);
    assert_eq!(sentences(&owner, &format!("object={customer}")), ["Olivia created the customer Budi. Test"]);
    owner.get("/dashboard/audit-log?kind=other").is(422).flags("kind", "Choose one of");
}

#[test]
fn pages_of_the_log_miss_nothing_where_modes_interleave() {
    let owner = App::start().merchant();
    for number in 0..20 {
        owner.act("/dashboard/settings/workspace", &[("name", &format!("Acme {number}"))]);
        owner.take_payment("5000", "IDR");
    }
    let mut seen = 0;
    let mut query = Some("/dashboard/audit-log?show=mode".to_owned());
    while let Some(page) = query.map(|query| owner.get(&query)) {
        seen += page.texts(".entries summary").len();
        query = page.links("[rel=next]").pop();
    }
    assert_eq!(seen, owner.app.audit_actions().len());
}

#[test]
fn the_kinds_list_a_new_payout_account_and_a_last_day_that_ended() {
    let Team { app, owner, member, .. } = Team::start();
    let account =
        [("bank_name", "BCA"), ("account_number", "1234567890"), ("account_holder", "Acme"), ("password", PASSWORD)];
    owner.act("/dashboard/settings/billing/payout-account", &account);
    owner.act(&format!("/dashboard/team/members/{}/access", member.id()), &[("access_until", "2026-10-06")]);
    app.advance(days(3));
    app.run_jobs();
    let actions = |kind| {
        owner.get(&format!("/dashboard/audit-log?show=people&kind={kind}")).links(".entries a[href*=action]").concat()
    };
    assert!(actions("security").contains("billing.payout_account_changed"));
    assert!(actions("team").contains("member.access_ended"));
}

#[test]
fn two_members_of_one_name_are_told_apart_by_their_addresses() {
    let Team { owner, admin, member, .. } = Team::start();
    for person in [&admin, &member] {
        person.act("/dashboard/account", &[("name", "Dewi")]);
        person.add_customer("Budi");
    }
    let entries = owner.get("/dashboard/audit-log?action=customer.created").texts(".entries .who");
    assert!(entries[0].contains(&member.email) && entries[1].contains(&admin.email), "{entries:?}");
}

#[test]
fn the_filter_names_each_action_in_words() {
    let owner = App::start().merchant();
    owner.add_key(&[]);
    let options = owner.get("/dashboard/audit-log").texts("select[name=action] option");
    assert_eq!(options, ["Any action", "API key created", "Workspace created"]);
}
