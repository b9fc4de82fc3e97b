use crate::support::*;

const START: &str = "/dashboard/settings/workspace/transfer";
const ACCEPT: &str = "/dashboard/settings/workspace/transfer/accept";
const CANCEL: &str = "/dashboard/settings/workspace/transfer/cancel";

#[test]
fn ownership_passes_when_the_recipient_accepts() {
    let team = Team::start();
    let Team { app, owner, member, .. } = &team;
    owner
        .submit(&owner.get(START), START, &[("user_id", &member.id()), ("password", PASSWORD)])
        .says("Pending transfer");
    assert_eq!(team.role_of(owner), "owner");
    member.get("/dashboard/audit-log").says("You have been offered ownership");
    member.submit(&member.open(&app.last_mail(&member.email).link()), ACCEPT, &[]).says("You now own Acme");
    assert_eq!(team.everyone().map(|person| team.role_of(person)), ["admin", "admin", "owner", "read_only"]);
    assert!(app.audit_actions().ends_with(&["ownership.relinquished".into(), "ownership.accepted".into()]));
    assert_eq!(
        [owner, member].map(|person| app.last_mail(&person.email).subject),
        ["Mei now owns Acme", "You now own Acme"]
    );
    let billing =
        owner.get("/dashboard/settings/billing").is(200).says("mei@example.com").says("Only the Owner can change it");
    assert!(!billing.offers("/dashboard/settings/billing"));
    owner.refused(403, "/dashboard/settings/billing", &[("legal_name", "Mine"), ("invoice_address", "Here")]);
    owner.refused(403, "/dashboard/settings/workspace/archive", &[("confirm_slug", "acme")]);
}

#[test]
fn starting_needs_the_password_and_a_fit_recipient_and_none_pending() {
    let Team { owner, admin, member, reader, .. } = Team::start();
    let page = owner
        .refused(422, START, &[("user_id", &admin.id()), ("password", "wrong")])
        .flags("password", "not your password");
    assert_eq!(page.form(START).get("user_id"), admin.id());
    for unfit in [reader.id(), owner.id(), String::new()] {
        owner.refused(422, START, &[("user_id", &unfit), ("password", PASSWORD)]).flags("user_id", "");
    }
    owner.offer_ownership(&admin);
    owner.refused(409, START, &[("user_id", &member.id()), ("password", PASSWORD)]).says("pending already");
}

#[test]
fn only_the_recipient_accepts_and_only_the_two_sides_cancel() {
    let Team { owner, admin, member, .. } = Team::start();
    for canceller in [&owner, &member] {
        owner.offer_ownership(&member);
        owner.refused(403, ACCEPT, &[]);
        admin.refused(403, ACCEPT, &[]);
        admin.refused(403, CANCEL, &[]);
        canceller.submit(&canceller.get(START), CANCEL, &[]);
        member.refused(409, ACCEPT, &[]);
    }
}

#[test]
fn a_transfer_lapses_after_seven_days() {
    let Team { app, owner, admin, .. } = Team::start();
    owner.offer_ownership(&admin);
    app.advance(days(7) + SECOND);
    admin.get("/dashboard/team").omits("offered ownership");
    admin.refused(409, ACCEPT, &[]);
    owner.offer_ownership(&admin);
    app.advance(days(7) - SECOND);
    admin.act(ACCEPT, &[]);
}

#[test]
fn a_transfer_lapses_permanently_when_its_recipient_or_workspace_stops_being_fit() {
    let Team { app, owner, member, workspace, .. } = Team::start();
    let on = |verb| format!("/dashboard/team/members/{}/{verb}", member.id());
    let upsets: [&dyn Fn(); 4] = [
        &|| drop((member.act("/dashboard/team/leave", &[]), member.join(&owner, "member"))),
        &|| drop((owner.act(&on("remove"), &[]), member.join(&owner, "member"))),
        &|| drop(["read_only", "member"].map(|role| owner.act(&on("role"), &[("role", role)]))),
        &|| drop((owner.archive("acme"), owner.restore(&workspace).is(303))),
    ];
    for upset in upsets {
        owner.offer_ownership(&member);
        upset();
        member.refused(409, ACCEPT, &[]);
    }
    assert_eq!(app.audit_count("transfer.lapsed"), 4);
}

#[test]
fn an_accept_that_races_a_cancel_an_archive_or_a_removal_leaves_one_owner() {
    let team = Team::on(App::with(&["--rate-limits=off"]));
    for round in 0..51 {
        let owner = team.only_owner();
        let recipient = if owner.email == team.owner.email { &team.admin } else { &team.owner };
        owner.offer_ownership(recipient);
        let rival = match round % 3 {
            0 => owner.form(CANCEL, &[]),
            1 => owner.form("/dashboard/settings/workspace/archive", &[("confirm_slug", "acme")]),
            _ => owner.form(&format!("/dashboard/team/members/{}/remove", recipient.id()), &[]),
        };
        let accept = recipient.form(ACCEPT, &[]);
        let acted =
            at_once(2, |index| if index == 0 { recipient.send(&accept) } else { owner.send(&rival) }.status == 303);
        assert_ne!(acted[0], acted[1], "round {round}");
        assert_eq!(team.only_owner().email, if acted[0] { &recipient.email } else { &owner.email }.as_str());
        let contact = team.member.get("/dashboard/settings/billing").texts(".body .identity small");
        assert!((round % 3 == 1 && acted[1]) || contact == [team.only_owner().email.clone()]);
        match round % 3 {
            1 if acted[1] => drop(owner.restore(&team.workspace).is(303)),
            2 if acted[1] => recipient.join(owner, "admin"),
            _ => {}
        }
    }
    assert!(team.app.command("audit verify").0);
}
