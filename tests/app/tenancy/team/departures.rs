use std::collections::BTreeSet;

use super::*;
use crate::every_route::fixture::Fixture;

const KEYS: &str = "/dashboard/settings/api-keys";

/// The ways in which the Admin's membership can end. The last takes effect without any job running.
const WAYS_OUT: [fn(&Team); 3] = [
    |team| drop(team.owner.act(&on(&team.admin, "remove"), &[])),
    |team| drop(team.admin.act(LEAVE, &[])),
    |team| {
        team.owner.act(&on(&team.admin, "access"), &[("access_until", "2026-10-05")]);
        team.app.set_time("2026-10-05T17:00:00Z");
    },
];

fn with_webhooks() -> Team {
    Team::on(App::with(&["--webhook-allow-private=true"]))
}

fn waiting(person: &Browser) -> Vec<String> {
    person.get("/dashboard").texts(".rows a:is([href*=api-keys], [href*=webhooks])")
}

#[test]
fn an_admin_who_invited_a_second_address_cannot_walk_back_in_however_they_went() {
    for way_out in WAYS_OUT {
        let mut team = Team::start();
        let link = team.admin.invite("twin@example.com", "admin");
        let twin = team.app.sign_up("Twin");
        let unused = team.admin.invite("unused@example.com", "admin");
        twin.verify();
        way_out(&team);
        twin.get(&link).is(410).says("no longer valid");
        twin.refused(410, &accept(&link), &[]).says("no longer valid");
        twin.open("/dashboard").omits("Acme");

        // The old invitation stays lapsed when they rejoin.
        team.admin.join(&team.owner, "admin");
        twin.refused(410, &accept(&link), &[]).says("no longer valid");
        change_address(&mut team.admin, "unused@example.com");
        team.admin.refused(410, &accept(&unused), &[]).says("no longer valid");
    }
}

#[test]
fn an_older_invitation_to_another_address_of_theirs_is_no_way_back() {
    for (way_out, changes_first) in WAYS_OUT.into_iter().flat_map(|way_out| [(way_out, true), (way_out, false)]) {
        let mut team = Team::start();
        let link = team.owner.invite("spare@example.com", "admin");
        if changes_first {
            change_address(&mut team.admin, "spare@example.com");
        }
        way_out(&team);
        if !changes_first {
            change_address(&mut team.admin, "spare@example.com");
        }
        team.admin.refused(410, &accept(&link), &[]).says("before you left");
        team.admin.join(&team.owner, "member");
        assert_eq!(team.role_of(&team.admin), "member");
    }
}

#[test]
fn a_demotion_lapses_invitations_permanently_and_withdraws_their_mail() {
    let Team { app, owner, admin, .. } = Team::start();
    let link = admin.invite("sent@example.com", "member");
    let kept = owner.invite("kept@example.com", "member");
    admin.act(INVITE, &[("emails", "queued@example.com"), ("role", "admin")]);
    ["member", "admin"].iter().for_each(|role| drop(owner.act(&on(&admin, "role"), &[("role", role)])));
    app.visitor().get(&link).is(410).says("no longer valid");
    app.visitor().get(&kept).is(200);
    assert_eq!((app.mails_to("queued@example.com").len(), app.audit_count("invitation.lapsed")), (0, 2));
}

#[test]
fn whoever_resends_an_invitation_answers_for_it() {
    let Team { app, owner, admin, .. } = Team::start();
    owner.invite("dewi@example.com", "admin");
    admin.act(&admin.get("/dashboard/team").attributes("form[action$=resend]", "action")[0], &[]);
    let link = app.last_mail("dewi@example.com").link();
    admin.act(LEAVE, &[]);
    app.visitor().get(&link).is(410).says("no longer valid");
}

