//! Two tabs on two workspaces, and two people on one form.

use crate::support::*;

const COOKIE: &str = "plugipay_active_workspace";
const BILLING: &str = "/dashboard/settings/billing";

/// An Owner of Acme and of Other, who is in Acme.
fn owner_of_two() -> (Browser, String, String) {
    let owner = App::start().owner_of("Olivia", "Acme");
    let acme = owner.workspace();
    let other = owner.create_workspace("Other");
    owner.switch_to(&acme);
    (owner, acme, other)
}

fn shown_mode(page: &Page) -> String {
    page.form("/signout").get("_mode").into()
}

#[test]
fn a_link_in_an_older_tab_opens_and_saves_in_its_own_workspace() {
    let (owner, acme, other) = owner_of_two();
    let link = owner.get("/dashboard/customers").attributes("a[href*='customers/new']", "href").remove(0);
    owner.switch_to(&other);
    let form = owner.open(&link).says("You are now in Acme.");
    assert_eq!(form.address, "/w/acme/customers/new?mode=test");
    let saved = owner.submit(&form, "/dashboard/customers", &[("name", "Budi")]);
    assert_eq!(saved.address, format!("/w/acme/customers/{}?mode=test", saved.id()));
    assert_eq!(owner.app.rows(JAKARTA, "customers")[0]["workspace_id"], acme);
}

#[test]
fn signing_in_creating_and_renaming_land_on_an_address_that_names_the_workspace() {
    let (owner, ..) = owner_of_two();
    assert_eq!(owner.act("/dashboard/workspaces", &[("name", "Third")]).address, "/w/third?mode=test");
    assert_eq!(owner.rename_slug("renamed").header("location"), "/w/renamed/settings/workspace?mode=test");
    owner.get("/w/third/team?mode=test").is(410);
    owner.app.visitor().get("/w/third/team").is(410);
    assert_eq!(Browser::new(&owner.app, &owner.email).sign_in().address, "/w/renamed?mode=test");
}

#[test]
fn a_client_that_keeps_an_old_cookie_or_none_does_not_loop() {
    let (owner, acme, other) = owner_of_two();
    for cookie in [acme.as_str(), ""] {
        owner.switch_to(&acme);
        let mut address = "/w/other/team".to_owned();
        let served = (0..3).find_map(|_| {
            owner.set_cookie(COOKIE, cookie);
            let page = owner.get(&address);
            address = page.header("location").into();
            (page.status == 200).then_some(page)
        });
        assert_eq!(served.unwrap().form("/signout").get("_workspace"), other);
    }
}

#[test]
fn each_workspace_keeps_the_mode_that_was_last_used_there() {
    let (owner, acme, _) = owner_of_two();
    assert_eq!(shown_mode(&owner.get("/w/acme/team?mode=live")), "live");
    assert_eq!(shown_mode(&owner.open("/w/other/team")), "test");
    owner.set_mode("live");
    owner.set_mode("test");
    owner.switch_to(&acme);
    assert_eq!(shown_mode(&owner.get("/dashboard")), "live");
    owner.get("/w/acme/reports/exports/customers.csv?mode=test").is(200);
    assert_eq!(shown_mode(&owner.get("/w/acme")), "live");
}

#[test]
fn a_download_needs_the_role_in_its_own_workspace_and_switches_nothing() {
    let (owner, acme, other) = owner_of_two();
    let member = owner.app.owner_of("Mira", "Own");
    let own = member.workspace();
    member.join(&owner, "member");
    member.switch_to(&own);
    member.get("/w/acme/reports/exports/workspace.zip").is(403);
    member.get("/w/other/reports/exports/customers.csv").is(404);
    assert_eq!(member.cookie(COOKIE), own);

    owner.archive("acme");
    owner.switch_to(&other);
    let link = owner.get("/dashboard/settings/workspaces/archived").attributes("a[href*='.zip']", "href").remove(0);
    assert!(owner.get(&link).is(200).body.contains(&acme));
    assert_eq!(owner.cookie(COOKIE), other);
}

