use super::*;

fn listed(page: &Page) -> Vec<String> {
    page.texts(".people small")
}

#[test]
fn a_team_of_a_thousand_is_paged_searched_filtered_and_exported_whole() {
    let Team { app, reader, workspace, .. } = Team::start();
    let rows = |row: &dyn Fn(usize) -> String| (0..996).map(row).collect::<Vec<_>>().join(", ");
    let users =
        rows(&|n| format!("('usr_{n:026}', 'Zoë {}', 'z{n}@example.com', TRUE, 'IDR', 'id-jakarta', 'UTC')", n / 2));
    let seats = rows(&|n| format!("('{workspace}', 'usr_{n:026}', 'member', {n})"));
    app.execute(
        DIRECTORY,
        &format!(
            "INSERT INTO users (id, name, email, email_verified, default_currency, region, timezone) VALUES {users}"
        ),
    );
    app.execute(JAKARTA, &format!("INSERT INTO memberships (workspace_id, user_id, role, joined_at) VALUES {seats}"));

    let mut seen = std::collections::HashSet::new();
    let mut next = Some("/dashboard/team".to_owned());
    while let Some(page) = next.map(|path| reader.get(&path)) {
        assert_eq!(listed(&page).len(), 50);
        seen.extend(listed(&page));
        next = page.links("[rel=next]").pop();
    }
    assert_eq!(seen.len(), 1000);
    let find = |query: &str| reader.get(&format!("/dashboard/team?{query}"));
    assert_eq!(listed(&find("q=ZOE+497")), ["z497@example.com", "z994@example.com", "z995@example.com"]);
    assert_eq!(listed(&find("role=admin&page=9")), ["adi@example.com"]);
    find("q=mei&role=owner").says("Nobody matches");
    find("role=boss").is(422).flags("role", "Choose one of");
    assert_eq!(reader.get("/dashboard/team.csv").body.lines().count(), 1001);
}

#[test]
fn the_access_review_has_each_persons_last_day_of_activity_in_this_workspace_alone() {
    let Team { app, owner, member, .. } = Team::start();
    owner.act(&on(&member, "access"), &[("access_until", "2027-01-31")]);
    app.set_time("2026-10-07T17:00:00Z");
    member.get("/dashboard");
    member.create_workspace("Elsewhere");
    app.set_time("2026-10-12T00:00:00Z");
    member.get("/dashboard");
    let row = r#""Mei","mei@example.com","member","no","2026-10-05","Olivia","2026-10-08","2027-01-31""#;
    owner.get("/dashboard/team.csv").says(row);
    owner.get(&page_of(&member)).says("Last active here 8 Oct 2026").says("Invited by Olivia (olivia@example.com)");
    assert_eq!(app.audit_count("export.team"), 1);
}

#[test]
fn invite_stands_on_the_card_of_both_pages_for_those_who_may() {
    let Team { admin, member, .. } = Team::start();
    for path in ["/dashboard/team", "/dashboard/workspaces"] {
        assert_eq!(admin.get(path).texts(".card > .unfold:not([open]) > summary"), ["Invite"]);
        assert!(admin.get(path).offers(INVITE) && !member.get(path).offers(INVITE));
    }
}

#[test]
fn a_members_page_shows_what_they_did_and_whom_they_invited() {
    let Team { app, owner, admin, reader, .. } = Team::start();
    admin.add_customer("Budi");
    admin.invite("open@example.com", "member");
    app.sign_up("Twin").join(&admin, "admin");
    let page =
        reader.get(&page_of(&admin)).says("Adi created the customer Budi").says("Twin (twin@example.com) Joined by");
    assert!(!page.says("open@example.com Open invitation").offers(&on(&admin, "remove")));
    let guarded = owner.get(&page_of(&admin)).attributes("form:has(.sure [required])", "action");
    assert_eq!(guarded, [on(&admin, "remove")]);
}

#[test]
fn namesakes_can_be_told_apart_wherever_people_are_chosen() {
    let Team { app, owner, admin, .. } = Team::start();
    let twins = ["one", "two", "three"].map(|name| Browser::new(&app, &format!("{name}@example.com")).sign_up("Adi"));
    twins.iter().for_each(|twin| twin.join(&owner, "admin"));
    twins[1..].iter().for_each(|twin| drop(twin.act(LEAVE, &[])));
    admin.add_key(&[]);
    for (path, selector, count) in [("/dashboard/audit-log", "[name=person] option", 4), (TRANSFER, "option", 2)] {
        let adis = owner.get(path).texts(selector).into_iter().filter(|option| option.starts_with("Adi ("));
        assert_eq!(adis.collect::<std::collections::HashSet<_>>().len(), count, "{path}");
    }
    owner.get("/dashboard/settings/api-keys").says("By Adi (adi@example.com)");
}

#[test]
fn ownership_is_offered_from_a_members_page() {
    let Team { owner, admin, member, reader, .. } = Team::start();
    let links = |viewer: &Browser, shown: &Browser| viewer.get(&page_of(shown)).links("a[href*='transfer?to']");
    assert!(links(&admin, &member).is_empty() && links(&owner, &reader).is_empty());
    assert_eq!(owner.get(&links(&owner, &member)[0]).attributes("[name=user_id] [selected]", "value"), [member.id()]);
}
