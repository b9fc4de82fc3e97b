//! Simulation steps for sales, refunds, chargebacks and provider outages.

use super::*;

impl World {
    pub(super) fn sell(&mut self, who: usize) -> String {
        let amount = self.dice.random_range(1..=500) * 100;
        let currency = if self.dice.random_ratio(1, 6) { "SGD" } else { "IDR" };
        let made = self
            .owner(who)
            .post("/dashboard/checkout-sessions", &[("amount", &amount.to_string()), ("currency", currency)]);
        let destination = made.destination();
        let Some(session) = destination.strip_prefix("/dashboard/checkout-sessions/") else {
            return format!("cannot sell: {}", made.status);
        };
        let email = format!("buyer{}@example.com", amount % 7);
        let hosted = format!("/c/{}/{session}", self.businesses[who].slug);
        let sent_on = self.app.visitor().post(&hosted, &[("method", "online"), ("email", &email)]);
        let order = sent_on.header("location").rsplit('/').next().unwrap();
        let variant = self.dice.random_range(0..16);
        if variant == 0 || sent_on.status != 303 {
            self.owner(who).act(&format!("/dashboard/checkout-sessions/{session}/confirm"), &[]);
        }
        if sent_on.status != 303 || variant == 1 {
            return format!("takes {amount} {currency} by transfer, or not at all");
        }
        self.providers.change(order, |order| {
            order.state = "paid";
            match (variant, order.provider) {
                (2, _) => order.amount += 50.0,
                (3, "midtrans") => order.channel = "dana",
                (4, "midtrans") => (order.state, order.channel) = ("capture", "credit_card"),
                (5, "midtrans") => order.channel = "cstore",
                (6, "midtrans") => order.buyers_fee = 700.0,
                (5, _) => order.channel = "BCA_VIRTUAL_ACCOUNT",
                (7, "midtrans") => order.channel = "shopeepay",
                (7, _) => order.channel = "LINKAJA",
                (8 | 9, _) => order.is_paid_late = order.is_session,
                _ => {}
            }
        });
        // A DANA payment, and one made after its session expired, can be looked up only once a callback has named it.
        if matches!(variant, 3 | 8 | 9) {
            self.call_back(order)
        } else {
            self.perhaps_call_back(order)
        }
        if variant == 10 && self.providers.change(order, |order| order.is_session || order.provider == "midtrans") {
            self.call_back(order);
            self.call_back(&self.providers.pay_again(order));
        }
        format!("sells {order} for {amount} {currency}, with variant {variant}")
    }

    pub(super) fn refund_here(&mut self, who: usize) -> String {
        let Some(payment) = self.recent(who, "payments") else { return "has nothing to refund".into() };
        let amount = self.pick(&["", "", "50", "100", "3000"]).unwrap();
        let by_hand = if self.dice.random_ratio(1, 8) { "on" } else { "" };
        let reply = self.owner(who).post(
            &format!("/dashboard/payments/{}/refunds", text(&payment["id"])),
            &[("amount", amount), ("by_hand", by_hand)],
        );
        format!("refunds {amount:?} of {} (by hand: {by_hand:?}): {}", payment["order_id"], reply.status)
    }

    pub(super) fn refund_there(&mut self, who: usize) -> String {
        let is_pending = self.providers.state().bank_is_slow;
        self.at_provider(who, "is refunded", |order, amount| {
            if order.can_refund() && order.state == "paid" {
                order.add_refund(&Value::Null, amount, is_pending);
            }
        })
    }

    pub(super) fn reverse(&mut self, who: usize) -> String {
        self.at_provider(who, "is reversed", |order, amount| match (order.provider, order.state) {
            (_, "capture") => order.state = "cancel",
            ("midtrans", _) if amount == order.amount && !order.can_refund() => order.state = "deny",
            _ => order.charged_back += amount,
        })
    }

