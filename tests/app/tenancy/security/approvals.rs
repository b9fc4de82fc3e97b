//! Refunds that need a second person.

use super::*;

pub const APPROVALS: &str = "/dashboard/approvals";

/// A live team with a rule over Rp100.000, and the path of a payment of Rp500.000.
pub fn with_rule() -> (Team, String) {
    let team = team();
    team.owner.go_live();
    team.owner.secure("approvals", &[("refunds_over", "100.000"), ("currency", "IDR")]);
    let payment = team.owner.take_payment("500000", "IDR");
    (team, format!("/dashboard/payments/{payment}"))
}

pub fn answer(person: &Browser, verb: &str) -> Page {
    person.act(&format!("{APPROVALS}/{}/{verb}", person.requests()[0]), &[])
}

pub fn refund(person: &Browser, payment: &str, amount: &str) -> Page {
    person.act(&format!("{payment}/refunds"), &[("amount", amount)])
}

pub fn refund_by(key: &Key, payment: &str, amount: i64) -> Value {
    key.call("POST /refunds", json!({ "chargeId": payment.rsplit('/').next(), "amount": amount })).is(201).data()
}

pub fn statuses(app: &App) -> Vec<String> {
    let mut rows = [JAKARTA, SINGAPORE].map(|region| app.rows(region, "refunds")).concat();
    rows.sort_by_key(|row| row["id"].to_string());
    rows.iter().map(|row| row["status"].as_str().unwrap().into()).collect()
}

#[test]
fn a_refund_over_the_sum_waits_unknown_to_the_buyer_and_is_made_once_approved() {
    let (Team { app, owner, admin, member, reader, .. }, payment) = with_rule();
    member.get(&payment).says("more than Rp100.000");
    refund(&member, &payment, "300000").says("waiting for a second person's approval");
    assert_eq!(
        [&owner, &admin, &member].map(|person| was_told(person, "waits for your approval")),
        [true, true, false]
    );
    app.visitor().get(&payment.replace("/dashboard/payments", "/r/acme")).is(200).omits("Refund");
    assert!(app.events("refund.issued").is_empty());
    member.refused(422, &format!("{payment}/refunds"), &[("amount", "200001")]).says("At most Rp200.000");
    reader.get(APPROVALS).says("Mei asks to refund Rp300.000").omits("Requested by the customer");

    // The request is of live mode, whichever mode its approver is in.
    admin.set_mode("test");
    admin.get("/dashboard").says("A request needs approval");
    answer(&admin, "approve").says("Adi approved it");
    assert!(
        statuses(&app) == ["succeeded"]
            && app.events("refund.issued").len() == 1
            && was_told(&member, "Approved: your request")
    );
    owner.get("/dashboard/audit-log").says("Adi approved the request of Mei").says("Mei refunded Rp300.000");
    operator(&app, "ledger verify");
}

#[test]
fn splitting_a_refund_does_not_get_round_the_rule() {
    let (Team { app, owner, .. }, payment) = with_rule();
    ["60000", "40000", "1"].into_iter().for_each(|amount| drop(refund(&owner, &payment, amount)));
    assert_eq!(statuses(&app), ["succeeded", "succeeded", "pending"]);
}

#[test]
fn the_rule_does_not_apply_to_other_currencies_or_test_mode() {
    let (Team { app, owner, .. }, _) = with_rule();
    refund(&owner, &format!("/dashboard/payments/{}", owner.take_payment("9000", "SGD")), "");
    owner.set_mode("test");
    refund(&owner, &format!("/dashboard/payments/{}", owner.take_payment("500000", "IDR")), "");
    assert_eq!(statuses(&app), ["succeeded", "succeeded"]);
}

#[test]
fn parts_that_are_asked_for_at_once_count_together() {
    let (Team { app, member, .. }, payment) = with_rule();
    let forms =
        [0, 1, 2].map(|number| member.form(&format!("{payment}/refunds"), &[("amount", &format!("6000{number}"))]));
    at_once(3, |index| member.send(&forms[index]).is(303));
    assert_eq!(statuses(&app), ["succeeded", "pending", "pending"]);
}

