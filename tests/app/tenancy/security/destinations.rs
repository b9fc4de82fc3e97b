//! Changes to where live money goes, which need a second person.

use super::approvals::{APPROVALS, answer, with_rule};
use super::*;

const METHODS: &str = "/dashboard/settings/payment-methods";
const PAYOUT_ACCOUNT: &str = "/dashboard/settings/billing/payout-account";

fn guarded() -> Team {
    let (team, _) = with_rule();
    team.owner.secure("approvals/destinations", &[("required", "on")]);
    team
}

fn account(number: &str) -> [(&str, &str); 4] {
    [BANK[0], ("account_number", number), BANK[2], ("password", PASSWORD)]
}

#[test]
fn every_change_to_a_live_payment_method_waits_and_is_then_made_as_it_was_asked() {
    let Team { app, owner, admin, .. } = guarded();
    let stored = || app.rows(JAKARTA, "payment_methods");
    let changes: [(&str, &[_]); 5] = [
        ("manual", &account("555000111")),
        ("midtrans", &[("server_key", "Mid-server-a-secret-key")]),
        ("xendit", &[("secret_key", "xnd_production_key")]),
        ("xendit/first", &[]),
        ("midtrans/remove", &[]),
    ];
    for (form, input) in changes {
        let before = stored();
        admin.act(&format!("{METHODS}/{form}"), input).at(APPROVALS).omits("a-secret-key");
        assert!(stored() == before && !app.dump(JAKARTA).contains("a-secret-key"), "{form}");
        answer(&owner, "approve");
        assert_ne!(stored(), before, "{form}");
    }
    assert!(app.rows(JAKARTA, "approvals").iter().all(|row| row["sealed_deed"].is_null()));
    owner.get(METHODS).says("Xendit");
    admin.act(&format!("{METHODS}/manual"), &account("555000111")).at(METHODS);
    admin.set_mode("test");
    admin.act(&format!("{METHODS}/manual"), &account("999000111")).at(METHODS);
}

#[test]
fn a_key_waits_too_and_a_newer_request_replaces_the_one_that_the_approver_was_shown() {
    let Team { owner, admin, member, .. } = guarded();
    let key = admin.add_key(&[]);
    let put = |number: &str| {
        key.call(
            "PUT /adapters/manual",
            json!({ "bankAccounts": [{ "bankName": "BCA", "accountNumber": number, "accountHolder": "PT" }] }),
        )
        .data()
    };
    assert_eq!(put("555000111")["status"], "awaiting_approval");
    let shown = owner.get(APPROVALS).says("BCA 555000111, PT").says("Key created by Adi");
    member.get(APPROVALS).omits("555000111");
    put("666000111");
    owner
        .send(&shown.form(&shown.attributes("form[action$=approve]", "action")[0]))
        .is(409)
        .says("A newer request replaced it");
    assert_eq!(key.get("/adapters").data()["manual"]["publicConfig"]["bankAccounts"][0]["accountNumber"], "1234567890");
}

#[test]
fn a_payout_account_waits_and_what_only_an_owner_can_ask_for_lapses_at_a_transfer() {
    let Team { app, owner, admin, .. } = guarded();
    owner.act(PAYOUT_ACCOUNT, &account("555000111")).at(APPROVALS);
    owner.get("/dashboard/settings/billing").omits("0111");
    answer(&admin, "approve");
    owner.get("/dashboard/settings/billing").says("0111");

    owner.act(PAYOUT_ACCOUNT, &account("666000222"));
    owner.secure("approvals/destinations", &[]).at(APPROVALS);
    owner.act(&format!("{METHODS}/manual/remove"), &[]);
    hand_over(&owner, &admin);
    assert_eq!((admin.requests().len(), app.audit_count("approval.lapsed")), (1, 2));
    admin.act(&format!("{PAYOUT_ACCOUNT}/confirm"), &[("password", PASSWORD)]).says("0111");
}

#[test]
fn a_request_lapses_when_what_it_is_about_is_changed_in_another_way() {
    let Team { app, owner, admin, .. } = guarded();
    owner.act(PAYOUT_ACCOUNT, &account("666000111"));
    owner.act(PAYOUT_ACCOUNT, &account("1234567890"));
    assert!(owner.requests().is_empty() && app.audit_count("billing.payout_account_changed") == 1);

    owner.act(
        &format!("{METHODS}/xendit"),
        &[("secret_key", "xnd_production_key"), ("callback_token", "a-token-ending-wxyz")],
    );
    admin.get(APPROVALS).says("Callback token ends in wxyz");
    answer(&admin, "approve");
    owner.act(&format!("{METHODS}/xendit/first"), &[]);
    owner.act(&format!("{METHODS}/xendit/remove"), &[]);
    answer(&admin, "approve").says("The payment methods were changed since");
    assert!(owner.requests().is_empty());

    owner.act(&format!("{METHODS}/manual"), &account("555000111"));
    owner.set_mode("test");
    owner.act(&format!("{METHODS}/manual"), &account("999000111"));
    assert_eq!(owner.requests().len(), 1);
}

#[test]
fn the_last_other_approver_is_told_when_the_owner_is_left_alone_with_the_rules() {
    for (verb, input) in [("role", &[("role", "member")][..]), ("remove", &[])] {
        let Team { owner, admin, member, .. } = guarded();
        owner.act(&member_page(&member, verb), input);
        assert!(!was_told(&owner, "no second person"));
        owner.act(&member_page(&admin, verb), input);
        assert!(was_told(&owner, "no second person") && was_told(&admin, "no second person"));
        owner.act(PAYOUT_ACCOUNT, &account("555000111")).says("Nobody else can approve it");
    }
}
