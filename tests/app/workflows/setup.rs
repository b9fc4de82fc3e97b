//! The setup file: downloading it, and applying it through the pages and the API.

use std::collections::BTreeMap;

use base64::Engine;
use plugipay::manifest;
use rand::{RngExt, SeedableRng};

use crate::support::files::logo;
use crate::support::*;

const SETUP: &str = "/dashboard/settings/setup";
const APPLY: &str = "/dashboard/settings/setup/apply";

fn plan(key: &str, amount: i64) -> Value {
    json!({ "lookupKey": key, "name": "Gold", "interval": "month", "prices": [{ "currency": "IDR", "unitAmount": amount }] })
}

fn whole_file() -> Value {
    let mut gold = plan("gold", 99000);
    gold["prices"][0]["tax"] = json!({ "name": "GST", "rate": 9 });
    json!({
        "version": 1, "currency": "SGD", "timezone": "Asia/Singapore", "language": "id",
        "brand": { "name": "Kopi", "tagline": "Fresh", "logo": base64::prelude::BASE64_STANDARD.encode(logo()) },
        "templates": [{ "kind": "receipt", "name": "Thanks", "isDefault": true, "message": "See you" }],
        "tax": { "name": "GST", "rate": 9, "inclusive": true },
        "plans": [gold],
    })
}

fn download(person: &Browser) -> String {
    person.get("/dashboard/settings/setup.json").is(200).body
}

fn downloaded(person: &Browser) -> Value {
    serde_json::from_str(&download(person)).unwrap()
}

fn preview(person: &Browser, file: impl AsRef<[u8]>) -> Page {
    person.follow(person.upload(SETUP, "file", file).is(303))
}

fn apply(person: &Browser, file: impl AsRef<[u8]>) -> Page {
    person.submit(&preview(person, file), APPLY, &[])
}

