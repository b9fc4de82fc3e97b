//! What a departure, a deleted account, a move and a lifted rule do to a request that waits.

use super::approvals::{APPROVALS, answer, refund, refund_by, statuses, with_rule};
use super::*;

#[test]
fn a_request_moves_with_its_workspace_and_can_be_answered_or_lapse_there() {
    let (Team { app, owner, member, .. }, payment) = with_rule();
    ["200000", "110000"].into_iter().for_each(|amount| drop(refund(&member, &payment, amount)));
    operator(&app, "workspace move acme --to sg-singapore");
    answer(&owner, "approve");
    app.advance(days(7));
    app.run_jobs();
    assert_eq!(statuses(&app), ["failed", "succeeded"]);
    operator(&app, "ledger verify");
}

#[test]
fn the_request_of_a_key_whose_maker_has_left_says_so() {
    let (Team { owner, admin, .. }, payment) = with_rule();
    let key = admin.add_key(&[]);
    refund_by(&key, &payment, 110_000);
    owner.get(APPROVALS).says("Key created by").omits("Has left");
    owner.act(&member_page(&admin, "remove"), &[]);
    refund_by(&key, &payment, 110_000);
    owner.get(APPROVALS).says("Has left");
}

#[test]
fn a_deleted_accounts_request_cannot_be_approved_before_its_job_has_run() {
    let (Team { app, owner, member, .. }, payment) = with_rule();
    refund(&member, &payment, "110000");
    member.act("/dashboard/account/delete", &[("password", PASSWORD)]);
    owner.refused(409, &format!("{APPROVALS}/{}/approve", owner.requests()[0]), &[]).says("can no longer do this");
    app.run_jobs();
    assert_eq!(statuses(&app), ["failed"]);
}

#[test]
fn a_lone_owners_own_request_lapses_once_no_rule_requires_it() {
    let (Team { app, owner, admin, member, .. }, payment) = with_rule();
    let other = format!("/dashboard/payments/{}", owner.take_payment("500000", "IDR"));
    owner.secure("approvals/destinations", &[("required", "on")]);
    refund(&owner, &payment, "150000");
    refund(&member, &other, "150000");
    owner.act("/dashboard/settings/payment-methods/manual/remove", &[]);
    owner.act(&member_page(&admin, "remove"), &[]);
    let waiting_after = |rule: &str, fields: &[(&str, &str)]| {
        owner.secure(rule, fields);
        app.run_jobs();
        owner.requests().len()
    };
    assert_eq!(waiting_after("approvals", &[("refunds_over", "149999"), ("currency", "IDR")]), 3);
    assert_eq!(waiting_after("approvals", &[("refunds_over", "150000"), ("currency", "IDR")]), 2);
    assert_eq!(waiting_after("approvals/destinations", &[]), 1);
    assert!(was_told(&owner, "Expired: your request"));
    refund(&owner, &payment, "150000");
    assert_eq!(statuses(&app), ["failed", "pending", "succeeded"]);
}
