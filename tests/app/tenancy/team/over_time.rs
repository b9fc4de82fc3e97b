//! A seeded walk through all that can happen to a team, against a model of who may come back and who may give what.

use proptest::{
    prelude::*,
    sample::select,
    test_runner::{RngSeed, TestRunner},
};

use super::*;

struct Link {
    path: String,
    sender: usize,
    made: usize,
}

struct Walk {
    team: Team,
    step: usize,
    links: Vec<Link>,
    is_member: [bool; 4],
    /// The step at which each person last went, and last lost the right to invite.
    departed: [usize; 4],
    disarmed: [usize; 4],
    returns: usize,
    refusals: usize,
    /// How often someone with a last day gave access.
    limited_grants: usize,
}

/// A rank from 0 for Read-only to 3 for the Owner, and a last day that sorts after any date if there is none.
#[derive(Clone, Debug, Default)]
struct Access {
    rank: usize,
    last_day: String,
}

const NO_END: &str = "never";

impl Walk {
    /// The current access of each person, or `None` for those who are not members.
    fn access(&self) -> [Option<Access>; 4] {
        let rows = self.team.app.rows(JAKARTA, "memberships");
        let today = (self.team.app.now() + TimeDelta::hours(7)).date_naive().to_string();
        self.team.everyone().map(|person| {
            let id = person.id();
            let row = rows.iter().find(|row| row["user_id"] == id)?;
            let rank = ["read_only", "member", "admin", "owner"].iter().position(|role| row["role"] == *role).unwrap();
            let last_day = row["last_day"].as_str().unwrap_or(NO_END).to_owned();
            (last_day >= today).then_some(Access { rank, last_day })
        })
    }

    /// Whoever has gained a rank or a day holds no more than `giver` did just before.
    fn check_gains(&mut self, before: &[Option<Access>; 4], giver: Option<usize>) {
        for (old, new) in before.iter().zip(self.access()) {
            let Some(new) =
                new.filter(|new| old.as_ref().is_none_or(|old| new.rank > old.rank || new.last_day > old.last_day))
            else {
                continue;
            };
            let limit = giver.and_then(|giver| before[giver].clone()).expect("access that nobody gave");
            assert!(
                limit.rank >= 2 && new.rank <= limit.rank && new.last_day <= limit.last_day,
                "{new:?} from {limit:?}"
            );
            self.limited_grants += usize::from(limit.last_day != NO_END);
        }
    }

    fn person(&mut self, index: usize) -> &mut Browser {
        let Team { owner, admin, member, reader, .. } = &mut self.team;
        [owner, admin, member, reader].into_iter().nth(index).unwrap()
    }

    /// The person's role as their own pages show it, since a membership row can remain after its last day.
    fn role(&self, index: usize) -> String {
        self.team.everyone()[index].get("/dashboard/settings/workspaces/archived").texts("#switcher .quiet").concat()
    }

    /// Each person has two addresses, and either can be invited.
    fn address(index: usize, is_spare: bool) -> String {
        format!("{}{}@example.com", ["olivia", "adi", "mei", "rina"][index], if is_spare { ".spare" } else { "" })
    }

