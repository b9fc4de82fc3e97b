use super::*;

fn held(shop: &Shop) -> Vec<String> {
    shop.owner.get(BALANCE).links("#suspense a")
}

#[test]
fn another_amount_is_held_its_buyer_is_not_asked_again_and_accepting_it_pays_the_invoice() {
    for shop in Shop::each(&["midtrans", "managed xendit"]) {
        let buyer = shop.app.visitor();
        let hosted = shop.owner.hosted(&shop.owner.add_invoice(&shop.owner.add_customer("Budi")));
        let checkout = buyer.act(&hosted, &[]).path;
        let order = buyer.pay(&checkout, "online").header("location").rsplit('/').next().unwrap().to_owned();
        shop.tell(&order, |order| (order.state, order.amount) = ("paid", 49_000.0));
        shop.tell(&order, |_| {});
        for method in ["online", "manual"] {
            buyer.refused(409, &checkout, &[("method", method)]);
        }
        shop.pass_hours(48);
        for page in [&checkout, &hosted] {
            assert!(buyer.get(page).says("Rp49.000 has arrived").forms().is_empty());
        }
        assert!(shop.list("payments").is_empty() && shop.available() == 0 && shop.mails_about("wrong amount") == 1);
        shop.owner.get(BALANCE).says("This money did not match a checkout. Accept it or return it. Rp49.000");

        let accept = format!("{}/accept", held(&shop)[0]);
        shop.owner.act(&accept, &[]).says("Rp49.000");
        shop.owner.refused(409, &accept, &[]);
        assert_eq!((&shop.latest("invoices")["status"], held(&shop).len()), (&json!("paid"), 0));
    }
}

#[test]
fn a_second_payment_is_returned_without_a_fee_by_the_operator_who_holds_it() {
    let shop = Shop::with("managed xendit");
    let (hosted, order) = shop.providers.open_order(&shop.owner, "100.000", "IDR");
    shop.owner.act(&format!("{}/confirm", hosted.replace("/c/acme", "/dashboard/checkout-sessions")), &[]);
    shop.tell(&order, |order| order.state = "paid");
    let line = listed(&shop.app, "suspense").remove(0);
    assert_eq!(line[3..5], ["Rp100.000", &order]);
    shop.operator(&format!("suspense return {}", line[0]));
    shop.app.run_jobs();
    assert_eq!((shop.providers.change(&order, |order| order.left()), shop.available()), (0.0, 0));
    assert!(
        listed(&shop.app, "suspense").is_empty() && shop.latest("payments?status=refunded")["feeCurrency"].is_null()
    );
}

#[test]
fn once_it_is_returned_here_by_hand_or_at_the_provider_the_buyer_can_pay_again() {
    let shop = Shop::with("midtrans");
    for way in ["here", "by hand", "there"] {
        let (hosted, order) = shop.providers.open_order(&shop.owner, "100.000", "IDR");
        shop.tell(&order, |order| {
            (order.state, order.amount, order.channel) =
                ("paid", 10_000.0, if way == "by hand" { "cstore" } else { "" })
        });
        let page = shop.owner.get(&held(&shop)[0]);
        assert!(
            listed(&shop.app, "suspense").is_empty() && !shop.app.command(&format!("suspense accept {}", page.id())).0
        );
        match way {
            "there" => shop.tell(&order, |order| order.add_refund(&Value::Null, 10_000.0, false)),
            _ => drop(shop.owner.submit(&page, &format!("{}/return", page.path), &[])),
        }
        shop.app.run_jobs();
        assert_eq!((&shop.latest("payments")["status"], held(&shop).len()), (&json!("refunded"), 0), "{way}");
        assert!(!shop.app.visitor().pay(&hosted, "online").is(303).header("location").ends_with(&order));
    }
}

#[test]
fn what_is_left_after_a_refund_at_the_provider_stays_held_until_someone_decides() {
    for (verb, at_provider, balance) in [("accept", 130_000.0, 125_650), ("return", 0.0, 0)] {
        let shop = Shop::with("managed midtrans");
        let (hosted, order) = shop.providers.open_order(&shop.owner, "100.000", "IDR");
        shop.tell(&order, |order| (order.state, order.amount) = ("paid", 150_000.0));
        shop.tell(&order, |order| order.add_refund(&json!("theirs"), 20_000.0, false));
        shop.tell(&order, |_| {});
        assert!(
            shop.available() == 0 && shop.app.visitor().get(&hosted).says("Rp130.000 has arrived").forms().is_empty()
        );
        shop.operator("ledger verify");
        shop.owner.act(&format!("{}/{verb}", held(&shop)[0]), &[]);
        shop.pass_hours(1);
        assert_eq!((shop.providers.change(&order, |order| order.left()), shop.available()), (at_provider, balance));
    }
}

