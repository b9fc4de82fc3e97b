use super::*;

#[test]
fn a_suspension_stops_live_payments_and_payouts_through_an_archive_and_tells_the_owner_why() {
    let (providers, Team { app, owner, member, .. }) = managed_team(&[]);
    let payment = providers.take_payment(&owner, "100000", "IDR");
    let hosted = owner.hosted(&owner.add_checkout("5000", "IDR"));
    let workspace = owner.workspace();
    assert!(!app.command("workspace unsuspend acme").0 && !app.command("workspace suspend acme --reason=").0);
    assert!(app.command("workspace suspend acme --reason Chargebacks").0);
    assert!(app.mails_to(&owner.email).iter().any(|mail| mail.text.contains("Reason: Chargebacks")));
    owner.get("/dashboard").says("suspended live payments").says("Chargebacks");
    member.get("/dashboard").says("suspended live payments").omits("Chargebacks");
    app.unchanged(|| app.visitor().pay(&hosted, "manual")).is(409).omits("Chargebacks");
    owner.refused(409, "/dashboard/checkout-sessions", &[("amount", "5000")]);
    owner.act(&format!("/dashboard/payments/{payment}/refunds"), &[("amount", "10000")]);

    owner.archive("acme");
    owner.restore(&workspace);
    owner.act("/dashboard/activation/go-live", &[]);
    owner.set_mode("live");
    owner.refused(409, "/dashboard/checkout-sessions", &[("amount", "5000")]);
    owner.set_mode("test");
    owner.take_payment("5000", "IDR");
    pass_days(&app, 8);
    assert!(listed(&app, "payouts").is_empty() && app.command("workspace unsuspend acme").0);
    pass_days(&app, 1);
    assert_eq!(listed(&app, "payouts")[0][3], "Rp87.100");
    owner.set_mode("live");
    owner.take_payment("5000", "IDR");
}

#[test]
fn with_approval_on_nobody_pays_into_the_managed_account_until_the_operator_says_so() {
    let (providers, Team { app, owner, .. }) = managed_team(&["--managed-approval=on"]);
    owner.get(METHODS).says("once the operator has approved");
    let hosted = owner.hosted(&owner.add_checkout("5000", "IDR"));
    assert_eq!(app.visitor().get(&hosted).attributes("[name=method]", "value"), ["manual"]);
    assert!(app.command("workspace approve acme").0 && app.command("workspace approve acme").0);
    assert_eq!(app.audit_count("workspace.approved"), 1);
    assert!(app.subjects_to(&owner.email).contains(&"Acme is approved for managed payments".into()));
    owner.get(METHODS).omits("once the operator has approved");
    providers.take_payment(&owner, "100000", "IDR");
}

#[test]
fn an_open_invoice_of_plugipays_says_how_to_pay_it() {
    let owner = App::with(&["--how-to-pay=Sample Bank 000 111"]).merchant();
    owner.go_live();
    owner.take_payment("5000", "IDR");
    owner.travel_to("2026-11-01T00:00:00Z");
    let mail = owner.app.last_mail(&owner.email);
    assert!(mail.text.contains("How to pay: Sample Bank 000 111"));
    owner.open(&mail.link()).says("How to pay Sample Bank 000 111");
}

#[test]
fn a_renewal_during_a_suspension_is_mailed_when_that_is_lifted() {
    let (_providers, Team { app, owner, .. }) = managed_team(&[]);
    owner.subscribe(&owner.add_customer("Budi"), &owner.add_plan("week", "").1);
    assert!(app.command("workspace suspend acme --reason Chargebacks").0);
    pass_days(&app, 8);
    assert_eq!((app.rows(JAKARTA, "invoices").len(), app.mails_to("budi@example.com").len()), (2, 1));
    assert!(app.command("workspace unsuspend acme").0);
    assert_eq!(app.mails_to("budi@example.com").len(), 2);
}

#[test]
fn a_renewal_that_only_an_unapproved_managed_account_could_take_is_mailed_on_approval() {
    let (_providers, Team { app, owner, .. }) = managed_team(&["--managed-approval=on"]);
    owner.subscribe(&owner.add_customer("Budi"), &owner.add_plan("week", "").1);
    owner.act(&format!("{METHODS}/manual/remove"), &[]);
    pass_days(&app, 8);
    assert_eq!((app.rows(JAKARTA, "invoices").len(), app.mails_to("budi@example.com").len()), (2, 1));
    owner.get("/dashboard").says("Buyers have no way to pay");
    assert!(app.command("workspace approve acme").0);
    assert_eq!(app.mails_to("budi@example.com").len(), 2);
}
