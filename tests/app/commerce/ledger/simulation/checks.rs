//! The simulation's invariants. The expected figures come from the provider's records and the operator's bank
//! statement.

use std::collections::BTreeMap;

use super::*;

/// Sums by workspace and currency. Zero sums are omitted.
#[derive(Default, PartialEq, Debug)]
struct Totals(BTreeMap<(String, String), i64>);

impl Totals {
    fn add(&mut self, workspace: &str, currency: &str, amount: i64) {
        *self.0.entry((workspace.into(), currency.into())).or_default() += amount;
        self.0.retain(|_, total| *total != 0);
    }

    fn add_row(&mut self, row: &Value, sign: i64, column: &str) {
        self.add(&text(&row["workspace_id"]), &text(&row["currency"]), sign * row[column].as_i64().unwrap());
    }
}

/// Reads a boolean column, which SQLite stores as an integer.
pub fn is_true(value: &Value) -> bool {
    *value == true || *value == 1
}

/// Parses an amount as the commands print it.
pub fn read_money(shown: &str) -> (String, i64) {
    let digits: String = shown.chars().filter(char::is_ascii_digit).collect();
    (if shown.contains("Rp") { "IDR" } else { "SGD" }.into(), digits.parse().unwrap())
}

fn minor(order: &Order, major: f64) -> i64 {
    format!("{:.0}", major * if order.currency == "IDR" { 1.0 } else { 100.0 }).parse().unwrap()
}

impl World {
    /// Debits less credits, over those accounts.
    fn booked(&self, accounts: &[&str]) -> Totals {
        let mut totals = Totals::default();
        for row in self.rows("ledger") {
            let sign = |side: &str| i64::from(accounts.iter().any(|account| row[side] == *account));
            totals.add_row(&row, sign("debit") - sign("credit"), "amount");
        }
        totals
    }

    pub(super) fn check_that_the_books_balance(&self) {
        let [mut entered, mut summed] = [(); 2].map(|()| Totals::default());
        let [mut balance, mut due] = [(); 2].map(|()| Totals::default());
        for row in self.rows("ledger") {
            assert!(row["debit"] != row["credit"] && row["amount"].as_i64() > Some(0), "{row}");
            entered.add_row(&row, 1, "amount");
            for (totals, account) in [(&mut balance, "balance"), (&mut due, "payouts_due")] {
                totals.add_row(
                    &row,
                    i64::from(row["debit"] == account) - i64::from(row["credit"] == account),
                    "amount",
                );
            }
        }
        self.rows("ledger_sums").iter().for_each(|row| summed.add_row(row, 1, "amount"));
        assert_eq!(entered, summed);
        let is_covered =
            |(place, total): (_, &i64)| *total > 0 && balance.0.get(place).is_none_or(|balance| *balance > 0);
        assert!(due.0.iter().all(is_covered), "a payout is due from a balance below zero: {due:?} {balance:?}");
    }

    /// Ends the simulated outages, and completes the providers' pending refunds.
    pub(super) fn settle_providers(&self) {
        let state = &mut *self.providers.state();
        *state = State { orders: std::mem::take(&mut state.orders), ..State::default() };
        state.confirm_refunds("SUCCEEDED");
        state.orders.values_mut().filter(|order| order.state == "capture").for_each(|order| order.state = "paid");
    }

    pub(super) fn settle_and_compare(&mut self, _: usize) -> String {
        self.settle_providers();
        // An old order is polled only once a week.
        for hours in [1, 7 * 24, 1, 1, 1] {
            self.travel(self.app.now() + TimeDelta::hours(hours));
        }
        let (succeeded, output) = self.app.command("ledger verify");
        assert!(succeeded, "{output}");
        assert_eq!(self.app.command("jobs list").1.lines().count(), 1);
        self.compare_each_order();
        self.compare_what_is_owed();
        "everything is settled and compared".into()
    }

    fn compare_each_order(&self) {
        let payments = self.rows("payments");
        let refunds = self.rows("refunds");
        let suspense = self.rows("suspense");
        // A return from suspense that the provider refused waits for the operator, who must then be shown it.
        let operators_list = self.app.command("suspense list").1;
        for refund in refunds.iter().filter(|refund| refund["status"] == "pending") {
            let is_listed = refund["waits_for"] == "operator" && operators_list.contains(&text(&refund["id"]));
            assert!(is_listed || refund["waits_for"] == "funds" || refund["waits_for"] == "approval", "{refund}");
        }
        // Every pending refund must have an approval request or a job that will end it.
        let jobs = self.rows("jobs");
        for refund in refunds.iter().filter(|refund| refund["waits_for"] == "funds") {
            assert!(
                jobs.iter().any(|job| job["subject"] == format!("deadline of {}", text(&refund["id"]))),
                "{refund}"
            );
        }
        for charge in self.rows("provider_charges") {
            let (id, number) = (text(&charge["id"]), |row: &Value, column: &str| row[column].as_i64().unwrap());
            let held = suspense
                .iter()
                .filter(|sum| sum["order_id"] == id && is_true(&sum["is_held"]))
                .map(|sum| number(sum, "amount") - number(sum, "gone"));
            let kept = payments.iter().filter(|payment| payment["order_id"] == id).map(|payment| {
                let theirs = refunds
                    .iter()
                    .filter(|refund| refund["payment_id"] == payment["id"] && refund["status"] == "succeeded");
                let refunded: i64 = theirs
                    .filter(|refund| !is_true(&refund["is_by_hand"]))
                    .map(|refund| number(refund, "amount"))
                    .sum();
                number(payment, "amount") - number(payment, "reversed") - refunded
            });
            let there = self.providers.state().orders.get(&id).map_or(0, |order| minor(order, order.left()));
            assert_eq!(held.chain(kept).sum::<i64>(), there, "here, and at the provider: {id}");
        }
    }