#[test]
fn removal_lists_their_keys_and_endpoints_of_both_modes_and_can_revoke_the_keys() {
    let Team { app, owner, admin, .. } = with_webhooks();
    let owners = owner.add_key(&[]);
    let test = admin.add_key(&[("name", "Till")]);
    test.call("POST /webhooks", json!({ "url": "http://127.0.0.1:9/by-key" })).is(201);
    admin.set_mode("live");
    let live = admin.add_key(&[("name", "Web shop")]);

    let page =
        owner.get(&page_of(&admin)).says("Till").says("Web shop").says("/by-key").says("2 API keys and 1 webhook");
    owner.submit(&page, &on(&admin, "remove"), &[("revoke_keys", "on")]).says("They created 1 webhook endpoint");
    [test, live].iter().for_each(|key| drop(key.get("/customers").fails(401, "invalid_key")));
    owners.get("/customers").is(200);
    assert_eq!((waiting(&owner), app.audit_count("api_key.revoked")), (vec!["Review a webhook endpoint".into()], 2));
}

#[test]
fn what_they_made_waits_on_the_overview_until_an_admin_rolls_or_keeps_it() {
    for way_out in WAYS_OUT {
        let team = with_webhooks();
        let Team { app, owner, admin, member, .. } = &team;
        let keys = ["Kept", "Rolled"].map(|name| admin.add_key(&[("name", name)]));
        let endpoint = owner.act("/dashboard/webhooks", &[("url", "http://127.0.0.1:9/ours")]).path;
        admin.act(&endpoint, &[("url", "http://127.0.0.1:9/theirs")]);
        way_out(&team);
        app.run_jobs();
        keys[0].call("POST /webhooks", json!({ "url": "http://127.0.0.1:9/afterwards" })).is(201);
        member.act(&format!("{endpoint}/roll"), &[]);
        assert_eq!(waiting(member).len(), 4);

        let page = owner.open(&owner.get("/dashboard").links(".rows a[href*=api-keys]")[0]);
        owner.submit(&page, &page.attributes("form[action$=roll]", "action")[0], &[]);
        owner.submit(&page, &page.attributes("form[action$=keep]", "action")[1], &[]).says("Kept is kept");
        owner.submit(&owner.get(&endpoint), &format!("{endpoint}/keep"), &[]);
        owner.act(&format!("{}/roll", owner.get("/dashboard/webhooks").links("a[href*=whe_]")[1]), &[]);
        assert_eq!(waiting(owner), Vec::<String>::new());
        keys[0].get("/customers").is(200);
        owner.get(KEYS).omits("Its creator has left");
    }
}

#[test]
fn a_required_second_factor_stops_nobody_from_declining_or_leaving() {
    let Team { app, owner, member, .. } = Team::start();
    owner.verify();
    crate::identity::second_factor::turn_on(&owner);
    owner.act("/dashboard/settings/workspace/second-factor", &[("required", "on")]);
    owner.offer_ownership(&member);
    let dewi = app.sign_up("Dewi");
    dewi.act(&format!("{}/decline", owner.invite(&dewi.email, "member")), &[]).says("You declined");

    let enrol = member.open("/dashboard").at("/dashboard/account/two-factor");
    let enrol = member.submit(&enrol, &format!("{TRANSFER}/cancel"), &[]).says("declined the transfer");
    member.submit(&enrol, LEAVE, &[]).says("You have left Acme").at("/dashboard/workspaces/new");
}

/// Every column that can hold a user's id, and whether the id stays there after they leave. A new column fails the test
/// below until `lifecycle/departure.rs` handles it and it is listed here.
const USER_COLUMNS: &[(&str, bool)] = &[
    ("memberships.user_id", false),
    ("workspaces.transfer_to", false),
    ("jobs.subject", false),
    ("sso_links.user_id", false),
    ("sso_passes.user_id", false),
    ("scim_tokens.maker_id", false),
    ("scim_users.user_id", false),
    ("handover_reviews.former_owner_id", false),
    // These are history, and grant no access.
    ("audit_entries.actor_id", true),
    ("audit_entries.target_id", true),
    ("checkout_sessions.creator_id", true),
    ("departures.user_id", true),
    ("spent_requests.object_id", true),
    ("memberships.inviter_id", true),
    ("memberships.last_day_setter_id", true),
    // These have lapsed, or wait for a review.
    ("invitations.inviter_id", true),
    ("approvals.asker_id", true),
    ("api_keys.creator_id", true),
    ("webhook_endpoints.creator_id", true),
];

