use crate::support::*;

fn refunds_of(payment: &str) -> String {
    format!("/dashboard/payments/{payment}/refunds")
}

fn amounts(app: &App) -> Vec<i64> {
    app.rows(JAKARTA, "refunds").iter().map(|refund| refund["amount"].as_i64().unwrap()).collect()
}

#[test]
fn no_amount_means_the_remainder() {
    let owner = App::start().merchant();
    let action = refunds_of(&owner.take_payment("100.00", "SGD"));
    owner.act(&action, &[("amount", "30.00")]).says("Partly refunded");
    owner.refused(422, &action, &[("amount", "70.01")]).flags("amount", "At most S$70.00");
    assert!(!owner.act(&action, &[]).says("A refund of S$70.00").offers(&action));
    owner.refused(409, &action, &[]).says("refunded in full");
    assert_eq!(amounts(&owner.app), [3000, 7000]);
}

#[test]
fn one_form_sent_twice_at_once_is_one_refund_and_one_event() {
    let owner = App::start().merchant();
    let form = owner.form(&refunds_of(&owner.take_payment("100.00", "SGD")), &[("amount", "30")]);
    let destinations = at_once(2, |_| owner.send(&form).is(303).header("location").to_owned());
    assert_eq!(
        (&destinations[0], amounts(&owner.app), owner.app.events("refund.issued").len()),
        (&destinations[1], vec![3000], 1)
    );
}

#[test]
fn refunds_at_once_never_exceed_the_payment() {
    let owner = App::start().merchant();
    let action = refunds_of(&owner.take_payment("100.00", "SGD"));
    let forms: Vec<_> = (0..10).map(|_| owner.form(&action, &[("amount", "30")])).collect();
    let statuses = at_once(10, |index| owner.send(&forms[index]).status);
    assert_eq!((amounts(&owner.app), statuses.iter().filter(|status| **status == 422).count()), (vec![3000; 3], 7));
}

#[test]
fn the_log_still_names_a_removed_member_who_made_a_refund() {
    let Team { owner, member, .. } = Team::start();
    member.act(&refunds_of(&owner.take_payment("5000", "IDR")), &[]);
    owner.act(&format!("/dashboard/team/members/{}/remove", member.id()), &[]);
    for path in ["/dashboard/audit-log", "/dashboard/audit-log.csv"] {
        owner.get(&format!("{path}?person={}", member.id())).says("Mei refunded Rp5.000");
    }
}

#[test]
fn the_list_says_who_was_refunded() {
    let owner = App::start().merchant();
    let action = refunds_of(&owner.take_payment("100.00", "SGD"));
    owner.act(&action, &[]);
    let payer = owner.get("/dashboard/payments").texts("td.main a");
    assert_eq!((payer.len(), owner.get("/dashboard/refunds").texts("td.main a")), (1, payer));
}
