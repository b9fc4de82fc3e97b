//! Makes the sample installation through the pages of the release. `make.sh` runs it in a checkout of that commit.

use std::{collections::BTreeMap, fs, path::PathBuf, process::Command};

use totp_rs::{Builder, Secret};

use crate::{
    support::{huudis::Huudis, providers::*, stand_in::StandIn, *},
    surface::Surface,
};

const LISTS: &str = "workspaces customers checkout-sessions payments receipts refunds invoices subscriptions plans \
                     templates adapters payouts events webhooks webhooks/deliveries";
const METHODS: &str = "/dashboard/settings/payment-methods";
const INVITE: &str = "/dashboard/team/invitations";

fn out(name: &str) -> PathBuf {
    PathBuf::from(std::env::var("OUT").unwrap()).join(name)
}

#[test]
fn make() {
    let huudis = Huudis::start(&[]);
    let departure = huudis.app.visitor().get("/signin/huudis");
    let issuer = format!("--oidc-issuer={}", departure.header("location").split_once("/authorize").unwrap().0);
    let key = format!("--secret-key={}", fs::read_to_string(out("sample.key")).unwrap().trim());
    let providers = Providers::start(&[
        &key,
        &issuer,
        "--oidc-client-id=plugipay",
        "--base-url=http://pay.example.com",
        "--webhook-allow-private=true",
        "--api-reads-per-second=10000",
    ]);
    let (app, mut links, mut keys) = (&providers.app, BTreeMap::new(), BTreeMap::new());

    // October: the team, and a month of trade in Jakarta.
    let Team { owner, admin, member, reader, workspace: acme, .. } = Team::on(app.clone());
    let dewi = Browser::new(app, "dewi@example.com");
    huudis.try_sign_in(&dewi, json!({})).is(303);
    dewi.join(&owner, "member");
    owner.rename_slug("acme-old").is(303);
    owner.rename_slug("acme").is(303);
    owner.go_live();
    let totp = turn_on_second_factor(&owner);
    owner.act(&format!("{METHODS}/managed"), &[]);
    let managed = providers.take_payment(&owner, "10.000.000", "IDR");
    owner.act(&format!("/dashboard/payments/{managed}/refunds"), &[("amount", "35000")]);
    providers.take_payment(&owner, "80.50", "SGD");
    trade(&owner, "IDR");
    keys.insert("acme live", owner.add_key(&[]));
    for person in [&owner, &admin] {
        person.set_mode("test");
    }
    let receiver = StandIn::answering(&[204, 503]);
    let events = ("events", "plugipay.customer.created.v1");
    let endpoint = admin.act("/dashboard/webhooks", &[("url", &format!("{}/hook", receiver.url)), events]);
    trade(&owner, "IDR");
    keys.insert("acme test", admin.add_key(&[("kind", "signing")]));
    keys.insert("acme restricted", admin.add_key(&[("access", "restricted"), ("customers", "read")]));
    keys.insert("acme revoked", admin.add_key(&[]));
    let newest = admin.get("/dashboard/settings/api-keys").attributes("form[action$=revoke]", "action").remove(0);
    admin.act(&newest, &[]);
    app.run_jobs();

    // Singapore, with the merchant's own providers, and a refund whose job is given up in an outage.
    let lion =
        [("name", "Lion 狮"), ("region", "sg-singapore"), ("timezone", "Asia/Singapore"), ("default_currency", "SGD")];
    owner.act("/dashboard/workspaces", &lion);
    owner.rename_slug("lion").is(303);
    member.join(&owner, "admin");
    member.switch_to(&acme);
    owner.act("/dashboard/settings/workspace/second-factor", &[("required", "on")]);
    owner.take_payment("12.50", "SGD");
    keys.insert("lion test", owner.add_key(&[]));
    owner.go_live();
    owner.act(&format!("{METHODS}/xendit"), &XENDIT);
    owner.act(&format!("{METHODS}/midtrans"), &MIDTRANS);
    trade(&owner, "SGD");
    providers.take_payment(&owner, "45.00", "SGD");
    owner.act(&format!("{METHODS}/midtrans/first"), &[]);
    let stranded = providers.take_payment(&owner, "240000", "IDR");
    keys.insert("lion live", owner.add_key(&[]));
    app.run_jobs();
    providers.state().drop_answers_to = Some("/status");
    owner.act(&format!("/dashboard/payments/{stranded}/refunds"), &[("amount", "40000")]);
    for _ in 0..310 {
        app.run_jobs();
        app.advance(TimeDelta::minutes(16));
    }
    providers.state().drop_answers_to = None;
    app.set_time("2026-10-13T03:00:00Z");
    app.run_jobs();
    let paid_out = app.rows(JAKARTA, "payouts").into_iter().find(|payout| payout["currency"] == "SGD").unwrap();
    let mark = app.program(&format!("payouts mark-paid {} --reference TRX-1", paid_out["id"].as_str().unwrap()));
    let mut on_our_clock = Command::new("faketime");
    assert!(
        on_our_clock
            .arg("2026-10-13 04:00:00 UTC")
            .arg(mark.get_program())
            .args(mark.get_args())
            .status()
            .unwrap()
            .success()
    );

    // November: October is invoiced, a workspace is archived, and links are sent.
    app.set_time("2026-11-03T03:00:00Z");
    app.run_jobs();
    owner.create_workspace("Closed");
    reader.join(&owner, "read_only");
    owner.take_payment("5000", "IDR");
    keys.insert("closed", owner.add_key(&[]));
    owner.archive("closed");
    [&owner, &reader].iter().for_each(|person| person.switch_to(&acme));
    let [gone, demoted] = ["Gita", "Dimas"].map(|name| app.sign_up(name));
    for (person, whose) in [(&gone, "gone"), (&demoted, "demoted")] {
        person.join(&owner, "admin");
        links.insert(format!("invitation by {whose}"), person.invite(&format!("by-{whose}@example.com"), "admin"));
    }
    gone.act("/dashboard/team/leave", &[]);
    owner.act(&format!("/dashboard/team/members/{}/role", demoted.id()), &[("role", "member")]);
    links.insert("invitation by admin".into(), admin.invite("by-admin@example.com", "member"));
    links.insert("invitation by owner".into(), owner.invite("by-owner@example.com", "read_only"));
    owner.offer_ownership(&admin);
    let unverified = app.sign_up("Umar");
    links.insert("verification".into(), app.last_mail(&unverified.email).link());
    reader.act("/dashboard/account/email", &[("email", "rina.new@example.com"), ("password", PASSWORD)]);
    links.insert("new address".into(), app.last_mail("rina.new@example.com").link());
    app.visitor().act("/reset", &[("email", &member.email)]);
    links.insert("reset".into(), app.last_mail(&member.email).link());

    // From here on no job runs, so each of these leaves one queued.
    owner.set_mode("live");
    let late = providers.take_payment(&owner, "500000", "IDR");
    owner.act(&format!("/dashboard/payments/{late}/refunds"), &[("amount", "100000")]);
    let (checkout, unsettled) = providers.open_order(&owner, "75000", "IDR");
    let reported = owner.add_checkout("60000", "IDR");
    app.visitor().pay(&owner.hosted(&reported), "manual").is(303);
    links.insert("checkout".into(), checkout);
    links.insert("invoice".into(), owner.hosted(&owner.add_invoice(&owner.add_customer("Sari"))));
    links.insert("receipt".into(), format!("/r/acme/{managed}"));
    owner.act(INVITE, &[("emails", "queued@example.com"), ("role", "member")]);
    app.visitor().act("/reset", &[("email", &demoted.email)]);
    let sent_form = admin.form("/dashboard/customers", &[("name", "Sent once")]);
    let sent_to = admin.send(&sent_form).is(303).header("location").to_owned();
    let idempotent = keys["acme live"].send("POST /customers", &[("idempotency-key", "sample")], r#"{"name":"Once"}"#);
    owner.set_mode("test");
    owner.add_checkout("9000", "IDR");
    keys.insert("acme test bearer", admin.add_key(&[]));

    let replies = record_replies(&keys);
    let exports = record_exports(&owner);
    let people = [&owner, &admin, &member, &reader, &dewi, &gone, &demoted, &unverified];
    owner.switch_to(&acme);
    let record = json!({
        "now": app.now().to_rfc3339(),
        "sessions": BTreeMap::from(people.map(|person| (&person.email, person.cookie("plugipay_session")))),
        "totp": totp,
        "links": links,
        "keys": keys.iter().map(|(name, key)| (name, [&key.key_id, &key.secret])).collect::<BTreeMap<_, _>>(),
        "webhook_secret": endpoint.texts(".secret")[0],
        "sent_form": { "fields": sent_form.fields, "led_to": sent_to },
        "idempotent_reply": idempotent.json(),
        "unsettled_order": unsettled,
        "orders": providers.state().orders.iter().map(|(id, order)| (id, json!({
            "provider": order.provider, "key": order.key, "amount": order.amount, "currency": order.currency,
            "state": order.state, "refunds": order.refunds,
        }))).collect::<BTreeMap<_, _>>(),
        "commands": BTreeMap::from(["payouts list", "invoices list", "jobs list"].map(|name| (name, app.command(name).1))),
        "exports": exports,
    });
    fs::write(out("record.json"), format!("{record:#}\n")).unwrap();
    fs::write(out("replies.jsonl"), replies).unwrap();
    [DIRECTORY, JAKARTA, SINGAPORE].iter().for_each(|database| dump(app, database));
    record_surface(app, &people, &links);
}

/// Returns the key of the authenticator, and the recovery codes.
fn turn_on_second_factor(person: &Browser) -> Value {
    let page = person.get("/dashboard/account/two-factor");
    let key = page.texts(".secret").remove(0);
    let totp = Builder::new().with_secret(Secret::try_from_base32(&key).unwrap()).build_noncompliant();
    let code = totp.generate(person.app.now().timestamp().unsigned_abs()).to_string();
    let shown = person.submit(&page, &page.path, &[("code", &code), ("password", PASSWORD)]);
    json!({ "key": key, "recovery_codes": shown.texts(".secret")[0].split(' ').collect::<Vec<_>>() })
}

fn trade(owner: &Browser, currency: &str) {
    let details =
        [("name", "陈 Zoë O'Neil"), ("phone", "+62 812-0000-0001"), ("tax_id", "01.234"), ("metadata", "a = b")];
    owner.act("/dashboard/customers", &[&details[..], &[("external_id", "=1+1")]].concat());
    let customer = owner.add_customer("Budi");
    let payment = owner.take_payment("150000", currency);
    owner.act(&format!("/dashboard/payments/{payment}/refunds"), &[("amount", "30")]);
    owner.act(&format!("/dashboard/checkout-sessions/{}/cancel", owner.add_checkout("7000", currency)), &[]);
    owner.add_draft(&customer);
    owner.act(&format!("/dashboard/invoices/{}/pay", owner.add_invoice(&customer)), &[]);
    owner.act(&format!("/dashboard/invoices/{}/void", owner.add_invoice(&customer)), &[]);
    let price = owner.add_plan("month", "").1;
    owner.subscribe(&customer, &price);
    owner.act(&format!("/dashboard/subscriptions/{}/pause", owner.subscribe(&customer, &price)), &[]);
    owner.act("/dashboard/settings/templates", &[("kind", "receipt"), ("name", "Sample"), ("accent_color", "#0b7285")]);
}

/// Each list, its first object, and the page after that.
fn record_replies(keys: &BTreeMap<&str, Key>) -> String {
    let mut lines = String::new();
    for name in ["acme live", "acme test bearer", "lion live", "lion test"] {
        let mut record = |path: String| {
            let reply = keys[name].get(&path).is(200).json();
            lines += &format!("{}\n", json!({ "key": name, "path": path, "data": reply["data"] }));
            reply
        };
        for list in LISTS.split_whitespace() {
            let reply = record(format!("/{list}"));
            if let Some(id) = reply["data"][0]["id"].as_str().filter(|_| list != "workspaces") {
                record(format!("/{list}/{id}"));
            }
        }
        if let Some(cursor) = record("/payments?limit=1".into())["meta"]["cursor"].as_str() {
            record(format!("/payments?limit=1&cursor={cursor}"));
        }
    }
    lines
}

fn record_exports(owner: &Browser) -> BTreeMap<String, String> {
    let files = ["customers.csv", "payments.csv", "payments.json"];
    let by_mode =
        ["test", "live"].iter().flat_map(|mode| files.map(|file| format!("reports/exports/{file}?mode={mode}")));
    let pages: Vec<_> = by_mode.chain(["audit-log.csv".into()]).collect();
    let paths =
        ["acme", "lion", "closed"].iter().flat_map(|slug| pages.iter().map(move |page| format!("/w/{slug}/{page}")));
    paths.map(|path| (path.clone(), owner.open(&path).is(200).body)).collect()
}

/// The rows alone, in SQL that both kinds of database read. The tables come from the released migrations.
fn dump(app: &App, database: &str) {
    let set = if database == DIRECTORY { "directory" } else { "region" };
    let mut folders: Vec<_> =
        fs::read_dir(format!("migrations/{set}")).unwrap().map(|each| each.unwrap().path()).collect();
    folders.sort();
    let schema: String = folders.iter().map(|folder| fs::read_to_string(folder.join("up.sql")).unwrap()).collect();
    let mut sql = String::from(
        "-- Sample data. The people and businesses are made up.\nCREATE TABLE __diesel_schema_migrations \
         (version VARCHAR(50) PRIMARY KEY NOT NULL, run_on TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP);\n",
    );
    let tables = schema.split("CREATE TABLE ").skip(1).map(|rest| rest.split(' ').next().unwrap());
    for table in tables.chain(["__diesel_schema_migrations"]) {
        let rows = app.rows(database, table);
        assert!(!rows.is_empty() || database == SINGAPORE, "{table} has no row");
        let Some(first) = rows.first() else { continue };
        let literal = |(column, value): (&String, &Value)| match value {
            Value::String(text) => format!("'{}'", text.replace('\'', "''")),
            Value::Number(_) if schema.contains(&format!(" {column} BOOLEAN")) => {
                (*value == 1).to_string().to_uppercase()
            }
            other => other.to_string().to_uppercase(),
        };
        let values = rows.iter().map(|row| row.as_object().unwrap().iter().map(literal).collect::<Vec<_>>().join(", "));
        let columns = first.as_object().unwrap().keys().cloned().collect::<Vec<_>>().join(", ");
        sql += &format!("\nINSERT INTO {table} ({columns}) VALUES\n({});\n", values.collect::<Vec<_>>().join("),\n("));
    }
    fs::write(out(&format!("{database}.sql")), sql).unwrap();
}

fn record_surface(app: &App, people: &[&Browser; 8], links: &BTreeMap<String, String>) {
    let ([owner, admin, .., unverified], visitor) = (people, app.visitor());
    let public = links.values().cloned().chain(["/signin".into()]).collect();
    let crawls = [
        (*owner, vec!["/w/acme?mode=live".into()]),
        (*owner, vec!["/w/lion?mode=live".into()]),
        (*admin, vec!["/w/acme?mode=test".into()]),
        (*unverified, vec!["/dashboard".into(), links["verification"].clone(), links["invitation by owner"].clone()]),
        (&visitor, public),
    ];
    let mut surface = Surface::of(app, &crawls);
    for (route, .., input) in crate::table::PAGES {
        let names = input.split('&').filter_map(|pair| Some(pair.split_once('=')?.0.to_owned()));
        surface.0.insert(format!("input {route}"), names.collect());
    }
    let line = |(set, names): (&String, _)| format!("{set} | {}", Vec::from_iter(Clone::clone(names)).join(" "));
    fs::write(
        out("interface.txt"),
        surface.0.iter().map(|each| line(each).trim().to_owned() + "\n").collect::<String>(),
    )
    .unwrap();
}