#[test]
fn a_departure_has_an_answer_for_every_column_that_names_a_person() {
    let fixture = Fixture::new(&Fixture::server(), "Acme", JAKARTA);
    let app = &fixture.owner.app;
    let founder = &fixture.owner;
    let heir = fixture.add_member("admin");
    let columns_with = |id: &str| {
        let rows = app
            .tables(JAKARTA)
            .into_iter()
            .flat_map(|table| app.rows(JAKARTA, &table).into_iter().map(move |row| (table.clone(), row)));
        let columns = rows.flat_map(|(table, row)| {
            let holding = row.as_object().unwrap().iter().filter(|(_, value)| value.to_string().contains(id));
            holding.map(|(column, _)| format!("{table}.{column}")).collect::<Vec<_>>()
        });
        columns.collect::<BTreeSet<_>>()
    };
    let listed = |is_wanted: fn(bool) -> bool| {
        USER_COLUMNS
            .iter()
            .filter(|(_, stays)| is_wanted(*stays))
            .map(|(column, _)| column.to_string())
            .collect::<BTreeSet<_>>()
    };

    // The founder made one of everything. As an Admin they can be given the rest, and be removed.
    founder
        .act(&format!("/dashboard/team/members/{}/access", fixture.id("teammate")), &[("access_until", "2100-01-01")]);
    founder.set_mode("live");
    founder.act(&format!("/dashboard/payments/{}/refunds", fixture.id("live_payment")), &[]);
    founder.set_mode("test");
    founder.add_key(&[]);
    founder.offer_ownership(&heir);
    heir.accept_ownership("keep");
    heir.act(&on(founder, "access"), &[("access_until", "2100-01-01")]);
    heir.offer_ownership(founder);
    assert_eq!(columns_with("usr_"), listed(|_| true));
    heir.act(&on(founder, "remove"), &[]);
    assert_eq!(columns_with(&founder.id()), listed(|stays| stays));
}

#[test]
fn an_endpoint_that_their_rolled_key_makes_in_its_last_hours_waits_too() {
    let Team { owner, admin, .. } = with_webhooks();
    let key = admin.add_key(&[]);
    owner.act(&on(&admin, "remove"), &[]);
    let page = owner.get("/dashboard/settings/api-keys");
    owner.submit(&page, &page.attributes("form[action$=roll]", "action")[0], &[("overlap_hours", "24")]);
    key.call("POST /webhooks", json!({ "url": "http://127.0.0.1:9/late" })).is(201);
    assert_eq!(waiting(&owner), ["Review a webhook endpoint"]);
}

#[test]
fn a_removal_that_is_held_after_a_switch_says_whom_it_would_remove() {
    let Team { owner, member, .. } = Team::start();
    let form = owner.get(&page_of(&member)).form(&on(&member, "remove"));
    owner.create_workspace("Beta");
    owner.send(&form).is(409).says("Team › Members › Remove").says("Remove Mei (mei@example.com)");
}

#[test]
fn the_owner_is_told_when_an_admin_goes_unless_they_removed_them() {
    for (way_out, mails) in WAYS_OUT.into_iter().zip([0, 1, 1]) {
        let team = Team::start();
        way_out(&team);
        let subjects = team.app.subjects_to(&team.owner.email);
        assert_eq!(subjects.iter().filter(|subject| *subject == "Adi has left Acme").count(), mails);
    }
}

#[test]
fn the_questions_before_leaving_and_removing_name_the_workspace() {
    let Team { owner, admin, .. } = Team::start();
    admin.get("/dashboard/team").says("Leave Acme?");
    owner.get(&page_of(&admin)).says("Remove Adi (adi@example.com) from Acme?");
}

#[test]
fn the_buyers_reply_address_is_cleared_also_if_its_holder_changed_address_before_going() {
    for way_out in WAYS_OUT {
        let mut team = Team::start();
        team.owner.act(files::BRAND, &[("reply_to", &team.admin.email)]);
        change_address(&mut team.admin, "adi.new@example.com");
        change_address(&mut team.admin, "adi.newer@example.com");
        way_out(&team);
        team.app.run_jobs();
        assert_eq!(team.owner.get(files::BRAND).form(files::BRAND).get("reply_to"), "");
    }
}
