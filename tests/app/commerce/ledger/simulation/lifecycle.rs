//! Simulation steps for time passing, transfers, archives, moves and the operator's commands.

use super::*;

const ACCOUNT: &str = "/dashboard/settings/billing/payout-account";

impl World {
    /// Creates a workspace. Two in three use the managed account, in either region, and the third has its own keys.
    pub(super) fn found(&mut self) {
        self.founded += 1;
        let slug = format!("shop-{}", self.founded);
        let region = [JAKARTA, SINGAPORE][self.founded % 2];
        let people = ["a", "b"].map(|name| self.app.sign_up(&format!("{name}.{slug}")));
        people[0].act("/dashboard/workspaces", &[("name", &slug), ("region", region)]);
        people[0].go_live();
        people[1].join(&people[0], "admin");
        let (kind, keys): (_, &[_]) = match self.founded % 6 {
            3 => ("xendit", &XENDIT),
            0 => ("midtrans", &MIDTRANS),
            _ => ("managed", &[]),
        };
        people[0].act(&format!("{METHODS}/{kind}"), keys);
        people[0].secure("approvals", &[("refunds_over", "2000"), ("currency", "IDR")]);
        self.businesses.push(Business {
            slug,
            id: people[0].workspace(),
            people,
            account_number: "1234567890".into(),
            is_unconfirmed: false,
            fees: Vec::new(),
        });
    }

    pub(super) fn let_time_pass(&mut self, _: usize) -> String {
        let hours =
            if self.dice.random_ratio(1, 25) { 100 * 24 } else { self.pick(&[0, 1, 5, 26, 26, 100, 200]).unwrap() };
        self.wait(hours);
        format!("{hours} hours pass")
    }

    /// Advances the clock. Provider events after a purge reach no ledger, so everything is settled before a purge is
    /// due.
    pub(super) fn wait(&mut self, hours: i64) {
        let then = self.app.now() + TimeDelta::hours(hours);
        let purged_by = |time: chrono::DateTime<chrono::Utc>| (time - days(90)).timestamp_millis();
        let is_doomed = |row: &Value, time| row["archived_at"].as_i64().is_some_and(|at| at <= purged_by(time));
        if !self.rows("workspaces").iter().any(|row| is_doomed(row, then + days(20))) {
            return self.travel(then);
        }
        self.settle_and_compare(0);
        let mut then = then.max(self.app.now()) + days(20);
        // Settling takes a week, so the next one would pass a purge that is left close ahead.
        while self.rows("workspaces").iter().any(|row| !is_doomed(row, then) && is_doomed(row, then + days(20))) {
            then += days(20);
        }
        for row in self.rows("workspaces").iter().filter(|row| is_doomed(row, then)) {
            self.record_owed_at_purge(&text(&row["id"]));
            self.businesses.retain(|business| row["id"] != business.id);
        }
        self.travel(then);
        self.check_what_purges_left();
    }

    pub(super) fn travel(&self, to: chrono::DateTime<chrono::Utc>) {
        self.businesses
            .iter()
            .flat_map(|business| &business.people)
            .for_each(|person| person.travel_to(&to.to_rfc3339()));
        self.app.set_time(&to.to_rfc3339());
        self.app.run_jobs();
    }

