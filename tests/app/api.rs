use crate::support::*;

fn key() -> Key {
    App::with(&["--rate-limits=off"]).merchant().add_key(&[])
}

#[test]
fn a_bad_request_gets_a_4xx_in_the_envelope_that_names_its_field() {
    let key = key();
    let nested = |depth| format!(r#"{{"metadata":{}1{}}}"#, "[".repeat(depth), "]".repeat(depth));
    let bodies = [
        ("{".into(), 400, "invalid_request", None),
        ("[]".into(), 400, "invalid_request", None),
        (r#"{"name":1e999}"#.into(), 400, "invalid_request", None),
        (nested(32), 400, "invalid_request", None),
        (nested(100_000), 400, "invalid_request", None),
        (nested(31), 400, "validation_error", Some("metadata")),
        (r#"{"name":5}"#.into(), 400, "validation_error", Some("name")),
        (r#"{"nmae":"N"}"#.into(), 400, "validation_error", Some("nmae")),
        (r#"{"name":"N","taxId":"\u0000"}"#.into(), 400, "validation_error", Some("taxId")),
        (format!(r#"{{"name":"{}"}}"#, "x".repeat(256 * 1024)), 413, "payload_too_large", None),
    ];
    for (body, status, code, field) in bodies {
        assert_eq!(
            key.client.app.unchanged(|| key.send("POST /customers", &[], &body)).fails(status, code)["field"].as_str(),
            field,
            "{body:.40}"
        );
    }
    key.send("POST /customers", &[], b"{\"name\":\"\xff\"}").fails(400, "invalid_request");
    let session = |lines| {
        key.call("POST /checkout-sessions", json!({ "amount": 5, "currency": "IDR", "lineItems": lines }))
            .fails(400, "validation_error")
    };
    assert_eq!(
        [session(json!([{ "name": "N" }])), session(json!([{ "name": "N", "unitAmount": -5 }]))]
            .map(|error| error["field"].clone()),
        ["lineItems[0].unitAmount"; 2]
    );
    for query in ["limit=0", "limit=101", "limit=x", "order=up", "cursor=cus_x", "createdAfter=today", "sort=name"] {
        assert_eq!(
            key.get(&format!("/customers?{query}")).fails(400, "validation_error")["field"],
            query.split('=').next().unwrap()
        );
    }
    key.get("/customers?externalId=%00").fails(400, "invalid_request");
}

#[test]
fn what_is_not_served_says_why() {
    let key = key();
    for route in ["GET /nothing", "PUT /customers", "GET /"] {
        key.call(route, Value::Null).fails(404, "not_found");
    }
    for route in ["GET /api-keys", "GET /account", "POST /workspaces", "PATCH /payouts/bank-account"] {
        key.call(route, Value::Null).fails(403, "person_only");
    }
    for (route, name) in
        [("GET /gift-cards", "gift card"), ("GET /portal-sessions", "portal"), ("PUT /adapters/paypal", "PayPal")]
    {
        assert!(key.call(route, Value::Null).fails(501, "not_supported")["message"].as_str().unwrap().contains(name));
    }
    key.call("POST /customers", json!({ "name": "N", "defaultPaymentTokenId": "tok" })).fails(501, "not_supported");
    for field in ["thankYouText", "termsText", "successMessage", "footerTagline", "showTax"] {
        let body = json!({ "kind": "receipt", "name": "N", "config": { field: "Text" } });
        assert!(
            key.call("POST /templates", body).fails(501, "not_supported")["message"].as_str().unwrap().contains(field)
        );
    }
    key.client.get("/api/v1/customers").fails(401, "invalid_key");
}

#[test]
fn an_endpoint_can_ask_for_failed_payments_of_invoices_and_they_are_reported() {
    const FAILED: &str = "plugipay.invoice.payment_failed.v1";
    let app = App::start();
    let owner = app.merchant();
    let key = owner.add_key(&[]);
    let invoice = owner.add_invoice(&owner.add_customer("Budi"));
    let buyer = app.visitor();
    buyer.pay(&buyer.act(&owner.hosted(&invoice), &[]).path, "fail").is(409);
    assert_eq!(key.get(&format!("/events?type={FAILED}")).data()[0]["data"]["object"]["id"], invoice);
    key.call("POST /webhooks", json!({ "url": "https://example.com/hook", "events": [FAILED] })).is(201);
}

#[test]
fn a_list_pages_both_ways_and_its_cursor_works_nowhere_else() {
    let owner = App::with(&["--rate-limits=off"]).merchant();
    let key = owner.add_key(&[]);
    (0..5).for_each(|number| drop(key.call("POST /customers", json!({ "name": number.to_string() })).is(201)));
    for (order, expected) in [("desc", "43 21 0 "), ("asc", "01 23 4 ")] {
        let mut names = String::new();
        let mut query = Some(String::new());
        while let Some(reply) = query.map(|query| key.get(&format!("/customers?limit=2&order={order}{query}")).json()) {
            names.extend(
                reply["data"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|customer| customer["name"].as_str().unwrap())
                    .chain([" "]),
            );
            query = reply["meta"]["cursor"].as_str().map(|cursor| format!("&cursor={cursor}"));
            assert_eq!(reply["meta"]["hasMore"], query.is_some());
        }
        assert_eq!(names, expected);
    }
    let cursor = key.get("/customers?limit=1").json()["meta"]["cursor"].as_str().unwrap().to_owned();
    owner.set_mode("live");
    let live = owner.add_key(&[]);
    owner.create_workspace("Beta");
    for other in [live, owner.add_key(&[])] {
        other.get(&format!("/customers?cursor={cursor}")).fails(400, "validation_error");
    }
}

#[test]
fn twenty_requests_at_once_under_one_idempotency_key_make_one_object_and_one_reply() {
    let key = App::start().merchant().add_key(&[]);
    let replies =
        at_once(20, |_| key.send("POST /customers", &[("idempotency-key", "k")], r#"{"name":"N"}"#).is(201).body);
    assert!(replies.iter().all(|reply| *reply == replies[0]));
    assert_eq!(key.client.app.rows(JAKARTA, "customers").len(), 1);
}

#[test]
fn an_idempotency_key_is_for_one_request_one_mode_one_workspace_and_one_day() {
    let owner = App::start().merchant();
    let send = |key: &Key, name: &str| {
        key.send("POST /customers", &[("idempotency-key", "k")], json!({ "name": name }).to_string())
    };
    let key = owner.add_key(&[]);
    send(&key, " ").is(400);
    send(&key, "First").is(201);
    owner.set_mode("live");
    send(&owner.add_key(&[]), "Live").is(201);
    owner.create_workspace("Beta");
    send(&owner.add_key(&[]), "Beta").is(201);
    owner.app.advance(days(1) - SECOND);
    send(&key, "Second").fails(409, "idempotency_mismatch");
    owner.app.advance(SECOND);
    assert_eq!(send(&key, "Second").data()["name"], "Second");
}

#[test]
fn each_workspace_and_mode_has_its_own_rates() {
    let owner = App::with(&["--api-writes-per-second=1", "--exports-per-minute=1"]).merchant();
    let key = owner.add_key(&[]);
    let refusal = (0..50).map(|_| key.call("POST /customers", json!({}))).find(|reply| reply.status == 429).unwrap();
    refusal.fails(429, "rate_limited");
    assert_eq!(
        ["x-ratelimit-limit", "x-ratelimit-remaining", "retry-after"].map(|name| refusal.header(name)),
        ["1", "0", "1"]
    );
    assert_eq!(key.get("/customers").is(200).header("x-ratelimit-remaining"), "99");
    assert_eq!([(); 2].map(|()| owner.get("/dashboard/audit-log.csv").status), [200, 429]);
    owner.set_mode("live");
    owner.add_key(&[]).call("POST /customers", json!({ "name": "N" })).is(201);
}

#[test]
fn null_clears_a_field_and_absence_keeps_it() {
    let key = key();
    let id = key.call("POST /customers", json!({ "name": "N", "phone": "1", "taxId": "2" })).data()["id"].take();
    let customer = key.call(&format!("PATCH /customers/{}", id.as_str().unwrap()), json!({ "phone": null })).data();
    assert_eq!(json!([customer["name"], customer["phone"], customer["taxId"]]), json!(["N", null, "2"]));
    let edit = |body| key.call(&format!("PATCH /customers/{}", id.as_str().unwrap()), body).data()["metadata"].take();
    assert_eq!(edit(json!({ "metadata": { "a": "1" } })), edit(json!({})));
    assert_eq!(edit(json!({ "metadata": { "b": "2" } })), json!({ "a": "1", "b": "2" }));
    assert_eq!(edit(json!({ "metadata": { "a": null, "c": "3" } })), json!({ "b": "2", "c": "3" }));
    assert_eq!(edit(json!({ "metadata": null })), json!({}));
}