#[test]
fn a_download_applied_to_an_empty_workspace_downloads_as_the_same_file() {
    let app = App::start();
    for seed in 0..8 {
        let random = &mut rand::rngs::StdRng::seed_from_u64(seed);
        let mut pick = |pool: &[&'static str]| pool[random.random_range(0..pool.len())];
        let names = ["Gold", "gold", "Émas \"2\"", "金", "=1+1", "<b>"];
        let source = app.owner_of(&format!("Source{seed}"), &format!("Source {seed}"));
        source.set_timezone(pick(&["Asia/Jakarta", "Asia/Makassar", "Europe/Paris"]));
        let key = source.add_key(&[]);
        key.call(
            "PATCH /checkout/settings",
            json!({ "brandName": pick(&names), "brandAccentColor": pick(&["#0F766E", "#1d4ed8"]) }),
        )
        .data();
        if seed % 2 == 0 {
            key.call("PATCH /checkout/settings", json!({ "brandLogoUrl": key.upload(&logo()).data()["url"] })).data();
        }
        for _ in 0..seed {
            let prices = [pick(&["IDR", "SGD"]), "USD"]
                .map(|currency| json!({ "currency": currency, "model": "flat", "unitAmount": 1000 * (seed + 1) }));
            let plan = json!({ "name": pick(&names), "description": pick(&["", "Two words"]), "interval": pick(&["week", "month", "year"]), "trialDays": seed % 3, "prices": prices, "metadata": { "tier": pick(&names) } });
            let id = key.call("POST /plans", plan).data()["id"].take();
            if pick(&["active", "active", "archived"]) == "archived" {
                key.call(&format!("POST /plans/{}/archive", id.as_str().unwrap()), json!({})).data();
            }
            let template = json!({ "kind": pick(&["receipt", "invoice", "checkout"]), "name": pick(&names[..3]), "isDefault": pick(&["yes", "no"]) == "yes", "config": { "footerText": pick(&["", "Thanks", "Bye"]) } });
            key.call("POST /templates", template).data();
        }
        let file = download(&source);
        let target = app.owner_of(&format!("Target{seed}"), &format!("Target {seed}"));
        apply(&target, &file);
        assert_eq!(download(&target), file, "seed {seed}");
        preview(&target, &file).says("There is nothing to apply");
        assert!(!["ws_", "plan_", "price_", "@"].iter().any(|part| file.contains(part)), "{file}");
    }
}

#[test]
fn every_setting_is_in_the_file_or_is_named_as_left_out() {
    // For each table: where it is in the file, its columns with their fields there, and the columns that are left out.
    let described = [
        (
            "workspaces",
            "",
            "default_currency:currency timezone language",
            "id name slug region created_at archived_at is_live requires_second_factor suspension_reason is_approved_for_managed requires_sso environment number_prefix",
        ),
        (
            "brands",
            "/brand",
            "name logo_id:logo accent_color:accentColor tagline phone privacy_url:privacyUrl",
            "mode reply_to",
        ),
        (
            "templates",
            "/templates/0",
            "kind name is_default:isDefault look:footerText",
            "mode id created_at updated_at",
        ),
        (
            "plans",
            "/plans/0",
            "lookup_key:lookupKey name description interval_unit:interval interval_count:intervalCount trial_days:trialDays active metadata",
            "mode id created_at updated_at",
        ),
        ("prices", "/plans/0/prices/0", "amount:unitAmount currency tax_terms:tax", "mode id plan_id"),
        ("default_taxes", "", "tax_terms:tax", ""),
    ];
    let left_out = include_str!("setup_left_out.txt")
        .lines()
        .filter(|line| !line.starts_with('#'))
        .flat_map(str::split_whitespace);
    let mut known = Vec::from_iter(left_out.chain(described.map(|(table, ..)| table)));
    let mut exported =
        Vec::from_iter(manifest::workspace_tables().filter(|table| !table.file.is_empty()).map(|table| table.name));
    known.sort_unstable();
    exported.sort_unstable();
    assert_eq!(known, exported);

    let owner = App::start().merchant();
    apply(&owner, whole_file().to_string());
    let file = downloaded(&owner);
    for (name, place, fields, left_out) in described {
        let fields = Vec::from_iter(fields.split(' ').map(|field| field.split_once(':').unwrap_or((field, field))));
        assert!(fields.iter().all(|(_, field)| file.pointer(&format!("{place}/{field}")).is_some()), "{name}");
        let mut named = Vec::from_iter(fields.iter().map(|(column, _)| *column).chain(left_out.split_whitespace()));
        let table = manifest::workspace_tables().find(|table| table.name == name).unwrap();
        let mut columns = Vec::from_iter(table.exported_fields().map(|(column, _)| column));
        named.sort_unstable();
        columns.sort_unstable();
        assert_eq!(named, columns, "{name}");
    }
}

#[test]
fn the_published_schema_is_the_one_in_the_api_document() {
    let document = App::start().visitor().get("/api/v1/openapi.json").body.replace("#/components/schemas/", "#/$defs/");
    let all = serde_json::from_str::<Value>(&document).unwrap()["components"]["schemas"].take();
    let mut used = BTreeMap::new();
    let mut unread = vec![all["Setup"].to_string()];
    while let Some(text) = unread.pop() {
        for name in text.split("#/$defs/").skip(1).map(|rest| rest.split('"').next().unwrap()) {
            used.insert(name.to_owned(), &all[name]);
            unread.push(all[name].to_string());
        }
    }
    let mut schema = all["Setup"].clone();
    schema["$schema"] = json!("https://json-schema.org/draft/2020-12/schema");
    schema["$defs"] = json!(used);
    let published: Value = serde_json::from_str(include_str!("../../../docs/setup.schema.json")).unwrap();
    assert!(published == schema, "docs/setup.schema.json should be:\n{schema}");
}

#[test]
fn a_preview_changes_nothing_and_a_part_can_be_left_out() {
    let owner = App::start().merchant();
    owner.add_plan("week", "");
    let before = download(&owner);
    let page = preview(&owner, json!({ "version": 1, "currency": "SGD", "plans": [plan("silver", 5000)] }).to_string());
    let page = page.says("silver New Interval:").says("Price: Rp5.000").says("Currency: IDR SGD");
    assert_eq!(download(&owner), before);

    owner
        .follow(owner.send(&page.form(APPLY).without("parts").with(&[("parts", "plans")])).is(303))
        .says("with 1 change");
    let after = downloaded(&owner);
    assert_eq!(
        [&after["currency"], &after["plans"][0]["lookupKey"], &after["plans"][1]["lookupKey"]],
        ["IDR", "gold", "silver"]
    );
    assert_eq!(["plan.created", "workspace.setup_applied"].map(|action| owner.app.audit_count(action)), [2, 1]);
}

#[test]
fn another_price_or_interval_under_one_key_refuses_the_whole_file() {
    let owner = App::start().merchant();
    let key = owner.add_key(&[]);
    key.call("PUT /setup", json!({ "version": 1, "plans": [plan("gold", 99000)] })).data();
    let mut yearly = plan("gold", 99000);
    yearly["interval"] = json!("year");
    let before = download(&owner);
    for (changed, place) in [(plan("gold", 100), "plans[1].prices"), (yearly, "plans[1].interval")] {
        let file = json!({ "version": 1, "brand": { "name": "Other" }, "plans": [plan("new", 5), changed] });
        key.call("PUT /setup", file.clone()).is(400).says(place).says("a key of its own");
        preview(&owner, file.to_string()).says("Cannot be applied").says(place);
        assert_eq!(download(&owner), before);
    }
}

#[test]
fn a_bad_file_is_refused_whole_with_its_place_and_cause() {
    let owner = App::start().merchant();
    let with = |part: &str, value: Value| json!({ "version": 1, "currency": "SGD", part: value }).to_string();
    let many = Vec::from_iter((0..1001).map(|number| plan(&format!("p{number}"), 5)));
    let cases = [
        ("{\n\"version\": 1,,}".into(), "line 2, column 14"),
        (String::from("{}"), "needs its version"),
        (json!({ "version": 2, "robots": [] }).to_string(), "from a newer Plugipay"),
        (with("webhooks", json!([])), "unknown field `webhooks`"),
        (with("brand", json!({ "replyTo": "a@example.com" })), "unknown field `replyTo`"),
        (with("brand", json!({ "logo": "AAAA" })), "brand.logo"),
        (with("timezone", json!("Mars/Base")), "timezone"),
        (with("plans", json!([plan("a", 5), plan("a", 5)])), "plans[1].lookupKey"),
        (with("plans", json!([plan("a", -5)])), "plans[0].prices"),
        (with("plans", json!(many)), "at most 1,000 plans"),
    ];
    let key = owner.add_key(&[]);
    let before = download(&owner);
    for (file, words) in cases {
        owner.upload(SETUP, "file", &file).is(422).flags("file", words);
        key.send("PUT /setup", &[], &file).is(400).says(words);
    }
    let too_large = " ".repeat(3 << 20);
    owner.upload(SETUP, "file", &too_large).says("2 MB");
    key.send("PUT /setup", &[], &too_large).is(413);
    assert_eq!(download(&owner), before);
}

#[test]
fn a_file_as_an_editor_saves_it_is_read_as_the_clean_one() {
    let owner = App::start().merchant();
    let text = format!("{:#}", json!({ "$schema": "setup.schema.json", "version": 1, "brand": { "name": "Kafé" } }));
    let windows = format!("\u{feff}{}\r\n", text.replace('\n', "\r\n"));
    let utf_16 = Vec::from_iter(windows.encode_utf16().flat_map(u16::to_le_bytes));
    for file in [windows.as_bytes(), &utf_16] {
        preview(&owner, file).says("Kafé");
    }
    let latin_1 = Vec::from_iter(text.chars().map(|character| u8::try_from(character).unwrap()));
    owner.upload(SETUP, "file", latin_1).is(422).flags("file", "Save it as UTF-8");
}

#[test]
fn a_key_applies_only_what_it_could_write_in_its_own_mode_and_is_told_the_rest() {
    let owner = App::start().merchant();
    let before = download(&owner);
    let key = owner.add_key(&[]);
    let dry_run = key.call("PUT /setup?dryRun=true", whole_file()).data();
    assert_eq!(download(&owner), before);

    let plans_only = owner.add_key(&[("access", "restricted"), ("plans", "write")]);
    assert_eq!(
        plans_only.call("PUT /setup", whole_file()).data()["skipped"],
        json!(["settings", "tax", "brand", "templates"])
    );
    assert_eq!(plans_only.get("/setup").data()["brand"], Value::Null);
    owner.add_key(&[("access", "read_only")]).call("PUT /setup", whole_file()).is(403);

    let report = key.call("PUT /setup", whole_file()).data();
    assert_eq!(
        (&report["skipped"], &report["changes"]),
        (&json!(["settings", "tax"]), &json!(dry_run["changes"].as_array().unwrap()[..2]))
    );
    assert_eq!(key.call("PUT /setup", whole_file()).data()["changes"], json!([]));
    assert_eq!(key.get("/setup").data(), downloaded(&owner));
    assert_eq!(key.get("/plans?lookupKey=gold").data()[0]["name"], "Gold");
    owner.set_mode("live");
    assert_eq!(download(&owner), before);
}

#[test]
fn a_text_that_was_cleared_is_cleared_where_the_file_is_applied_and_a_logo_is_kept() {
    let owner = App::start().merchant();
    let blank = download(&owner);
    apply(&owner, whole_file().to_string());
    apply(&owner, blank);
    let file = downloaded(&owner);
    assert_eq!((&file["brand"]["tagline"], file["brand"]["logo"].is_string()), (&json!(""), true));
    assert_eq!(file["plans"].as_array().unwrap().len(), 1);
}

#[test]
fn a_change_since_the_preview_brings_a_new_preview() {
    let owner = App::start().merchant();
    let form = preview(&owner, json!({ "version": 1, "plans": [plan("gold", 5)] }).to_string()).form(APPLY);
    owner.add_key(&[]).call("PATCH /checkout/settings", json!({ "brandName": "Other" })).data();
    let again = owner.app.unchanged(|| owner.send(&form)).is(409).says("has changed since your preview");
    owner.submit(&again, APPLY, &[]).says("with 1 change");
}

#[test]
fn an_upload_belongs_to_its_workspace() {
    let owner = App::start().merchant();
    let upload = preview(&owner, whole_file().to_string()).form(APPLY).get("upload").to_owned();
    owner.create_workspace("Beta");
    owner.refused(422, APPLY, &[("upload", &upload), ("parts", "plans")]).says("has expired");
}

#[test]
fn a_new_workspace_takes_a_file_and_a_bad_file_creates_none() {
    let owner = App::start().merchant();
    let form =
        owner.get("/dashboard/workspaces/new").form("/dashboard/workspaces").with(&[("name", "Beta")]).without("file");
    owner.app.unchanged(|| owner.send_file(&form, "file", b"{")).is(422).flags("file", "not valid JSON");
    owner.send_file(&form, "file", whole_file().to_string().as_bytes()).is(303);
    let file = downloaded(&owner);
    assert_eq!([&file["currency"], &file["brand"]["name"], &file["plans"][0]["lookupKey"]], ["SGD", "Kopi", "gold"]);
    assert_eq!(owner.switcher(), ["acme", "beta"]);
}

#[test]
fn going_live_can_copy_the_test_setup() {
    let owner = App::start().merchant();
    apply(
        &owner,
        json!({ "version": 1, "templates": whole_file()["templates"], "plans": [plan("gold", 5)] }).to_string(),
    );
    let test = download(&owner);
    owner.complete_checklist();
    owner.act("/dashboard/activation/go-live", &[("copy_setup", "on")]);
    owner.set_mode("live");
    assert_eq!(download(&owner), test);
}

#[test]
fn a_plan_gets_a_lookup_key_from_its_name_and_no_two_share_one() {
    let owner = App::start().merchant();
    let [first, second] = [(); 2].map(|()| owner.add_plan("month", "").0);
    let key = owner.add_key(&[]);
    assert_eq!(
        [&first, &second].map(|id| key.get(&format!("/plans/{id}")).data()["lookupKey"].take()),
        ["gold", "gold-2"]
    );
    for bad in ["gold", "two words"] {
        key.call(&format!("PATCH /plans/{second}"), json!({ "lookupKey": bad })).is(400).says("lookupKey");
    }
    assert_eq!(key.get("/plans?lookupKey=none").data(), json!([]));
}