    pub(super) fn act_as_operator(&mut self, who: usize) -> String {
        let unpaid: Vec<_> = self
            .rows_of(who, "payouts")
            .into_iter()
            .filter(|payout| !["failed", "cancelled"].contains(&&*text(&payout["status"])))
            .collect();
        let invoices: Vec<_> = self
            .rows_of(who, "fee_invoices")
            .into_iter()
            .filter(|invoice| checks::is_true(&invoice["is_open"]))
            .collect();
        if let Some(invoice) = invoices.first().filter(|_| self.dice.random_ratio(1, 4)) {
            let id = text(&invoice["id"]);
            let workspace = text(&invoice["workspace_id"]);
            let due = listed(&self.app, "invoices").into_iter().find(|line| line[0] == id).unwrap().remove(3);
            self.received.extend(
                due.split(" and ")
                    .map(checks::read_money)
                    .map(|(currency, amount)| (workspace.clone(), currency, amount)),
            );
            let verb = self.pick(&["mark-paid --reference R", "waive"]).unwrap();
            assert!(self.app.command(&format!("invoices {verb} {id}")).0);
            return format!("{verb} {id}, of {due}");
        }
        let Some(payout) = self.pick(&unpaid[unpaid.len().saturating_sub(2)..]) else { return "has no payout".into() };
        let id = text(&payout["id"]);
        let [send, pay] = ["mark-in-transit --reference T", "mark-paid --reference R"];
        let usual = if payout["status"] == "pending" { send } else { pay };
        let verb = self.pick(&[usual, usual, usual, send, pay, "mark-failed", "cancel"]).unwrap();
        let (succeeded, output) = self.app.command(&format!("payouts {verb} {id}"));
        let business = &self.businesses[who];
        let was_sent = self.sent.iter().any(|(sent, ..)| *sent == id);
        match verb {
            _ if !succeeded => {}
            "mark-failed" => self.sent.retain(|(sent, ..)| *sent != id),
            "cancel" => assert!(!was_sent, "money that had left was cancelled"),
            _ if was_sent => {
                assert!(payout["status"] == "in_transit" && verb.starts_with("mark-paid"), "it was sent twice")
            }
            _ => {
                assert!(verb.starts_with("mark-in-transit"), "it was paid without being in transit");
                assert!(
                    !business.is_unconfirmed && output.contains(&business.account_number),
                    "it went to an old account: {output}"
                );
                let (currency, amount) =
                    checks::read_money(output.split(' ').skip_while(|word| !word.ends_with("It")).nth(2).unwrap());
                self.sent.push((id.clone(), business.id.clone(), currency, amount));
            }
        }
        format!("{verb} {id}: {}", output.replace('\n', " "))
    }

    pub(super) fn change_settings(&mut self, who: usize) -> String {
        let choice = self.dice.random_range(0..4);
        let number = self.dice.random_range(100_000..999_999).to_string();
        let zone = self.pick(&["Pacific/Kiritimati", "Asia/Jakarta", "Asia/Kathmandu", "America/Los_Angeles"]).unwrap();
        let schedule = self.pick(&["daily", "daily", "weekly", "monthly"]).unwrap();
        let business = &mut self.businesses[who];
        let owner = &business.people[0];
        let reply = match choice {
            0 => owner.post("/dashboard/settings/workspace", &[("timezone", zone)]),
            1 => owner.post("/dashboard/settings/billing/schedule", &[("schedule", schedule)]),
            _ => owner.post(ACCOUNT, &[BANK[0], ("account_number", &number), BANK[2], ("password", PASSWORD)]),
        };
        if choice > 1 && reply.status == 303 {
            business.account_number = number;
            business.is_unconfirmed = false;
        }
        format!("changes setting {choice}: {}", reply.status)
    }

    pub(super) fn hand_over(&mut self, who: usize) -> String {
        let business = &mut self.businesses[who];
        let [owner, admin] = &business.people;
        if owner
            .post("/dashboard/settings/workspace/transfer", &[("user_id", &admin.id()), ("password", PASSWORD)])
            .status
            != 303
        {
            return "cannot be handed over".into();
        }
        admin.accept_ownership("keep");
        business.people.swap(0, 1);
        business.is_unconfirmed = true;
        "is handed over".into()
    }

    pub(super) fn replace_admin(&mut self, who: usize) -> String {
        let [owner, admin] = &self.businesses[who].people;
        let status = owner.post(&format!("/dashboard/team/members/{}/remove", admin.id()), &[]).status;
        if status == 303 {
            admin.join(owner, "admin");
        }
        format!("removes its Admin, who comes back: {status}")
    }

    pub(super) fn archive_or_restore(&mut self, who: usize) -> String {
        let will = self.dice.random_range(0..3);
        let Business { people: [owner, _], id, slug, .. } = &self.businesses[who];
        if will == 0 {
            return format!(
                "is archived: {}",
                owner.post("/dashboard/settings/workspace/archive", &[("confirm_slug", slug)]).status
            );
        }
        format!(
            "is restored: {}, and goes live: {}",
            owner.restore(id).status,
            owner.post("/dashboard/activation/go-live", &[]).status
        )
    }

    pub(super) fn move_region(&mut self, who: usize) -> String {
        let region = self.pick(&[JAKARTA, SINGAPORE]).unwrap();
        let command = format!("workspace move {} --to {region}", self.businesses[who].slug);
        let (succeeded, output) = self.app.command(&command);
        if !succeeded {
            assert!(output.contains("agreed flat fee"), "{output}");
            self.move_with_a_flat_fee(who, &command);
        }
        format!("moves to {region}")
    }
}