#[test]
fn the_audit_logs_export_has_what_its_page_showed() {
    let (owner, ..) = owner_of_two();
    owner.act("/dashboard/customers", &[("name", "In test")]);
    owner.set_mode("live");
    owner.act("/dashboard/customers", &[("name", "In live")]);
    let link = owner.get("/dashboard/audit-log?kind=money").attributes("a[href*='.csv']", "href").remove(0);
    owner.set_mode("test");
    let file = owner.get(&link).is(200).body;
    assert!(file.contains("In live") && !file.contains("In test") && !file.contains("workspace.created"), "{file}");
    assert!(owner.get("/dashboard/audit-log.csv").body.contains("In test"));
}

#[test]
fn an_edit_keeps_a_colleagues_change_to_another_field() {
    let (owner, ..) = owner_of_two();
    owner.act(BILLING, &[("legal_name", "PT Acme"), ("invoice_address", "Jl. Satu\nJakarta")]);
    let older = owner.get(BILLING);
    owner.act(BILLING, &[("tax_id", "01.234")]);
    let saved = owner.submit(&older, BILLING, &[("legal_name", "PT Baru"), ("invoice_address", "Jl. Satu\r\nJakarta")]);
    let saved = saved.form(BILLING);
    assert_eq!([saved.get("legal_name"), saved.get("tax_id")], ["PT Baru", "01.234"]);
}

#[test]
fn two_changes_to_one_field_are_reported_and_saving_again_keeps_the_later() {
    let (owner, ..) = owner_of_two();
    let customer = owner.act("/dashboard/customers", &[("name", "Budi")]).path;
    let older = owner.get(&format!("{customer}/edit")).form(&customer);
    owner.act(&customer, &[("name", "Budi S"), ("phone", "0812345678")]);
    let mine = older.with(&[("name", "Budi T"), ("tax_id", "77")]);
    let refused = owner.app.unchanged(|| owner.send(&mine)).is(409).says("“Name” is now “Budi S”.");
    let again = refused.form(&customer);
    assert_eq!([again.get("name"), again.get("tax_id"), again.get("phone")], ["Budi T", "77", "0812345678"]);
    owner.follow(owner.send(&again).is(303)).says("Budi T").says("77").says("0812345678");
}

#[test]
fn a_drafts_lines_and_a_webhooks_events_each_change_as_a_whole() {
    let (owner, ..) = owner_of_two();
    let customer = owner.act("/dashboard/customers", &[("name", "Budi")]).id();
    let line = |text| [("lines.0.description", text), ("lines.0.quantity", "1"), ("lines.0.unit_amount", "50000")];
    let details = [("customer_id", customer.as_str()), ("currency", "IDR")];
    let draft = owner.act("/dashboard/invoices", &[&details[..], &line("Tea")].concat()).path;
    let older = owner.get(&format!("{draft}/edit"));
    owner.act(&draft, &line("Coffee"));
    owner.submit(&older, &draft, &[("memo", "Thanks")]).says("Coffee").says("Thanks");
    owner
        .send(&older.form(&draft).with(&[("lines.0.quantity", "2")]))
        .is(409)
        .says("“Line items” is now “Coffee · 1 · Rp50.000”.");

    let fields = [("url", "https://example.com/hook"), ("events", "plugipay.invoice.paid.v1")];
    let endpoint = owner.act("/dashboard/webhooks", &fields).path;
    let edit = || owner.get(&format!("{endpoint}/edit")).form(&endpoint);
    owner.act(&endpoint, &[("description", "Shop")]);
    assert_eq!(edit().get("events"), "plugipay.invoice.paid.v1");
    owner.send(&edit().without("events")).is(303);
    assert_eq!(edit().get("events"), "");
}

#[test]
fn a_change_of_language_while_editing_amounts_is_no_conflict() {
    let (owner, ..) = owner_of_two();
    let customer = owner.act("/dashboard/customers", &[("name", "Budi")]).id();
    let line = [("lines.0.description", "Tea"), ("lines.0.quantity", "1.5"), ("lines.0.unit_amount", "1250.50")];
    let details = [("customer_id", customer.as_str()), ("currency", "USD")];
    let draft = owner.act("/dashboard/invoices", &[&details[..], &line].concat()).path;
    let edit = || owner.get(&format!("{draft}/edit")).form(&draft);
    let in_english = edit();
    owner.act("/dashboard/account", &[("language", "id")]);
    assert_ne!(edit().get("lines.0.quantity"), in_english.get("lines.0.quantity"));
    owner.send(&in_english.with(&[("lines.0.description", "Coffee")])).is(303);
    assert_eq!([edit().get("lines.0.description"), edit().get("lines.0.quantity")], ["Coffee", "1,5"]);
}

