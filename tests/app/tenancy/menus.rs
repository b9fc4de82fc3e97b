//! What the menus and the settings pages offer.

use crate::support::*;

#[test]
fn approvals_is_in_the_menu_only_while_a_rule_is_on() {
    let Team { owner, admin, reader, .. } = &Team::start();
    let is_listed = || reader.get("/dashboard").texts(".menu nav a").contains(&"Approvals".into());
    let set_limit = |limit| {
        let fields = [("refunds_over", limit), ("currency", "IDR"), ("password", PASSWORD)];
        owner.act("/dashboard/settings/security/approvals", &fields);
    };
    assert!(!is_listed());
    set_limit("1000");
    assert!(is_listed());
    set_limit("");
    let request = owner.app.rows(JAKARTA, "approvals").remove(0);
    admin.act(&format!("/dashboard/approvals/{}/approve", request["id"].as_str().unwrap()), &[]);
    assert!(!is_listed());
}

#[test]
fn keys_webhooks_and_events_stand_under_developers_and_templates_under_brand() {
    let owner = App::start().merchant();
    owner.add_customer("Ayu");
    for (path, current) in [
        ("settings/api-keys", ["Developers", "API keys"]),
        ("webhooks/new", ["Developers", "Webhooks"]),
        ("events", ["Developers", "Events"]),
        ("settings/templates", ["Settings", "Brand"]),
    ] {
        assert_eq!(owner.get(&format!("/dashboard/{path}")).texts("nav [aria-current=page]"), current);
    }
    let event = owner.get("/dashboard/events?type=plugipay.customer.created.v1").links("td.main a").remove(0);
    owner.get(&event).says("Customer created").says("Ayu");
    owner.get("/dashboard/events?type=plugipay.plan.created.v1").says("Nothing matches");
    owner.get("/dashboard/events?type=x").flags("type", "Choose one of");
}

#[test]
fn a_settings_form_is_folded_until_it_is_refused() {
    let owner = App::start().merchant();
    for page in ["workspace", "billing", "payment-methods", "tax", "brand", "api-keys"] {
        let page = owner.get(&format!("/dashboard/settings/{page}"));
        assert_eq!(page.texts(".content .field").len(), page.texts(".on-request:not([open]) .field").len());
    }
    let refused = owner.refused(422, "/dashboard/settings/tax", &[("rate", "101")]);
    assert_eq!(refused.attributes(".on-request[open] [aria-invalid]", "name"), ["rate"]);
}

#[test]
fn a_server_with_no_managed_account_shows_no_payouts_and_asks_for_no_payout_account() {
    let owner = App::start().merchant();
    owner.verify();
    owner.set_mode("live");
    owner.act("/dashboard/settings/billing", &[("legal_name", "PT Acme"), ("invoice_address", "Jakarta")]);
    owner.act("/dashboard/settings/payment-methods/manual", &BANK);
    for path in ["", "/balance", "/reports", "/settings/billing", "/settings/workspace/archive"] {
        owner.get(&format!("/dashboard{path}")).omits("ayout");
    }
    owner.act("/dashboard/activation/go-live", &[]).says("is live");
}

#[test]
fn the_regions_currencies_and_timezones_come_first() {
    let owner = App::start().merchant();
    let first = |name: &str| {
        owner.get("/dashboard/settings/workspace").attributes(&format!("[name={name}] option"), "value")[..2].join(" ")
    };
    assert_eq!([first("default_currency"), first("timezone")], ["IDR SGD", "Asia/Jakarta Asia/Makassar"]);
    owner.act("/dashboard/workspaces", &[("name", "Teh"), ("region", SINGAPORE)]);
    assert_eq!([first("default_currency"), first("timezone")], ["SGD IDR", "Asia/Singapore Africa/Abidjan"]);
}

#[test]
fn a_template_has_the_brands_colour_until_it_is_given_its_own() {
    let owner = App::start().merchant();
    let key = owner.add_key(&[]);
    let template =
        owner.act("/dashboard/settings/templates", &[("kind", "checkout"), ("name", "Plain"), ("accent_color", "")]);
    let colour = || key.get(&format!("/templates/{}", template.id())).data()["config"]["accentColor"].clone();
    let set = |path: &str, to| owner.send(&owner.get(path).form(path).with(&[("accent_color", to)])).is(303);
    set("/dashboard/settings/brand", "#111111");
    assert_eq!(colour(), "#111111");
    set(&template.path, "#222222");
    set("/dashboard/settings/brand", "#333333");
    assert_eq!(colour(), "#222222");
    set(&template.path, "");
    assert_eq!(colour(), "#333333");
}
