//! The ZIP of a whole workspace.

use crate::every_route::fixture::Fixture;
use crate::support::files::*;
use crate::support::*;

#[test]
fn each_kind_is_there_twice_with_a_note_and_no_secret() {
    let server = Fixture::server();
    let fixture = Fixture::new(&server, "Acme", JAKARTA);
    let app = &server.app;
    let signing = fixture.owner.add_key(&[("kind", "signing")]);
    let reply = fixture.owner.get(EVERYTHING);
    let files = unzip(&reply.bytes);
    let note = String::from_utf8_lossy(&files["README.txt"]);
    for (name, json) in files.iter().filter_map(|(name, file)| Some((name.strip_suffix(".json")?, file))) {
        let objects: Vec<Value> = serde_json::from_slice(json).unwrap();
        let rows: Vec<_> =
            csv::Reader::from_reader(&*files[&format!("{name}.csv")]).records().map(Result::unwrap).collect();
        let rows_each = if name.ends_with("ledger") { 2 } else { 1 };
        assert!(rows.len() == objects.len() * rows_each, "{name}");
        assert!(note.contains(&format!("{name}.csv and .json: ")), "{name}");
    }
    assert!(files.keys().any(|name| name.starts_with("images/")) && app.audit_count("export.workspace") == 1);

    let mut secrets = vec![
        fixture.key.secret.clone(),
        signing.secret,
        fixture.scim.token.clone(),
        format!("SB-{}", fixture.id("workspace")),
        "whsec_".into(),
    ];
    for row in app.tables(JAKARTA).iter().flat_map(|table| app.rows(JAKARTA, table)) {
        let is_secret = |column: &str| {
            column.starts_with("sealed_") || ["token", "secret", "recovery"].iter().any(|word| column.contains(word))
        };
        let columns = row.as_object().unwrap().iter().filter(|(column, _)| is_secret(column));
        secrets
            .extend(columns.filter_map(|(_, value)| value.as_str()).filter(|value| value.len() > 12).map(String::from));
    }
    assert!(secrets.len() > 15);
    secrets.iter().for_each(|secret| assert!(!reply.body.contains(secret), "{secret}"));
}

#[test]
fn the_archive_page_offers_it_and_the_owner_still_gets_it_afterwards() {
    let Team { owner, admin, .. } = Team::start();
    owner.add_customer("Budi");
    assert_eq!(owner.get("/dashboard/settings/workspace/archive").links("main .card a")[0], EVERYTHING);
    owner.archive("acme");
    owner.create_workspace("Beta");
    let link = owner.get("/dashboard/settings/workspaces/archived").attributes("a[href$='.zip']", "href").remove(0);
    assert!(owner.open(&link).body.contains("budi@example.com"));
    assert!(!admin.open(&link).body.contains("budi@example.com"));
}