    pub(super) fn repeat_callback(&mut self, who: usize) -> String {
        self.at_provider(who, "is called back", |_, _| {})
    }

    pub(super) fn withdraw_refund(&mut self, who: usize) -> String {
        self.post_on_some(who, "refunds", |refund| refund["status"] == "pending", "withdraw")
    }

    pub(super) fn resolve_suspense(&mut self, who: usize) -> String {
        let verb = self.pick(&["accept", "return"]).unwrap();
        self.post_on_some(who, "suspense", |sum| checks::is_true(&sum["is_held"]), verb)
    }

    pub(super) fn change_provider_faults(&mut self, _: usize) -> String {
        let fault = self.dice.random_range(0..12);
        let state = &mut *self.providers.state();
        state.is_down = fault == 0;
        state.refuses_refunds = fault == 1;
        state.bank_is_slow = matches!(fault, 2 | 3);
        state.drop_answers_to = (fault == 4).then_some("refund");
        state.refund_error = match fault {
            5 => Some((429, "TEMPORARILY_UNAVAILABLE")),
            7 => Some((403, "REFUND_NOT_SUPPORTED")),
            _ => None,
        };
        // Only Xendit documents a refund that fails after it was accepted.
        let failing = state
            .orders
            .values_mut()
            .filter(|order| fault == 6 && order.provider == "xendit")
            .flat_map(|order| &mut order.refunds);
        failing.filter(|refund| refund["status"] == "PENDING").for_each(|refund| refund["status"] = json!("FAILED"));
        format!("the provider's fault is {fault}")
    }

    fn at_provider(&mut self, who: usize, what: &str, event: impl FnOnce(&mut Order, f64)) -> String {
        let month_ago = (self.app.now() - days(30)).timestamp_millis();
        let charge =
            self.recent(who, "provider_charges").filter(|charge| charge["created_at"].as_i64() > Some(month_ago));
        let Some(order) = charge.map(|charge| text(&charge["id"])) else { return "has no recent order".into() };
        let left = self.providers.state().orders.get(&order).map_or(0.0, Order::left);
        if left == 0.0 {
            return format!("{order} has nothing left");
        }
        let amount = if self.dice.random() { left } else { left.min(70.0) };
        self.providers.change(&order, |order| event(order, amount));
        self.perhaps_call_back(&order);
        format!("{amount} of {order} {what} at the provider")
    }

    fn post_on_some(&mut self, who: usize, table: &str, is_open: fn(&Value) -> bool, verb: &str) -> String {
        let open: Vec<_> = self.rows_of(who, table).into_iter().filter(is_open).collect();
        let Some(row) = self.pick(&open) else { return format!("has nothing to {verb}") };
        let path = format!("/dashboard/{table}/{}/{verb}", text(&row["id"]));
        format!("{path}: {}", self.owner(who).post(&path, &[]).status)
    }

    fn recent(&mut self, who: usize, table: &str) -> Option<Value> {
        let rows = self.rows_of(who, table);
        self.pick(&rows[rows.len().saturating_sub(8)..])
    }

    fn perhaps_call_back(&mut self, order: &str) {
        (0..self.pick(&[0, 1, 1, 2]).unwrap()).for_each(|_| self.call_back(order));
    }

    fn call_back(&self, id: &str) {
        let order = self.providers.change(id, |order| order.clone());
        let token = if order.key.ends_with("operator") { "operator-token" } else { XENDIT[1].1 };
        let status = self.providers.call_back(id, if order.provider == "midtrans" { &order.key } else { token }).status;
        assert!([200, 503].contains(&status));
        if status == 200 && order.state == "paid" && order.left() == order.amount {
            let is_for_it = |row: &Value| row["order_id"] == id;
            let is_recorded = ["payments", "suspense", "unmatched_callbacks"]
                .iter()
                .any(|table| self.rows(table).iter().any(is_for_it));
            assert!(is_recorded, "{id} was answered 200, and its money is recorded nowhere");
        }
    }
}
