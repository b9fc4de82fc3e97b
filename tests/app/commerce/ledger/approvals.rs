//! Requests for approval, where a provider or the managed balance has the money.

use super::*;

fn with_rule(account: &str) -> (Shop, Browser) {
    let shop = Shop::with(account);
    let admin = shop.app.sign_up("Adi");
    admin.join(&shop.owner, "admin");
    shop.owner.secure("approvals", &[("refunds_over", "1000"), ("currency", "IDR")]);
    (shop, admin)
}

fn approve(admin: &Browser) {
    admin.act(&format!("/dashboard/approvals/{}/approve", admin.requests()[0]), &[]);
}

#[test]
fn nothing_is_sent_or_set_aside_until_it_is_approved() {
    let (shop, admin) = with_rule("managed xendit");
    let (payment, order) = shop.sell("50000");
    let available = shop.available();
    let there = || shop.providers.change(&order, |order| order.refunds.len());
    shop.refund(&payment, "20000");
    shop.pass_hours(2);
    shop.operator("ledger verify");
    assert_eq!((shop.available(), there()), (available, 0));
    approve(&admin);
    shop.pass_hours(1);
    assert_eq!(
        (shop.available(), there(), &shop.latest("refunds")["status"]),
        (available - 20_000, 1, &json!("succeeded"))
    );
}

#[test]
fn a_request_lapses_when_the_money_goes_back_in_another_way() {
    let (shop, admin) = with_rule("midtrans");
    let (payment, order) = shop.sell("50000");
    shop.refund(&payment, "");
    shop.tell(&order, |order| order.charged_back = 50_000.0);
    admin.get("/dashboard/approvals").says("Nothing is waiting").says("gone back to the buyer in another way");
}

#[test]
fn returning_money_from_suspense_is_a_refund_and_waits() {
    let (shop, admin) = with_rule("midtrans");
    for is_approved in [true, false] {
        let (_, order) = shop.providers.open_order(&shop.owner, "50000", "IDR");
        shop.tell(&order, |order| (order.state, order.amount) = ("paid", 40_000.0));
        let sum = shop.owner.get(BALANCE).links("#suspense a").remove(0);
        shop.owner.act(&format!("{sum}/return"), &[]).says("asks to return Rp40.000");
        assert!(!shop.owner.get(&sum).says("waits for approval").offers(&format!("{sum}/accept")));
        for verb in ["accept", "return"] {
            shop.owner.refused(409, &format!("{sum}/{verb}"), &[]).says("waits for approval");
        }
        if is_approved {
            approve(&admin)
        } else {
            admin.act(&format!("/dashboard/approvals/{}/reject", admin.requests()[0]), &[]);
            shop.owner.act(&format!("{sum}/accept"), &[]);
        }
        assert!(admin.requests().is_empty() && shop.list("refunds").len() == 1);
    }
}

#[test]
fn the_operator_returns_money_from_suspense_whatever_the_rule() {
    let (shop, admin) = with_rule("managed xendit");
    let (_, order) = shop.providers.open_order(&shop.owner, "50000", "IDR");
    shop.tell(&order, |order| (order.state, order.amount) = ("paid", 40_000.0));
    let sum = shop.owner.get(BALANCE).links("#suspense a").remove(0);
    shop.owner.act(&format!("{sum}/return"), &[]);
    shop.operator(&format!("suspense return {}", listed(&shop.app, "suspense")[0][0]));
    shop.pass_hours(1);
    assert!(admin.requests().is_empty());
    assert_eq!((shop.list("refunds").len(), &shop.latest("refunds")["status"]), (1, &json!("succeeded")));
}