#[test]
fn the_asker_cannot_approve_even_by_posting_directly_or_through_their_own_key() {
    let (Team { owner, admin, member, .. }, payment) = with_rule();
    refund(&owner, &payment, "150000");
    let asked = refund_by(&admin.add_key(&[]), &payment, 150_000);
    assert_eq!((&asked["status"], &asked["waitsFor"]), (&json!("pending"), &json!("approval")));
    for (asker, id) in [&admin, &owner].into_iter().zip(owner.requests()) {
        let approve = format!("{APPROVALS}/{id}/approve");
        assert!(!asker.get(APPROVALS).offers(&approve));
        asker.refused(403, &approve, &[]).says("someone else must approve it");
        member.refused(403, &approve, &[]);
    }
}

#[test]
fn two_approvers_at_once_make_one_refund() {
    let (Team { app, owner, admin, member, .. }, payment) = with_rule();
    for verb in ["approve", "approve", "reject"] {
        refund(&member, &payment, "110000");
        let path = format!("{APPROVALS}/{}", owner.requests()[0]);
        let forms = [(&owner, "approve"), (&admin, verb)]
            .map(|(person, verb)| (person, person.form(&format!("{path}/{verb}"), &[])));
        let mut replies = at_once(2, |index| forms[index].0.send(&forms[index].1).status);
        replies.sort();
        assert_eq!(replies, [303, 409]);
    }
    let made = statuses(&app).iter().filter(|status| *status == "succeeded").count();
    assert_eq!(
        [app.audit_count("refund.created"), app.audit_count("approval.approved"), app.events("refund.issued").len()],
        [made; 3]
    );
    operator(&app, "ledger verify");
}

#[test]
fn a_refund_that_is_rejected_withdrawn_or_left_for_a_week_frees_its_sum() {
    let (Team { app, owner, admin, member, .. }, payment) = with_rule();
    let key = admin.add_key(&[]);
    let code_after = |end: &dyn Fn(&str)| {
        let id = refund_by(&key, &payment, 500_000)["id"].as_str().unwrap().to_owned();
        end(&id);
        assert!(owner.requests().is_empty());
        key.get(&format!("/refunds/{id}")).data()["failureCode"].clone()
    };
    assert_eq!(code_after(&|_| drop(answer(&owner, "reject").says("Olivia rejected it"))), "not_approved");
    assert_eq!(code_after(&|_| drop(answer(&admin, "reject").says("Your request is withdrawn"))), "withdrawn");
    let wait = |id: &str| {
        let withdraw = format!("/dashboard/refunds/{id}/withdraw");
        assert!(!member.get(&format!("/dashboard/refunds/{id}")).says("See the request").offers(&withdraw));
        member.refused(409, &withdraw, &[]).says("waits for approval");
        let approve = format!("{APPROVALS}/{}/approve", owner.requests()[0]);
        app.advance(days(7));
        owner.refused(409, &approve, &[]).says("Nobody answered within 7 days");
        assert!(was_told(&admin, "Expired: your request"));
    };
    assert_eq!(code_after(&wait), "not_approved");
    assert_eq!(app.events("refund.failed").len(), 3);
    operator(&app, "ledger verify");
}

#[test]
fn a_request_lapses_when_its_asker_leaves_or_the_workspace_is_archived_and_nothing_revives_it() {
    let (Team { app, owner, admin, member, workspace, .. }, payment) = with_rule();
    let key = admin.add_key(&[]);
    refund(&member, &payment, "110000");
    refund_by(&key, &payment, 1);
    owner.set_mode("test");
    owner.act(&member_page(&admin, "remove"), &[]);
    assert_eq!(statuses(&app), ["pending", "failed"]);
    // The key belongs to the workspace, so it still works after its creator has left.
    refund_by(&key, &payment, 1);
    operator(&app, "workspace move acme --to sg-singapore");
    answer(&owner, "approve");
    owner.get("/dashboard/settings/workspace/archive").says("1 waiting request will be cancelled");
    owner.archive("acme");
    owner.restore(&workspace).is(303);
    assert!(statuses(&app) == ["failed", "failed", "succeeded"] && owner.requests().is_empty());
    owner.get(SECURITY).says("Over Rp100.000");
}

