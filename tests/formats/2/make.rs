//! Makes the sample installation through the pages of the release. `make.sh` runs it in a checkout of that commit.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    process::Command,
};

use base64::{Engine, engine::general_purpose::STANDARD_NO_PAD};
use chacha20poly1305::{KeyInit, XChaCha20Poly1305, XNonce, aead::Aead};

use crate::{
    format_1::{dump, out, record_exports, record_replies, record_surface, trade, turn_on_second_factor},
    support::{device::Device, huudis::Huudis, providers::*, stand_in::StandIn, *},
};

const METHODS: &str = "/dashboard/settings/payment-methods";
const JOB_KINDS: usize = 24;

#[test]
fn make() {
    let first_key = "1a".repeat(32);
    let mut providers = None;
    let huudis = Huudis::serving(|sign_in| {
        let key = format!("--secret-key={first_key}");
        let own = [
            &key,
            "--base-url=https://pay.example.com",
            "--webhook-allow-private=true",
            "--api-reads-per-second=10000",
            "--api-writes-per-second=10000",
        ];
        providers.insert(Providers::start(&[sign_in, &own].concat())).app.clone()
    });
    let providers = providers.unwrap();
    let app = &providers.app;
    let mut links = BTreeMap::new();
    let mut keys = BTreeMap::new();

    // July: a workspace is archived with money in it, so that its purge leaves a debt.
    app.set_time("2026-07-01T03:00:00Z");
    let former = app.owner_of("Farah", "Former");
    former.go_live();
    former.act(&format!("{METHODS}/managed"), &[]);
    providers.take_payment(&former, "200000", "IDR");
    former.archive("former");
    app.set_time(START);
    for _ in 0..3 {
        app.run_jobs();
        app.advance(TimeDelta::minutes(1));
    }

    // October: the team, and a month of trade in Jakarta.
    let Team { owner, admin, member, reader, workspace: acme, .. } = Team::on(app.clone());
    let dewi = huudis.sign_in(json!({}));
    dewi.join(&owner, "member");
    owner.rename_slug("acme-old").is(303);
    owner.rename_slug("acme").is(303);
    owner.go_live();
    let totp = turn_on_second_factor(&owner);
    let passkey = Device::enrol(&reader);
    owner.act(&format!("{METHODS}/managed"), &[]);
    let brand = owner.form(files::BRAND, &[("reply_to", "shop@example.com"), ("accent_color", "#0b7285")]);
    owner.send_file(&brand, "logo", &files::logo()).is(303);
    let managed = providers.take_payment(&owner, "10.000.000", "IDR");
    owner.act(&format!("/dashboard/payments/{managed}/refunds"), &[("amount", "35000")]);
    let (_, overpaid) = providers.open_order(&owner, "40000", "IDR");
    providers.change(&overpaid, |order| (order.state, order.amount) = ("paid", 45000.0));
    providers.call_back(&overpaid, "operator-token").is(200);
    let paid_out = providers.take_payment(&owner, "80.50", "SGD");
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

    // Singapore, with the merchant's own account at each provider.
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
    providers.take_payment(&owner, "240000", "IDR");
    keys.insert("lion live", owner.add_key(&[]));
    let lion = owner.workspace();
    app.set_time("2026-10-13T03:00:00Z");
    app.run_jobs();
    let payout = app.rows(JAKARTA, "payouts").into_iter().find(|payout| payout["currency"] == "SGD").unwrap();
    let mark = app.program(&format!("payouts mark-paid {} --reference TRX-1", payout["id"].as_str().unwrap()));
    assert!(on_our_clock(app, mark).status().unwrap().success());

    // November: October is invoiced, one workspace is archived, and another comes back with its invoices held.
    app.set_time("2026-11-03T03:00:00Z");
    app.run_jobs();
    owner.create_workspace("Closed");
    reader.join(&owner, "read_only");
    owner.take_payment("5000", "IDR");
    keys.insert("closed", owner.add_key(&[]));
    owner.archive("closed");
    let paused = app.owner_of("Putri", "Paused");
    paused.go_live();
    paused.subscribe(&paused.add_customer("Bayu"), &paused.add_plan("day", "").1);
    paused.archive("paused");
    paused.restore(&paused.workspace()).is(303);
    app.advance(days(1));
    [&owner, &reader].iter().for_each(|person| person.switch_to(&acme));

    // A company's controls, departures, and links that are still out.
    let gate = Huudis::beside(app);
    gate.connect(&owner);
    gate.pass(&owner, "olivia");
    let scim = owner.add_scim();
    scim.add_group("Finance", &[&scim.add_user("synced@example.com")]);
    let [gone, demoted, deleted] = ["Gita", "Dimas", "Hana"].map(|name| app.sign_up(name));
    for person in [&gone, &demoted, &deleted] {
        person.join(&owner, "admin");
    }
    gone.act("/dashboard/team/leave", &[]);
    owner.act(&format!("/dashboard/team/members/{}/role", demoted.id()), &[("role", "member")]);
    owner.act(&format!("/dashboard/team/members/{}/access", demoted.id()), &[("access_until", "2026-11-30")]);
    links.insert("invitation by admin".to_owned(), admin.invite("by-admin@example.com", "member"));
    links.insert("invitation by owner".into(), owner.invite("by-owner@example.com", "read_only"));
    owner.offer_ownership(&admin);
    // The row that a crash would leave while someone is joining.
    app.execute(DIRECTORY, "CREATE TRIGGER crash BEFORE DELETE ON gains BEGIN SELECT RAISE(IGNORE); END");
    let legacy = app.owner_of("Lina", "Legacy");
    app.execute(DIRECTORY, "DROP TRIGGER crash");
    let unverified = app.sign_up("Umar");
    links.insert("verification".into(), app.last_mail(&unverified.email).link());
    reader.act("/dashboard/account/email", &[("email", "rina.new@example.com"), ("password", PASSWORD)]);
    links.insert("new address".into(), app.last_mail("rina.new@example.com").link());
    app.visitor().act("/reset", &[("email", &member.email)]);
    links.insert("reset".into(), app.last_mail(&member.email).link());
    owner.set_mode("live");
    let list: String = (1..=60).map(|number| format!("Buyer {number},buyer{number}@example.com\n")).collect();
    let import = owner.preview(format!("name,email\n{list}"));
    owner.submit(&import, &format!("{}/confirm", import.path), &[]);
    let second_batch = "BEFORE INSERT ON customers WHEN NEW.name = 'Buyer 50'";
    app.execute(JAKARTA, &format!("CREATE TRIGGER crash {second_batch} BEGIN SELECT RAISE(ABORT, 'stopped'); END"));
    app.advance(SECOND);
    app.run_jobs();
    app.execute(JAKARTA, "DROP TRIGGER crash");

    // From here on no job runs, so each of these leaves one queued.
    owner.set_mode("test");
    owner.preview("name\nUnconfirmed");
    owner.add_checkout("9000", "IDR");
    owner.set_mode("live");
    let late = providers.take_payment(&owner, "500000", "IDR");
    owner.act(&format!("/dashboard/payments/{late}/refunds"), &[("amount", "100000")]);
    owner.act(&format!("/dashboard/payments/{paid_out}/refunds"), &[]);
    owner.secure("approvals", &[("refunds_over", "200000"), ("currency", "IDR")]);
    member.set_mode("live");
    member.act(&format!("/dashboard/payments/{managed}/refunds"), &[("amount", "300000")]);
    let (checkout, unsettled) = providers.open_order(&owner, "75000", "IDR");
    let reported = owner.add_checkout("60000", "IDR");
    app.visitor().pay(&owner.hosted(&reported), "manual").is(303);
    links.insert("checkout".into(), checkout);
    let invoice = owner.add_invoice(&owner.add_customer("Sari"));
    owner.act(&format!("/dashboard/invoices/{invoice}/send"), &[]);
    links.insert("invoice".into(), owner.hosted(&invoice));
    links.insert("receipt".into(), format!("/r/acme/{managed}"));
    owner.act("/dashboard/team/invitations", &[("emails", "queued@example.com"), ("role", "member")]);
    let scim = owner.add_scim();
    app.visitor().act("/reset", &[("email", &demoted.email)]);
    deleted.act("/dashboard/account/delete", &[("password", PASSWORD)]);
    admin.act(&format!("{}/test", endpoint.path), &[]);
    let sent_form = admin.form("/dashboard/customers", &[("name", "Sent once")]);
    let sent_to = admin.send(&sent_form).is(303).header("location").to_owned();
    let idempotent = keys["acme live"].send("POST /customers", &[("idempotency-key", "sample")], r#"{"name":"Once"}"#);
    keys.insert("acme test bearer", admin.add_key(&[]));
    owner.switch_to(&lion);
    owner.set_mode("live");
    let (_, unsettled_at_midtrans) = providers.open_order(&owner, "30000", "IDR");
    owner.switch_to(&acme);
    upgrade_with_a_balance_below_zero(app, &legacy.workspace());

    let replies = record_replies(&keys);
    let exports = record_exports(&owner);
    let people = [&owner, &admin, &member, &reader, &dewi, &gone, &demoted, &unverified];
    owner.switch_to(&acme);
    let commands = ["payouts list", "invoices list", "suspense list"]
        .map(|name| (name, String::from_utf8(on_our_clock(app, app.program(name)).output().unwrap().stdout).unwrap()));
    let record = json!({
        "now": app.now().to_rfc3339(),
        "base_url": "https://pay.example.com",
        "sessions": BTreeMap::from(people.map(|person| (&person.email, person.cookie("plugipay_session")))),
        "totp": totp,
        "passkey": { "key": hex::encode(passkey.key.to_bytes()), "id": passkey.id, "user_handle": passkey.user_handle },
        "scim_token": scim.token,
        "links": links,
        "keys": keys.iter().map(|(name, key)| (name, [&key.key_id, &key.secret])).collect::<BTreeMap<_, _>>(),
        "webhook_secret": endpoint.texts(".secret")[0],
        "sent_form": { "fields": sent_form.fields, "led_to": sent_to },
        "idempotent_reply": idempotent.json(),
        "import": import.path,
        "unsettled_order": unsettled,
        "unsettled_order_at_midtrans": unsettled_at_midtrans,
        "orders": providers.state().orders.iter().map(|(id, order)| (id, json!({
            "provider": order.provider, "key": order.key, "amount": order.amount, "currency": order.currency,
            "state": order.state, "refunds": order.refunds, "is_session": order.is_session,
        }))).collect::<BTreeMap<_, _>>(),
        "commands": BTreeMap::from(commands),
        "exports": exports,
        "job_kinds": job_kinds(app, &first_key),
    });
    fs::write(out("record.json"), format!("{record:#}\n")).unwrap();
    fs::write(out("replies.jsonl"), replies).unwrap();
    record_surface(app, &people, &links);

    let mut reseal = Command::new(env!("CARGO_BIN_EXE_plugipay"));
    reseal.env_clear().args(["key", "reseal", "--old-secret-keys", &first_key, "--data-dir"]).arg(app.folder());
    reseal.args(["--secret-key", fs::read_to_string(out("sample.key")).unwrap().trim()]);
    assert!(reseal.status().unwrap().success());
    [DIRECTORY, JAKARTA, SINGAPORE].iter().for_each(|database| dump(app, database));
}

fn on_our_clock(app: &App, command: Command) -> Command {
    let mut faked = Command::new("faketime");
    faked.arg(app.now().format("%F %T UTC").to_string()).arg(command.get_program()).args(command.get_args());
    faked
}

/// One kind of job is queued only when a workspace of format 1 is upgraded.
fn upgrade_with_a_balance_below_zero(app: &App, workspace: &str) {
    app.execute(JAKARTA, &format!("INSERT INTO balances VALUES ('{workspace}', 'IDR', -5000)"));
    app.execute(JAKARTA, &format!("UPDATE workspaces SET books_backlog = '' WHERE id = '{workspace}'"));
    app.restart();
}

fn job_kinds(app: &App, key: &str) -> BTreeSet<String> {
    let mac = <hmac::Hmac<sha2::Sha256> as hmac::KeyInit>::new_from_slice(&hex::decode(key).unwrap()).unwrap();
    let cipher_key = hmac::Mac::finalize(hmac::Mac::chain_update(mac, "encryption")).into_bytes();
    let cipher = XChaCha20Poly1305::new_from_slice(&cipher_key).unwrap();
    let kind_of = |job: Value| {
        let bytes = STANDARD_NO_PAD.decode(job["payload"].as_str().unwrap()).unwrap();
        let (nonce, sealed) = bytes.split_first_chunk::<24>().unwrap();
        let json = String::from_utf8(cipher.decrypt(&XNonce::from(*nonce), sealed).unwrap()).unwrap();
        json.split('"').nth(1).unwrap().to_owned()
    };
    let jobs = [DIRECTORY, JAKARTA, SINGAPORE].map(|database| app.rows(database, "jobs")).concat();
    let kinds: BTreeSet<String> = jobs.into_iter().map(kind_of).collect();
    assert_eq!(kinds.len(), JOB_KINDS, "{kinds:?}");
    kinds
}