    /// What the operator owes each workspace: the money in the managed accounts, less fees and the transfers made
    /// either way.
    fn owed_by_the_operator(&self) -> Totals {
        let mut owed = Totals::default();
        for (id, order) in self.providers.state().orders.iter().filter(|(_, order)| order.key.contains("operator")) {
            owed.add(&format!("ws_{}", &id[..26]), &order.currency, minor(order, order.left()));
        }
        for payment in self.rows("payments").iter().filter(|payment| !payment["fee_currency"].is_null()) {
            owed.add(
                &text(&payment["workspace_id"]),
                &text(&payment["fee_currency"]),
                -payment["fee"].as_i64().unwrap(),
            );
        }
        self.sent.iter().for_each(|(_, workspace, currency, amount)| owed.add(workspace, currency, -amount));
        self.received.iter().for_each(|(workspace, currency, amount)| owed.add(workspace, currency, *amount));
        owed.0.retain(|(workspace, _), _| self.businesses.iter().any(|business| business.id == *workspace));
        owed
    }

    fn compare_what_is_owed(&self) {
        let mut booked = self.booked(&["balance", "payouts_due", "refunds_under_way", "fees_owed", "invoiced"]);
        for sum in self.rows("suspense").iter().filter(|sum| is_true(&sum["is_held"]) && is_true(&sum["is_managed"])) {
            booked.add_row(sum, 1, "amount");
            booked.add_row(sum, -1, "gone");
        }
        assert_eq!(booked, self.owed_by_the_operator());

        let lists = ["payouts list", "payouts list --in-transit", "invoices list", "suspense list"]
            .map(|list| self.app.command(list).1)
            .concat();
        let is_listed = |row: &Value| {
            let slug = &self.businesses.iter().find(|business| row["workspace_id"] == business.id).unwrap().slug;
            lists.contains(&text(&row["id"]))
                || (row["status"] == "pending" && lists.contains(&format!("to {slug} is paused")))
        };
        let unpaid =
            |row: &Value| row["status"] == "pending" || row["status"] == "in_transit" || is_true(&row["is_open"]);
        assert!(
            [self.rows("payouts"), self.rows("fee_invoices")].concat().iter().filter(|row| unpaid(row)).all(is_listed),
            "{lists}"
        );
        // A debt that is not listed yet must have a job that will list it.
        let jobs = self.rows("jobs");
        for ((workspace, _), total) in self.booked(&["balance"]).0.into_iter().chain(self.booked(&["fees_owed"]).0) {
            let subject = if total > 0 { "payout" } else { "fees of" };
            assert!(
                jobs.iter().any(|job| job["workspace_id"] == workspace && text(&job["subject"]).starts_with(subject)),
                "{workspace} {total}"
            );
        }
    }

    pub(super) fn record_owed_at_purge(&mut self, workspace: &str) {
        let mut owed = self.owed_by_the_operator();
        // What is in transit stays listed until the operator says that it has arrived.
        self.rows("payouts")
            .iter()
            .filter(|payout| payout["status"] == "in_transit")
            .for_each(|payout| owed.add_row(payout, 1, "amount"));
        let theirs = owed.0.into_iter().filter(|((owner, _), _)| owner == workspace);
        self.owed_at_purge.extend(theirs.map(|((workspace, currency), amount)| (workspace, currency, amount)));
    }

    pub(super) fn check_what_purges_left(&self) {
        let [mut expected, mut on_lists] = [(); 2].map(|()| Totals::default());
        self.owed_at_purge.iter().for_each(|(workspace, currency, amount)| expected.add(workspace, currency, *amount));
        for (command, sign) in [("payouts list", 1), ("payouts list --in-transit", 1), ("invoices list", -1)] {
            for line in self.app.command(command).1.lines().filter(|line| line.contains("(purged")) {
                let (currency, amount) = read_money(line.split('\t').nth(3).unwrap());
                on_lists.add(&line[line.find("ws_").unwrap()..][..29], &currency, sign * amount);
            }
        }
        assert_eq!((on_lists, self.rows("workspaces").len()), (expected, self.businesses.len()));
    }
}
