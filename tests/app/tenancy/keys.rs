use sha2::{Digest, Sha256};

use crate::support::*;

const KEYS: &str = "/dashboard/settings/api-keys";

fn button(owner: &Browser, verb: &str) -> String {
    owner.get(KEYS).forms().into_iter().map(|form| form.action).rfind(|action| action.ends_with(verb)).unwrap()
}

#[test]
fn a_key_is_shown_once_and_a_revocation_binds_on_the_next_call() {
    let owner = App::start().merchant();
    let key = owner.add_key(&[]);
    assert!(
        key.secret.starts_with("pk_test_")
            && !owner.get(KEYS).says(&key.secret[..14]).says("Never used").body.contains(&key.secret)
    );
    assert_eq!(key.get("/workspaces").data()[0]["id"], owner.workspace());
    owner.get(KEYS).says("Last used");
    owner.act(&button(&owner, "revoke"), &[]);
    key.get("/workspaces").fails(401, "invalid_key");
}

#[test]
fn a_key_gets_no_write_in_after_its_revocation() {
    let owner = App::with(&["--rate-limits=off"]).merchant();
    for _ in 0..20 {
        let key = owner.add_key(&[]);
        let revocation = owner.form(&button(&owner, "revoke"), &[]);
        at_once(2, |index| {
            if index == 0 { owner.send(&revocation) } else { key.call("POST /customers", json!({ "name": "N" })) }
        });
        assert_eq!(owner.app.audit_actions().last().unwrap(), "api_key.revoked");
    }
}

#[test]
fn a_rolled_key_lives_on_for_the_chosen_time_and_its_successor_has_its_access() {
    let owner = App::start().merchant();
    let old = owner.add_key(&[("access", "read_only")]);
    owner.refused(422, &button(&owner, "roll"), &[("overlap_hours", "169")]);
    let new = Key::shown_on(&owner, &owner.act(&button(&owner, "roll"), &[("overlap_hours", "168")]));
    owner.app.advance(days(7) - SECOND);
    old.get("/customers").is(200);
    owner.app.advance(SECOND * 2);
    old.get("/customers").fails(401, "invalid_key");
    new.call("POST /customers", json!({ "name": "N" })).fails(403, "insufficient_scope");
    owner.act(&button(&owner, "roll"), &[("overlap_hours", "0")]);
    new.get("/customers").fails(401, "invalid_key");
}

#[test]
fn a_signature_covers_the_method_path_time_body_and_idempotency_key() {
    let owner = App::start().merchant();
    let key = owner.add_key(&[("kind", "signing")]);
    let now = owner.app.now().timestamp();
    let body = r#"{"name":"N"}"#;
    let parts = |time: i64| {
        [
            "POST".into(),
            "/api/v1/customers".into(),
            time.to_string(),
            hex::encode(Sha256::digest(body)),
            "idem".to_owned(),
        ]
    };
    let send = |signed: [String; 5], time: i64| {
        let authorization = format!(
            "Plugipay-HMAC-SHA256 keyId={}, scope=*, signature={}",
            key.key_id,
            hmac_hex(&key.secret, &signed.join("\n"))
        );
        let headers = [
            ("authorization", &*authorization),
            ("x-plugipay-timestamp", &time.to_string()),
            ("idempotency-key", "idem"),
        ];
        key.client.request("POST", "/api/v1/customers", &headers, body)
    };
    for altered in 0..5 {
        let mut signed = parts(now);
        signed[altered] += "0";
        send(signed, now).fails(401, "invalid_signature");
    }
    for skewed in [now - 302, now + 302, i64::MIN] {
        send(parts(skewed), skewed).fails(401, "timestamp_skew");
    }
    send(parts(now - 298), now - 298).is(201);
    for as_bearer in [key.key_id.clone(), key.secret.clone()] {
        Key { secret: as_bearer, client: owner.app.visitor(), key_id: String::new() }
            .get("/customers")
            .fails(401, "invalid_key");
    }
}

#[test]
fn a_key_outlives_its_maker_and_removing_them_points_it_out() {
    let Team { owner, admin, .. } = Team::start();
    let key = admin.add_key(&[]);
    owner.act(&format!("/dashboard/team/members/{}/remove", admin.id()), &[]).says("They created 1 API key");
    owner.get("/dashboard").says("Roll or keep the API key Shop");
    owner.get(KEYS).says("Its creator has left");
    key.call("POST /customers", json!({ "name": "Budi" })).is(201);
    owner.get("/dashboard/audit-log").says("The API key Shop created the customer Budi.");
}

#[test]
fn no_secret_is_stored_in_clear() {
    let owner = App::start().merchant();
    let bearer = owner.add_key(&[]);
    let signing = owner.add_key(&[("kind", "signing")]);
    let body = r#"{"url":"https://shop.example/","events":["plugipay.payout.paid.v1"]}"#;
    let endpoint = bearer.send("POST /webhooks", &[("idempotency-key", "1")], body).data();
    let rolled = owner
        .act(&format!("/dashboard/webhooks/{}/roll", endpoint["id"].as_str().unwrap()), &[])
        .texts(".secret")
        .remove(0);
    let visible = [
        owner.app.dump(JAKARTA),
        owner.app.dump(DIRECTORY),
        bearer.get("/webhooks").body,
        owner.get("/dashboard/audit-log.csv").body,
    ]
    .concat();
    for secret in [&bearer.secret, &signing.secret, endpoint["secret"].as_str().unwrap(), &rolled] {
        assert!(!visible.contains(&secret[14..30]));
    }
}

#[test]
fn rolling_a_key_asks_first() {
    let owner = App::start().merchant();
    owner.add_key(&[]);
    assert!(
        owner.get("/dashboard/settings/api-keys").texts("form[data-confirm][action$=roll]")[0]
            .contains("when it expires")
    );
}