/// A managed shop with Rp140.000 in suspense, and the id of its order.
fn with_money_in_suspense() -> (Shop, String) {
    let shop = Shop::with("managed midtrans");
    let (_, order) = shop.providers.open_order(&shop.owner, "150.000", "IDR");
    shop.tell(&order, |order| (order.state, order.amount) = ("paid", 140_000.0));
    (shop, order)
}

#[test]
fn a_return_that_the_provider_refuses_is_not_paid_out_and_waits_for_the_operator_or_the_merchant() {
    for ending in ["at the provider", "by hand", "purge"] {
        let (shop, order) = with_money_in_suspense();
        shop.owner.act(&format!("{}/return", held(&shop)[0]), &[]);
        let withdraw = || format!("/dashboard/refunds/{}/withdraw", shop.latest("refunds")["id"].as_str().unwrap());
        shop.owner.refused(409, &withdraw(), &[]).says("is its buyer's");
        shop.providers.state().refuses_refunds = true;
        shop.pass_hours(24 * 9);
        assert_eq!((shop.available(), shop.list("payouts").len(), shop.list("refunds").len()), (0, 0, 2));
        assert_eq!(listed(&shop.app, "suspense")[0][3..5], ["Rp140.000", &order]);
        shop.owner.get("/dashboard").says("A refund is waiting");
        shop.operator("ledger verify");
        match ending {
            "at the provider" => {
                shop.tell(&order, |order| order.add_refund(&json!("part"), 40_000.0, false));
                assert_eq!((shop.available(), &*listed(&shop.app, "suspense")[0][3]), (0, "Rp100.000"));
                shop.tell(&order, |order| order.add_refund(&json!("rest"), 100_000.0, false));
            }
            "by hand" => {
                shop.owner.act(&withdraw(), &[]);
                let payment = shop.latest("payments")["id"].as_str().unwrap().to_owned();
                shop.owner.act(&format!("/dashboard/payments/{payment}/refunds"), &[("by_hand", "on")]);
            }
            _ => {
                shop.owner.archive("acme");
                pass_days(&shop.app, 91);
                let left = listed(&shop.app, "payouts");
                assert!(left.len() == 1 && left[0].concat().contains(&order), "{left:?}");
                continue;
            }
        }
        assert_eq!(shop.available(), if ending == "by hand" { 140_000 } else { 0 });
        assert!(shop.latest("payments")["status"] == "refunded" && listed(&shop.app, "suspense").is_empty());
    }
}

#[test]
fn the_archive_page_points_to_what_could_not_be_settled_afterwards() {
    let (shop, _) = with_money_in_suspense();
    let page = "/dashboard/settings/workspace/archive";
    let heir = shop.app.sign_up("Nina");
    shop.owner.set_mode("test");
    let shown = shop.owner.get(page).says("Rp140.000 of buyers' money").omits("either way").omits("are paused");
    shop.owner.open(&shown.attributes("dd a[href*=balance]", "href")[0]).says("Accept it or return it. Rp140.000");
    heir.join(&shop.owner, "admin");
    shop.owner.offer_ownership(&heir);
    heir.accept_ownership("keep");
    heir.get(page).says("Confirm the payout account first");
}

/// Returns the path that withdraws a return which the provider has refused.
fn refused_return(shop: &Shop) -> String {
    shop.owner.act(&format!("{}/return", held(shop)[0]), &[]);
    shop.providers.state().refuses_refunds = true;
    shop.pass_hours(24 * 9);
    format!("/dashboard/refunds/{}/withdraw", shop.latest("refunds")["id"].as_str().unwrap())
}

#[test]
fn a_member_cannot_take_over_a_refused_return() {
    let (shop, _) = with_money_in_suspense();
    let withdraw = refused_return(&shop);
    let member = shop.app.sign_up("Mei");
    member.join(&shop.owner, "member");
    member.set_mode("live");
    assert!(!member.get(withdraw.trim_end_matches("/withdraw")).is(200).offers(&withdraw));
    member.refused(403, &withdraw, &[]);
}

#[test]
fn taking_over_a_refused_return_needs_approval_under_the_refund_rule() {
    let (shop, _) = with_money_in_suspense();
    let withdraw = refused_return(&shop);
    let admin = shop.app.sign_up("Adi");
    admin.join(&shop.owner, "admin");
    admin.set_mode("live");
    shop.owner.secure("approvals", &[("refunds_over", "100000"), ("currency", "IDR")]);
    for (answer, available) in [("reject", 0), ("approve", 140_000)] {
        admin.act(&withdraw, &[]);
        assert_eq!(shop.available(), 0);
        shop.owner.act(&format!("/dashboard/approvals/{}/{answer}", shop.owner.requests()[0]), &[]);
        assert_eq!(shop.available(), available);
    }
}