    fn take(&mut self, (verb, actor, target, coin, role): (u8, usize, usize, bool, &str)) {
        self.step += 1;
        let ranks: &[&[&str]] =
            if self.step.is_multiple_of(2) { &[&["Admin"], &["Owner"]] } else { &[&["Owner", "Admin"]] };
        let leader = ranks
            .iter()
            .find_map(|ranks| (0..4).map(|turn| (actor + turn) % 4).find(|index| ranks.contains(&&*self.role(*index))));
        let by = leader.unwrap();
        let app = self.team.app.clone();
        let actor = self.team.everyone()[by];
        let person = self.team.everyone()[target];
        let day_in = |count| (app.now() + TimeDelta::hours(7) + days(count)).date_naive().to_string();
        let day = &[day_in(0), String::new(), day_in(2), String::new(), day_in(5)][self.step % 5];
        let before = self.access();
        let mut used = None;
        match verb {
            0 => drop(actor.post(&on(person, "role"), &[("role", role)])),
            1 if coin => drop(actor.post(&on(person, "remove"), &[])),
            1 => drop(person.post(LEAVE, &[])),
            2 => drop(actor.post(&on(person, "access"), &[("access_until", day)])),
            3 => {
                self.team.only_owner().post(TRANSFER, &[("user_id", &person.id()), ("password", PASSWORD)]);
                person.post(&format!("{TRANSFER}/{}", if coin { "accept" } else { "cancel" }), &[]);
            }
            4 => drop(app.command(&format!("workspace set-owner acme --to {} --reason Test", person.email))),
            5 => {
                app.advance(TimeDelta::hours(14));
                coin.then(|| app.run_jobs());
            }
            6 => {
                let other = Self::address(target, !person.email.contains("spare"));
                change_address(self.person(target), &other);
            }
            7..=9 => {
                let address = Self::address(target, coin);
                if actor.post(INVITE, &[("emails", &address), ("role", role), ("access_until", day)]).status == 303 {
                    self.links.push(Link { path: latest_link(&app, &address), sender: by, made: self.step });
                }
            }
            13 => {
                let owner = self.team.only_owner();
                owner.post(&on(person, "role"), &[("role", "admin")]);
                owner.post(&on(person, "access"), &[("access_until", &day_in(9))]);
            }
            14 => {
                let mut open = app.rows(JAKARTA, "invitations");
                open.retain(|row| row["state"] == "pending" && row["email"] == Self::address(target, coin));
                for invitation in open {
                    if actor.post(&format!("{INVITE}/{}/resend", invitation["id"].as_str().unwrap()), &[]).status == 303
                    {
                        let path = latest_link(&app, &Self::address(target, coin));
                        self.links.push(Link { path, sender: by, made: self.step });
                    }
                }
            }
            _ if self.is_member[target] => {}
            _ => {
                for link in self.links.iter().rev().take(8).rev() {
                    let status = person.post(&accept(&link.path), &[]).status;
                    self.refusals += usize::from(status == 410 && link.made < self.departed[target]);
                    if status == 303 {
                        used = Some((target, link.sender, link.made));
                        break;
                    }
                }
            }
        }
        match verb {
            0 | 2 => self.check_gains(&before, Some(by)),
            13 => self.check_gains(
                &before,
                before.iter().position(|access| access.as_ref().is_some_and(|access| access.rank == 3)),
            ),
            // Only the Owner and the operator give ownership.
            3 | 4 => {}
            _ => self.check_gains(&before, used.map(|(_, sender, _)| sender)),
        }
        self.check(used);
    }

    fn check(&mut self, used: Option<(usize, usize, usize)>) {
        let roles = [0, 1, 2, 3].map(|index| self.role(index));
        assert_eq!(roles.iter().filter(|role| *role == "Owner").count(), 1);
        for (index, role) in roles.iter().enumerate() {
            if !role.is_empty() && !self.is_member[index] {
                let (who, sender, made) = used.expect("someone is back without an invitation");
                assert!(who == index && made > self.departed[index], "by an invitation from before they went");
                assert!(made > self.disarmed[sender], "by an invitation whose sender had lost the right");
                self.returns += 1;
            } else if role.is_empty() && self.is_member[index] {
                self.departed[index] = self.step;
            }
            self.is_member[index] = !role.is_empty();
            if !["Owner", "Admin"].contains(&&**role) {
                self.disarmed[index] = self.step;
            }
        }
    }
}

fn latest_link(app: &App, address: &str) -> String {
    app.mails_to(address).into_iter().rfind(|mail| mail.subject.contains("invited you")).unwrap().link()
}

#[test]
fn any_sequence_of_team_actions_leaves_one_owner_and_only_access_that_someone_could_give() {
    let app = App::with(&["--rate-limits=off"]);
    // The operator's commands go by the system's clock, which must not be ahead of this one.
    app.set_time("2100-01-01T00:00:00Z");
    let (links, departed, disarmed) = Default::default();
    let walk = Walk {
        team: Team::on(app),
        step: 0,
        links,
        is_member: [true; 4],
        departed,
        disarmed,
        returns: 0,
        refusals: 0,
        limited_grants: 0,
    };
    let walk = std::cell::RefCell::new(walk);
    let config = ProptestConfig {
        cases: 700,
        max_shrink_iters: 0,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..Default::default()
    };
    let step =
        (0..16u8, 0..4usize, 0..4usize, any::<bool>(), select(&["owner", "admin", "admin", "member", "read_only"][..]));
    // Each step starts from where the last one ended.
    let outcome = TestRunner::new(config).run(&step, |step| {
        walk.borrow_mut().take(step);
        Ok(())
    });
    outcome.unwrap();

    let Walk { team, returns, refusals, limited_grants, .. } = walk.into_inner();
    let kinds =
        ["ownership.accepted", "ownership.assigned", "member.access_ended", "member.removed", "invitation.lapsed"];
    let counts = kinds.map(|action| team.app.audit_count(action));
    assert!(
        counts.iter().chain([&returns, &refusals, &limited_grants]).all(|count| *count >= 2),
        "the walk is too tame: {counts:?}, {returns}, {refusals}, {limited_grants}"
    );
    assert!(team.app.command("audit verify").0);
}
