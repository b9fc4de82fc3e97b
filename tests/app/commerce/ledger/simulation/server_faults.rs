//! Simulation steps for server faults: a restore from backup, and a clock that is briefly wrong.

use super::*;

const RECOVERY: &str = "/dashboard/settings/workspace/recovery";
/// What happens between a backup and its restore. Each leaves a trace at a provider or at the bank.
const LOST_STEPS: &[Step] = &[
    World::sell,
    World::sell,
    World::refund_here,
    World::refund_there,
    World::reverse,
    World::answer_request,
    World::resolve_suspense,
    World::send_a_payout,
];

impl World {
    pub(super) fn restore_a_backup(&mut self, _: usize) -> String {
        let backup = self.app.back_up();
        let sent_before = self.sent.len();
        let mut story = Vec::new();
        for _ in 0..self.dice.random_range(0..10) {
            let who = self.dice.random_range(0..self.businesses.len());
            let step = self.pick(LOST_STEPS).unwrap();
            story.push(step(self, who));
            self.app.run_jobs();
        }
        self.app.advance(SECOND);
        self.app.restore(&backup);
        *self.steps.last_mut().unwrap() += &format!("after [{}] ", story.join("; "));

        assert!(listed(&self.app, "payouts").is_empty(), "a payout is due before the release");
        self.businesses.iter().flat_map(|business| &business.people).for_each(|person| drop(person.sign_in()));
        self.settle_providers();
        self.record_lost_payments();
        self.record_lost_transfers(sent_before);
        self.businesses.iter().for_each(|business| drop(business.people[0].act(&format!("{RECOVERY}/confirm"), &[])));
        assert!(self.app.command("payouts release").0);
        self.wait(0);
        format!("is put back to a backup, and {}", self.settle_and_compare(0))
    }

    fn send_a_payout(&mut self, who: usize) -> String {
        let Some(payout) = self.rows_of(who, "payouts").into_iter().find(|payout| payout["status"] == "pending") else {
            return "has no payout".into();
        };
        let id = text(&payout["id"]);
        if self.app.pay_out(&id, "R") {
            let amount = self.rows_of(who, "payouts").iter().find(|row| row["id"] == id).unwrap()["amount"].as_i64();
            self.sent.push((id.clone(), text(&payout["workspace_id"]), text(&payout["currency"]), amount.unwrap()));
        }
        format!("pays out {id}")
    }

    /// Records the payments that the restore lost, as each Owner would from the provider's dashboard.
    fn record_lost_payments(&self) {
        let known = Vec::from_iter(self.rows("provider_charges").iter().map(|charge| text(&charge["id"])));
        let orders = self.providers.state().orders.clone();
        for (id, order) in orders.iter().filter(|(id, order)| order.state == "paid" && !known.contains(id)) {
            let Some(business) = self.businesses.iter().find(|business| business.id.ends_with(&id[..26])) else {
                continue;
            };
            let prefix = match order.is_session {
                true if order.is_paid_late || order.extra_of.is_some() => "py",
                true => "ps",
                false => "tx",
            };
            let provider_ref = format!("{prefix}-{id}");
            business.people[0].act(
                &format!("{RECOVERY}/payments"),
                &[("order_id", order.reference(id)), ("provider_ref", &provider_ref)],
            );
        }
    }

    /// Records the payouts that the restore lost, as the operator would from the bank statement.
    fn record_lost_transfers(&mut self, first: usize) {
        for (id, workspace, currency, minor) in &mut self.sent[first..] {
            let slug = &self.businesses.iter().find(|business| business.id == *workspace).unwrap().slug;
            let amount =
                if currency == "IDR" { minor.to_string() } else { format!("{}.{:02}", *minor / 100, *minor % 100) };
            let command =
                format!("payouts record-sent {slug} --amount {amount} --currency {currency} --reference {id}");
            let (succeeded, output) = self.app.command(&command);
            assert!(succeeded, "{output}");
            *id = output[output.find("po_").unwrap()..][..29].into();
        }
    }

    pub(super) fn have_a_wrong_clock(&mut self, _: usize) -> String {
        let leap = days(self.pick(&[2, 40, 100, 400, -100]).unwrap());
        let app = &self.app;
        app.run_jobs();
        app.execute(DIRECTORY, &format!("UPDATE installation SET clock_seen_at = {}", app.now().timestamp_millis()));
        app.restart_with(|flag| flag.replace("--clock-settle-seconds=0", "--clock-settle-seconds=900"));
        app.unchanged(|| {
            app.advance(leap);
            app.run_jobs();
            app.advance(-leap);
        });
        app.restart();
        format!("has a clock that is {} days out for a moment", leap.num_days())
    }
}
