//! A chargeback that is won back.

use super::*;
use crate::support::providers::{Order, Providers};

struct ChargedBack {
    providers: Providers,
    owner: Browser,
    invoice: String,
    order: String,
    secret: &'static str,
}

impl ChargedBack {
    /// An invoice of Rp50.000, paid into the operator's account for that region and then charged back in full.
    fn in_region(region: &str) -> Self {
        let (providers, Team { app, owner, .. }) = managed_team(&["--managed-sg-singapore=midtrans:operator-key"]);
        run(&app, &format!("workspace move acme --to {region}"));
        let invoice = owner.add_invoice(&owner.add_customer("Budi"));
        let buyer = app.visitor();
        let checkout = buyer.follow(buyer.post(&owner.hosted(&invoice), &[]));
        let order = buyer.pay(&checkout.path, "online").header("location").rsplit('/').next().unwrap().into();
        let secret = if region == JAKARTA { "operator-token" } else { "operator-key" };
        let case = Self { providers, owner, invoice, order, secret };
        case.tell(|order| order.state = "paid");
        case.tell(|order| order.charged_back = 50_000.0);
        case
    }

    fn tell(&self, event: impl FnOnce(&mut Order)) {
        self.providers.change(&self.order, event);
        self.providers.call_back(&self.order, self.secret).is(200);
    }

    /// The balance, the invoice's status, and what is reversed of the first payment.
    fn state(&self) -> (Value, Value, Value) {
        let key = self.owner.add_key(&[]);
        run(&self.owner.app, "ledger verify");
        (
            key.get("/payouts/balance").data()["available"].take(),
            key.get(&format!("/invoices/{}", self.invoice)).data()["status"].take(),
            key.get("/payments?order=asc").data()[0]["amountReversed"].take(),
        )
    }

    fn command(&self) -> String {
        let payments = self.owner.add_key(&[]).get("/payments?order=asc").data();
        format!("payments chargeback-won {}", payments[0]["id"].as_str().unwrap())
    }
}

#[test]
fn one_that_xendit_reports_as_won_is_credited_once_whatever_order_its_answers_come_in() {
    let case = ChargedBack::in_region(JAKARTA);
    assert_eq!(case.state(), (json!(-1450), json!("open"), json!(50_000)));
    for (lost, won) in [(0.0, 50_000.0), (50_000.0, 0.0), (0.0, 50_000.0)] {
        case.tell(|order| (order.charged_back, order.won_back) = (lost, won));
        assert_eq!(case.state(), (json!(48_550), json!("paid"), json!(0)));
    }
    assert_eq!(count_mails(&case.owner.app, &case.owner.email, "has won a chargeback"), 1);
}

#[test]
fn one_that_the_operator_records_stays_credited_though_midtrans_goes_on_reporting_it() {
    let case = ChargedBack::in_region(SINGAPORE);
    let app = &case.owner.app;
    let command = case.command();
    run(app, &command);
    refused(app, &command, "Nothing of pay_");
    case.tell(|_| {});
    pass_days(app, 1);
    assert_eq!(case.state(), (json!(48_550), json!("paid"), json!(0)));
}

#[test]
fn the_merchant_is_told_if_the_invoice_had_been_paid_again() {
    let case = ChargedBack::in_region(SINGAPORE);
    let app = &case.owner.app;
    case.owner.act(&format!("/dashboard/invoices/{}/pay", case.invoice), &[]);
    run(app, &case.command());
    assert_eq!(case.state(), (json!(48_550), json!("paid"), json!(0)));
    case.owner.get("/dashboard").says("check whether to refund this payment");
}