#[test]
fn a_request_cannot_be_approved_once_its_asker_has_lost_the_right_and_lapses_with_the_next_job() {
    let (Team { app, owner, admin, member, reader, .. }, payment) = with_rule();
    owner.act(&member_page(&reader, "role"), &[("role", "member")]);
    owner.act(&member_page(&reader, "access"), &[("access_until", "2100-01-05")]);
    [&member, &reader].into_iter().for_each(|person| drop(refund(person, &payment, "110000")));
    refund_by(&admin.add_key(&[]), &payment, 1);
    owner.act(&member_page(&member, "role"), &[("role", "read_only")]);
    owner.act(&owner.get("/dashboard/settings/api-keys").attributes("form[action$=revoke]", "action")[0], &[]);
    app.advance(days(3));
    for id in owner.requests() {
        owner.refused(409, &format!("{APPROVALS}/{id}/approve"), &[]).says("can no longer do this");
    }
    app.run_jobs();
    assert_eq!(statuses(&app), ["failed"; 3]);
}

#[test]
fn a_rule_needs_two_approvers_and_weakening_it_needs_one_unless_the_owner_is_alone() {
    let (Team { app, owner, admin, .. }, _) = with_rule();
    let set = |sum: &str| owner.secure("approvals", &[("refunds_over", sum), ("currency", "IDR")]);
    owner.cannot_secure(422, "approvals", &[("refunds_over", "lots"), ("currency", "IDR")]);
    set("").says("Nothing has changed yet");
    set("50000").says("Over Rp50.000");
    assert!(admin.requests().is_empty());
    set("200000");
    owner.get(SECURITY).says("Over Rp50.000");
    answer(&admin, "approve");
    owner.get(SECURITY).says("Over Rp200.000");
    assert!(was_told(&admin, "An approval rule of Acme was weakened"));

    owner.act(&member_page(&admin, "role"), &[("role", "member")]);
    owner.cannot_secure(409, "approvals", &[("refunds_over", "0"), ("currency", "SGD")]).says("needs two people");
    set("").omits("Over Rp");
    assert_eq!(app.audit_count("approval_rule.changed"), 4);
}

#[test]
fn a_rolled_keys_requests_lapse_when_it_stops_working() {
    let (Team { app, owner, admin, .. }, payment) = with_rule();
    let key = admin.add_key(&[]);
    refund_by(&key, &payment, 200_000);
    let roll = owner.get("/dashboard/settings/api-keys").attributes("form[action$=roll]", "action").remove(0);
    owner.act(&roll, &[("overlap_hours", "2")]);
    app.run_jobs();
    refund_by(&key, &payment, 300_000);
    app.run_jobs();
    assert_eq!(owner.requests().len(), 2);
    app.advance(TimeDelta::hours(2));
    app.run_jobs();
    assert!(owner.requests().is_empty());
    refund(&owner, &payment, "1");
}

#[test]
fn a_rejection_is_asked_about_and_carries_its_reason_to_the_asker() {
    let (Team { app, owner, member, .. }, payment) = with_rule();
    refund(&member, &payment, "300000");
    let page = owner.get(APPROVALS).says("Reject the request to");
    owner.submit(&page, &format!("{APPROVALS}/{}/reject", owner.requests()[0]), &[("reason", "Goods were used")]);
    member.get(APPROVALS).says("Reason: Goods were used");
    assert!(app.last_mail(&member.email).text.contains("Goods were used"));
}
