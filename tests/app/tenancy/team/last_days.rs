use super::*;

fn has_access(person: &Browser) -> bool {
    person.open("/w/acme/team").status == 200
}

#[test]
fn access_ends_at_the_workspaces_midnight_with_no_job_running() {
    let Team { app, owner, .. } = Team::start();
    let dewi = app.sign_up("Dewi");
    let link = owner.invite_until(&dewi.email, "member", "2026-10-20");
    assert!(app.last_mail(&dewi.email).text.contains("Access expires: 20 Oct 2026"));
    dewi.submit(&dewi.get(&link).says("Access expires 20 Oct 2026"), &accept(&link), &[]);
    let form = dewi.form("/dashboard/customers", &[("name", "Late")]);

    app.set_time("2026-10-20T16:59:58Z");
    dewi.get("/dashboard/team").says("Until 20 Oct 2026");
    app.set_time("2026-10-20T17:00:00Z");
    app.unchanged(|| dewi.send(&form)).is(404).says("Nothing was saved");
    assert!(!has_access(&dewi) && dewi.switcher().is_empty());
    owner.get("/dashboard/team").says("4 members").omits("Dewi");
    owner.refused(404, &on(&dewi, "access"), &[("access_until", "")]);

    app.run_jobs();
    owner.get("/dashboard/audit-log?action=member.access_ended").says("Plugipay removed Dewi");
    assert_eq!(app.rows(JAKARTA, "memberships").len(), 4);
}

#[test]
fn the_day_follows_the_timezone_and_can_be_moved_or_taken_away() {
    let Team { app, owner, member, reader, admin, .. } = Team::start();
    for (person, days) in
        [(&member, ["2026-10-06"; 2]), (&reader, ["2026-10-06", ""]), (&admin, ["2026-10-06", "2026-10-07"])]
    {
        days.iter().for_each(|day| {
            drop(owner.submit(&owner.get(&page_of(person)), &on(person, "role"), &[("access_until", day)]))
        });
    }
    owner.set_timezone("Pacific/Kiritimati");
    app.set_time("2026-10-06T10:00:00Z");
    app.run_jobs();
    assert_eq!([&member, &reader, &admin].map(has_access), [false, true, true]);
    assert_eq!((app.audit_count("member.access_changed"), app.audit_count("member.access_ended")), (5, 1));
}

#[test]
fn a_bad_date_gets_a_message_beside_its_field_and_saves_nothing() {
    let Team { owner, member, .. } = Team::start();
    for (day, why) in
        [("2026-10-04", "today or a later day"), ("05/11/2026", "year-month-day"), ("2026-02-30", "year-month-day")]
    {
        let page = owner.refused(422, &on(&member, "access"), &[("access_until", day)]).flags("access_until", why);
        assert_eq!(page.form(&on(&member, "access")).get("access_until"), day);
        let page = owner.refused(422, INVITE, &[("emails", "a@example.com"), ("role", "admin"), ("access_until", day)]);
        assert_eq!(page.flags("access_until", why).texts("details[open] textarea"), ["a@example.com"]);
    }
}

#[test]
fn both_are_told_once_a_week_before_and_the_owner_in_place_of_a_setter_who_has_gone() {
    let Team { app, owner, admin, member, reader, .. } = Team::start();
    let reminders = || {
        [&owner, &admin, &member, &reader].map(|person| {
            app.subjects_to(&person.email).iter().filter(|subject| subject.contains("expires on")).count()
        })
    };
    admin.act(&on(&member, "access"), &[("access_until", "2026-10-20")]);
    admin.act(&on(&reader, "access"), &[("access_until", "2026-10-25")]);
    app.set_time("2026-10-13T16:59:00Z");
    assert_eq!(reminders(), [0, 0, 0, 0]);
    app.set_time("2026-10-13T17:00:00Z");
    assert_eq!(reminders(), [0, 1, 1, 0]);
    admin.act(LEAVE, &[]);
    app.set_time("2026-10-19T00:00:00Z");
    assert_eq!(reminders(), [1, 1, 1, 1]);
}

#[test]
fn an_invitation_does_not_outlast_the_access_that_it_offers() {
    let Team { app, owner, .. } = Team::start();
    let link = owner.invite_until("dewi@example.com", "member", "2026-10-06");
    let before_archiving = || owner.get("/dashboard/settings/workspace/archive");
    before_archiving().says("1 open invitation");
    app.set_time("2026-10-06T17:00:00Z");
    before_archiving().says("0 open invitations");
    app.sign_up("Dewi").refused(410, &accept(&link), &[]).says("expired");
    let resend = owner.get("/dashboard/team").attributes("form[action$=resend]", "action").remove(0);
    owner.refused(409, &resend, &[]).says("with a new date");
    app.visitor().get(&owner.invite("dewi@example.com", "member")).is(200);
}

#[test]
fn accepting_ownership_takes_the_end_date_away_and_an_ended_member_cannot_accept() {
    let Team { app, owner, admin, member, .. } = Team::start();
    owner.act(&on(&member, "access"), &[("access_until", "2026-10-05")]);
    let link = admin.invite("dewi@example.com", "member");
    owner.act(&on(&admin, "access"), &[("access_until", "2026-10-06")]);
    owner.offer_ownership(&member);
    let late = member.form(&format!("{TRANSFER}/accept"), &[]);
    app.set_time("2026-10-06T00:00:00Z");
    app.unchanged(|| member.send(&late)).is(404);
    owner.offer_ownership(&admin);
    admin.act(&format!("{TRANSFER}/accept"), &[]);
    app.set_time("2026-10-08T00:00:00Z");
    app.run_jobs();
    admin.get("/dashboard/team").omits("Until 6 Oct");
    app.visitor().get(&link).is(200);
}

#[test]
fn a_restore_or_a_move_does_not_bring_back_someone_whose_day_has_passed() {
    let Team { app, owner, member, reader, workspace, .. } = Team::start();
    owner.act(&on(&member, "access"), &[("access_until", "2026-10-15")]);
    owner.act(&on(&reader, "access"), &[("access_until", "2026-10-25")]);
    owner.archive("acme");
    app.set_time("2026-10-16T00:00:00Z");
    let mails = app.mails_to(&member.email).len();
    owner.restore(&workspace).is(303);
    assert_eq!((has_access(&member), has_access(&reader), app.mails_to(&member.email).len()), (false, true, mails));
    assert!(app.command("workspace move acme --to sg-singapore").0);
    app.set_time("2026-10-26T00:00:00Z");
    app.run_jobs();
    assert_eq!(app.rows(SINGAPORE, "memberships").len(), 2);
}

#[test]
fn a_reminder_that_fell_due_in_an_archive_is_sent_on_restoring() {
    let Team { app, owner, member, .. } = Team::start();
    let workspace = owner.workspace();
    owner.act(&on(&member, "access"), &[("access_until", "2026-10-15")]);
    owner.archive("acme");
    app.advance(days(5));
    let reminders =
        || app.mails_to(&member.email).iter().filter(|mail| mail.subject.ends_with("expires on 15 Oct 2026")).count();
    assert_eq!(reminders(), 0);
    owner.restore(&workspace);
    assert_eq!(reminders(), 1);
}