#[test]
fn a_members_role_and_last_day_are_saved_together() {
    let (owner, ..) = owner_of_two();
    let member = owner.app.owner_of("Mira", "Own");
    member.join(&owner, "member");
    let path = format!("/dashboard/team/members/{}", member.id());
    let action = format!("{path}/role");
    let saved = owner.submit(&owner.get(&path), &action, &[("role", "admin"), ("access_until", "2027-06-30")]);
    let saved = saved.form(&action);
    assert_eq!([saved.get("role"), saved.get("access_until")], ["admin", "2027-06-30"]);
    owner.refused(422, &action, &[("role", "chief"), ("access_until", "")]);
}

#[test]
fn the_refund_rule_opens_on_what_is_saved() {
    let (owner, ..) = owner_of_two();
    owner.app.owner_of("Adi", "Own").join(&owner, "admin");
    let action = "/dashboard/settings/security/approvals";
    let page = owner.act(action, &[("refunds_over", "25"), ("currency", "USD"), ("password", PASSWORD)]);
    let form = page.form(action);
    assert_eq!([form.get("refunds_over"), form.get("currency")], ["USD 25.00", "USD"]);
    owner.submit(&page, action, &[("password", PASSWORD)]).says("The rule is saved.");
    let both = owner.submit(&page, action, &[("currency", "SGD"), ("refunds_over", "30"), ("password", PASSWORD)]);
    assert_eq!(both.texts("#approvals dd div").len(), 2);
}

#[test]
fn an_account_form_leaves_its_tab_in_its_own_workspace() {
    let (owner, _, other) = owner_of_two();
    let account = owner.get("/w/acme/account?mode=test");
    owner.switch_to(&other);
    let saved = owner.submit(&account, "/dashboard/account", &[("name", "Olivia S")]).says("Your profile is saved.");
    assert_eq!(saved.says("You are now in Acme.").address, "/w/acme/account?mode=test");
}

#[test]
fn a_held_edit_shows_what_was_changed_or_cleared_and_nothing_else() {
    let (owner, _, other) = owner_of_two();
    let customer = owner.act("/dashboard/customers", &[("name", "Budi"), ("phone", "0812345678")]).path;
    let edit = owner.get(&format!("{customer}/edit")).form(&customer).with(&[("phone", ""), ("tax_id", "77")]);
    owner.switch_to(&other);
    owner.send(&edit).is(409).says("Phone Cleared").says("Tax ID 77").omits("Budi");
}

#[test]
fn a_download_that_a_requirement_refuses_switches_nothing() {
    let (owner, acme, other) = owner_of_two();
    owner.app.execute(JAKARTA, &format!("UPDATE workspaces SET requires_second_factor = TRUE WHERE id = '{acme}'"));
    owner.switch_to(&other);
    owner.open("/w/acme/team.csv").is(409).says("requires two-factor authentication");
    assert_eq!(owner.cookie(COOKIE), other);
}

#[test]
fn patching_a_template_keeps_the_parts_that_are_left_out_and_null_clears() {
    let (owner, ..) = owner_of_two();
    let key = owner.add_key(&[]);
    let config = json!({ "accentColor": "#112233", "footerText": "Foot" });
    let id = key.call("POST /templates", json!({ "kind": "invoice", "name": "Plain", "config": config })).data()["id"]
        .take();
    let patch = |config: Value| {
        key.call(&format!("PATCH /templates/{}", id.as_str().unwrap()), json!({ "config": config })).data()["config"]
            .take()
    };
    assert_eq!(
        patch(json!({ "message": "Thanks" })),
        json!({ "accentColor": "#112233", "footerText": "Foot", "message": "Thanks" })
    );
    assert_eq!(
        patch(json!({ "footerText": null })),
        json!({ "accentColor": "#112233", "footerText": null, "message": "Thanks" })
    );
    let cleared = patch(Value::Null);
    assert!(cleared["message"].is_null() && cleared["accentColor"] != "#112233");
}
