//! Every action on a subscription, in every state, against what its page, its list and the API then say.

use crate::support::*;

/// An action's name, its path below the subscription, and its fields. `{other}` is another plan's price.
type Action = (&'static str, &'static str, &'static [(&'static str, &'static str)]);

const ACTIONS: &[Action] = &[
    ("change", "", &[("price_id", "{other}")]),
    ("pause", "/pause", &[]),
    ("pause until", "/pause", &[("resume_at", "2027-01-20")]),
    ("resume", "/resume", &[]),
    ("end", "/cancel", &[("at", "period_end")]),
    ("cancel", "/cancel", &[("at", "now")]),
    ("keep", "/keep", &[]),
];

struct Shop {
    owner: Browser,
    customer: String,
    price: String,
    other_price: String,
}

impl Shop {
    fn start() -> Self {
        let owner = App::start().merchant();
        let customer = owner.add_customer("Budi");
        let price = owner.add_plan("month", "").1;
        let plan = [
            ("name", "Platinum"),
            ("amount", "900000"),
            ("currency", "IDR"),
            ("interval", "month"),
            ("interval_count", "1"),
        ];
        let link = owner.act("/dashboard/plans", &plan).links("a[href*=price_id]").remove(0);
        Self { other_price: link.rsplit('=').next().unwrap().into(), owner, customer, price }
    }

    fn subscribe(&self) -> String {
        format!("/dashboard/subscriptions/{}", self.owner.subscribe(&self.customer, &self.price))
    }

    fn post(&self, subscription: &str, action: &str) -> Page {
        let (_, path, fields) = ACTIONS.iter().find(|(name, ..)| *name == action).unwrap();
        let fields = fields
            .iter()
            .map(|(name, value)| (*name, if *value == "{other}" { self.other_price.as_str() } else { value }));
        self.owner.follow(self.owner.post(&format!("{subscription}{path}"), &Vec::from_iter(fields)))
    }
}

#[test]
fn no_two_actions_leave_the_page_the_list_and_the_api_at_odds() {
    let shop = Shop::start();
    let key = shop.owner.add_key(&[]);
    for (first, ..) in ACTIONS {
        for (second, ..) in ACTIONS {
            let path = shop.subscribe();
            shop.post(&path, first);
            let status = shop.post(&path, second).status;
            assert!(matches!(status, 200 | 409 | 422), "{first}, {second}: {status}");

            let api = key.get(path.strip_prefix("/dashboard").unwrap()).data();
            let terms = shop.owner.get(&path).texts(".card > .facts dt");
            let row = shop.owner.get("/dashboard/subscriptions").texts("tbody tr").remove(0);
            let has_term = |start: &str| terms.iter().any(|term| term.starts_with(start));
            let [resumes, ends, changes] = ["resumeAt", "cancelAt", "nextPriceId"].map(|field| !api[field].is_null());
            let context = format!("{first}, {second}: {api} {terms:?} {row}");
            assert_eq!([has_term("Resumes"), has_term("End") || has_term("Set to end")], [resumes, ends], "{context}");
            assert_eq!([has_term("From") || has_term("Once"), row.contains("Rp900.000")], [changes; 2], "{context}");
            assert!(!(ends && (changes || has_term("Next invoice") || row.contains("Invoice on"))), "{context}");
            assert_eq!(api["status"] == "paused", !api["pausedAt"].is_null(), "{context}");
            assert!(
                !resumes
                    || (api["status"] == "paused" && (!ends || api["resumeAt"].as_str() < api["cancelAt"].as_str())),
                "{context}"
            );
        }
    }
}

#[test]
fn a_change_of_plan_names_the_new_plan_and_can_be_undone_once_the_old_one_is_archived() {
    let shop = Shop::start();
    let path = shop.subscribe();
    let changed = shop.post(&path, "change").says("moved Budi to Platinum from the next period");
    let current_plan = changed.links(".facts a[href*=plans]").remove(0);
    shop.owner.act(&format!("{current_plan}/archive"), &[]);
    let stay = shop.owner.get(&path).forms().into_iter().find(|form| form.get("price_id") == shop.price).unwrap();
    shop.owner.follow(shop.owner.send(&stay).is(303)).says("stays on Gold").omits("Stay on");
}

#[test]
fn one_that_is_set_to_end_cannot_change_plan_and_a_late_end_is_called_a_cancellation() {
    let shop = Shop::start();
    let ending = shop.subscribe();
    shop.post(&ending, "end");
    shop.post(&ending, "change").is(409).says("Keep it first");

    let paused = shop.subscribe();
    shop.post(&paused, "pause");
    shop.owner.travel_to("2026-12-01T00:00:00Z");
    shop.post(&paused, "end").says("The subscription is cancelled.").omits("set to end");
}

#[test]
fn the_page_says_that_a_customer_with_no_email_gets_no_invoices() {
    let mut shop = Shop::start();
    shop.owner.get(&shop.subscribe()).omits("finalized but not sent");
    shop.customer = shop.owner.act("/dashboard/customers", &[("name", "Sari")]).id();
    shop.owner.get(&shop.subscribe()).says("finalized but not sent");
}

#[test]
fn a_restore_says_what_ended_meanwhile_and_an_archive_records_the_invitations_that_it_cancels() {
    let shop = Shop::start();
    let owner = &shop.owner;
    shop.subscribe();
    owner
        .app
        .owner_of("Mira", "Own")
        .act(&format!("{}/accept", owner.invite_until("mira@example.com", "member", "2026-10-20")), &[]);
    owner.invite("guest@example.com", "member");
    let workspace = owner.workspace();
    owner.archive("acme");
    owner.travel_to("2026-12-01T00:00:00Z");
    owner.app.run_jobs();
    let restored = owner.follow(owner.restore(&workspace).is(303));
    restored
        .says("1 subscription ended while it was archived")
        .says("1 member has not come back")
        .omits("its members are back");
    owner
        .get("/dashboard/audit-log")
        .says("cancelled the invitation to guest@example.com")
        .says("Subscriptions ended 1");
}

#[test]
fn calling_off_an_end_brings_back_the_planned_change_of_plan() {
    let shop = Shop::start();
    let subscription = shop.subscribe();
    for action in ["change", "end"] {
        shop.post(&subscription, action).is(200);
    }
    shop.owner.get(&subscription).omits("Stay on");
    shop.post(&subscription, "keep").is(200);
    shop.owner.get(&subscription).says("Stay on Gold");
}
