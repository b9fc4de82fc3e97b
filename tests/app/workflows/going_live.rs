use crate::support::*;

const GO_LIVE: &str = "/dashboard/activation/go-live";
const PAYOUT: &str = "/dashboard/settings/billing/payout-account";

#[test]
fn going_live_needs_all_four_steps() {
    let owner = App::with(&[MANAGED]).merchant();
    owner.act("/dashboard/settings/payment-methods/manual", &BANK);
    let steps: [&dyn Fn(); 4] = [
        &|| owner.verify(),
        &|| {
            drop(
                owner
                    .act("/dashboard/settings/billing", &[("legal_name", "PT Contoh"), ("invoice_address", "Jakarta")]),
            )
        },
        &|| drop(owner.act(PAYOUT, &[&BANK[..], &[("password", PASSWORD)]].concat())),
        &|| drop((owner.set_mode("live"), owner.act("/dashboard/settings/payment-methods/manual", &BANK))),
    ];
    for (done, step) in steps.iter().enumerate() {
        assert_eq!(owner.get("/dashboard").texts("ol .badge.active").len(), done);
        owner.refused(409, GO_LIVE, &[]).says("Finish the checklist");
        step();
    }
    owner.refused(409, "/dashboard/checkout-sessions", &[("amount", "5000")]).says("has not gone live");
    owner.submit(&owner.get("/dashboard"), GO_LIVE, &[]).says("Acme is live").omits("Test mode").omits("Get ready");
    owner.add_checkout("5000", "IDR");
}

#[test]
fn a_new_payout_account_needs_the_password() {
    let owner = App::with(&[MANAGED]).merchant();
    let with_password = |password| [&BANK[..], &[("password", password)]].concat();
    owner.refused(422, PAYOUT, &with_password("wrong")).flags("password", "not your password");
    owner.act(PAYOUT, &with_password(PASSWORD)).says("BCA ••••7890");
}

#[test]
fn a_new_payout_account_is_announced_to_the_owner_and_admins() {
    let team = Team::start();
    let with_password = |password| [&BANK[..], &[("password", password)]].concat();
    team.owner.act(PAYOUT, &with_password(PASSWORD)).says("BCA ••••7890");
    let was_told = team.everyone().map(|person| team.app.last_mail(&person.email).subject.contains("payout account"));
    assert_eq!(was_told, [true, true, false, false]);
}

#[test]
fn a_payout_account_is_not_stored_in_clear() {
    let team = Team::start();
    let with_password = |password| [&BANK[..], &[("password", password)]].concat();
    team.owner.act(PAYOUT, &with_password(PASSWORD)).says("BCA ••••7890");
    assert!(!team.app.dump(JAKARTA).contains("1234567890"));
}

#[test]
fn an_archive_stops_payments_and_a_restore_leaves_live_mode_off() {
    let owner = App::start().merchant();
    owner.go_live();
    let workspace = owner.workspace();
    let buyer = owner.app.visitor();
    let payment = owner.take_payment("5000", "IDR");
    let checkout = owner.hosted(&owner.add_checkout("5000", "IDR"));
    let invoice = owner.hosted(&owner.add_invoice(&owner.add_customer("Budi")));
    owner.get("/dashboard/settings/workspace/archive").says("1 open checkout link and 1 unpaid invoice");
    owner.archive("acme");

    buyer.get(&checkout).is(409).has_code("workspace_archived").omits("dashboard");
    buyer.get(&invoice).has_code("workspace_archived").omits("Pay this invoice");
    buyer.refused(409, &checkout, &[("method", "manual")]).has_code("workspace_archived");
    buyer.refused(409, &invoice, &[]).has_code("workspace_archived");
    buyer.get(&format!("/r/acme/{payment}")).is(200);
    owner.get("/dashboard/reports/exports/payments.json").says(&payment);

    owner.restore(&workspace).is(303);
    buyer.refused(409, &checkout, &[("method", "manual")]).says("Acme is not taking payments");
    owner.act(GO_LIVE, &[]);
    buyer.pay(&checkout, "manual").is(303);
}

#[test]
fn a_payment_that_races_an_archive_is_recorded_before_it_or_refused() {
    let owner = App::start().merchant();
    let app = &owner.app;
    let workspace = owner.workspace();
    let buyer = owner.app.visitor();
    let mut paid = 0;
    for _ in 0..20 {
        let pay = buyer.form(&owner.hosted(&owner.add_checkout("5000", "IDR")), &[("method", "succeed")]);
        let archive = owner.form("/dashboard/settings/workspace/archive", &[("confirm_slug", "acme")]);
        let replies = at_once(2, |index| if index == 0 { buyer.send(&pay) } else { owner.send(&archive).is(303) });
        assert!(replies[0].status == 303 || replies[0].body.contains("workspace_archived"));
        paid += usize::from(replies[0].status == 303);
        assert_eq!(
            (app.audit_actions().last().unwrap().as_str(), app.rows(JAKARTA, "payments").len()),
            ("workspace.archived", paid)
        );
        owner.restore(&workspace).is(303);
    }
}
