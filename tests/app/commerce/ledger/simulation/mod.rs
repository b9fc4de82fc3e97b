//! Drives the real server through random steps on a simulated clock, and compares its ledger with the provider's
//! records.
//!
//! `PLUGIPAY_TEST_STEPS` and `PLUGIPAY_TEST_SEEDS` (such as `7` or `1-20`) lengthen the run or repeat a failure.

mod approvals;
mod batches;
mod checks;
mod erasure;
mod fees;
mod lifecycle;
mod sales;
mod server_faults;

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::*;

const BUSINESSES: usize = 3;

struct Business {
    slug: String,
    id: String,
    /// The Owner, then an Admin.
    people: [Browser; 2],
    account_number: String,
    /// Whether the payout account is a former Owner's, and not yet confirmed.
    is_unconfirmed: bool,
    /// The rates that the operator has set, in the order in which they were given.
    fees: Vec<fees::Agreed>,
}

struct World {
    providers: Providers,
    app: App,
    dice: StdRng,
    businesses: Vec<Business>,
    founded: usize,
    approved: usize,
    erased: usize,
    /// The fee first seen for each payment, by its id.
    fees_seen: std::collections::HashMap<String, i64>,
    /// The operator's bank statement: each transfer's payout, workspace, currency and amount.
    sent: Vec<(String, String, String, i64)>,
    /// What workspaces have paid the operator, and what the operator has waived.
    received: Vec<(String, String, i64)>,
    /// The net sum owed to each purged workspace in each currency, according to its ledger just before the purge.
    owed_at_purge: Vec<(String, String, i64)>,
    /// Each batch's rows: id and amount, as the file has them.
    batches: Vec<Vec<(String, String)>>,
    seed: u64,
    steps: Vec<String>,
}

type Step = fn(&mut World, usize) -> String;

const STEPS: &[(u32, Step)] = &[
    (30, World::sell),
    (12, World::refund_here),
    (4, World::refund_there),
    (4, World::reverse),
    (3, World::repeat_callback),
    (3, World::withdraw_refund),
    (3, World::resolve_suspense),
    (8, World::answer_request),
    (1, World::change_rule),
    (5, World::change_provider_faults),
    (14, World::let_time_pass),
    (9, World::act_as_operator),
    (4, World::send_a_batch),
    (3, World::settle_a_batch),
    (3, World::change_settings),
    (3, World::change_fees),
    (4, World::erase_a_buyer),
    (2, World::hand_over),
    (1, World::replace_admin),
    (3, World::archive_or_restore),
    (1, World::move_region),
    (1, World::restore_a_backup),
    (1, World::have_a_wrong_clock),
    (1, World::settle_and_compare),
];

impl World {
    fn new(seed: u64) -> Self {
        let providers = Providers::start(&["--managed-sg-singapore=midtrans:operator-key"]);
        // Operator commands use the system clock, so the server's clock must be ahead of it or they would see deadlines
        // as passed.
        providers.app.set_time("2100-01-04T03:00:00Z");
        let app = providers.app.clone();
        let dice = StdRng::seed_from_u64(seed);
        Self {
            providers,
            app,
            dice,
            businesses: Vec::new(),
            founded: 0,
            approved: 0,
            erased: 0,
            fees_seen: Default::default(),
            sent: Vec::new(),
            received: Vec::new(),
            owed_at_purge: Vec::new(),
            batches: Vec::new(),
            seed,
            steps: Vec::new(),
        }
    }

    fn step(&mut self) {
        while self.businesses.len() < BUSINESSES {
            self.found();
        }
        let who = self.dice.random_range(0..BUSINESSES);
        let mut roll = self.dice.random_range(0..STEPS.iter().map(|(weight, _)| weight).sum::<u32>());
        let (_, step) =
            STEPS.iter().find(|(weight, _)| roll.checked_sub(*weight).map(|rest| roll = rest).is_none()).unwrap();
        self.steps.push(format!("{} {}: ", self.app.now().format("%F %R"), self.businesses[who].slug));
        let told = step(self, who);
        *self.steps.last_mut().unwrap() += &told;
        self.check_that_the_books_balance();
        self.check_requests();
        self.check_fees();
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> Option<T> {
        (!choices.is_empty()).then(|| choices[self.dice.random_range(0..choices.len())].clone())
    }

    fn rows(&self, table: &str) -> Vec<Value> {
        [JAKARTA, SINGAPORE].map(|region| self.app.rows(region, table)).concat()
    }

    /// A workspace's rows in creation order, so that a seed always picks the same one.
    fn rows_of(&self, who: usize, table: &str) -> Vec<Value> {
        let mut rows = self.rows(table);
        rows.retain(|row| row["workspace_id"] == self.businesses[who].id);
        rows.sort_by_key(|row| row["created_at"].as_i64());
        rows
    }

    fn owner(&self, who: usize) -> &Browser {
        &self.businesses[who].people[0]
    }
}

impl Drop for World {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!(
                "{}\nPLUGIPAY_TEST_SEEDS={} fails at step {}",
                self.steps.join("\n"),
                self.seed,
                self.steps.len()
            );
        }
    }
}

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_default().into()
}

#[test]
fn the_books_equal_the_providers_whatever_happens() {
    let setting = |name: &str, usual: &str| std::env::var(format!("PLUGIPAY_TEST_{name}")).unwrap_or(usual.into());
    let seeds: Vec<u64> = setting("SEEDS", "1").split('-').map(|seed| seed.parse().unwrap()).collect();
    let (mut sent, mut batches, mut approved, mut erased) = (0, 0, 0, 0);
    for seed in seeds[0]..=seeds[seeds.len() - 1] {
        let mut world = World::new(seed);
        (0..setting("STEPS", "400").parse().unwrap()).for_each(|_: u32| world.step());
        world.settle_and_compare(0);
        sent += world.sent.len();
        batches += world.batches.len();
        approved += world.approved;
        erased += world.erased;
        println!(
            "seed {seed}: {} workspaces, {} orders, {} payouts sent",
            world.founded,
            world.providers.state().orders.len(),
            world.sent.len()
        );
    }
    assert!(sent > 0, "nothing was ever paid out");
    assert!(batches > 0, "no batch was ever sent");
    assert!(approved > 0, "nothing was ever approved");
    assert!(erased > 0, "nobody was ever erased");
}
