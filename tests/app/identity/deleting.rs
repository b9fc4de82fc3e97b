use super::*;

const DELETE: &str = "/dashboard/account/delete";
const CONFIRMED: [(&str, &str); 1] = [("password", PASSWORD)];

fn seats(app: &App, id: &str) -> usize {
    [JAKARTA, SINGAPORE]
        .iter()
        .flat_map(|region| app.rows(region, "memberships"))
        .filter(|seat| seat["user_id"] == id)
        .count()
}

/// Adi is an Admin of Acme in Jakarta, and of Lion in Singapore.
fn in_both_regions() -> Team {
    let team = Team::start();
    team.member.act("/dashboard/workspaces", &[("name", "Lion"), ("region", SINGAPORE)]);
    team.admin.join(&team.member, "admin");
    team.admin.switch_to(&team.workspace);
    team
}

#[test]
fn a_person_can_download_what_is_held_on_them_and_no_secret() {
    let Team { admin, .. } = in_both_regions();
    Device::enrol(&admin);
    let body = admin.get("/dashboard/account/export.json").is(200).body;
    let data: Value = serde_json::from_str(&body).unwrap();
    assert_eq!(
        [&data["email"], &data["passkeys"][0]["name"], &data["workspaces"][1]["name"], &data["workspaces"][1]["role"]],
        ["adi@example.com", "Laptop", "Lion", "admin"]
    );
    assert!(!body.contains("argon2") && !body.contains("olivia"));
}

#[test]
fn it_is_a_departure_from_everywhere_and_leaves_no_name_or_address_in_the_directory() {
    let Team { app, owner, admin, .. } = in_both_regions();
    let id = admin.id();
    let invitation = admin.invite("guest@example.com", "admin");
    let device = Device::enrol(&admin);
    admin.add_key(&[]);
    admin.act("/dashboard/account/email", &[("email", "adi.new@example.com"), CONFIRMED[0]]);
    owner.offer_ownership(&admin);
    admin.refused(422, DELETE, &[("password", "wrong")]).says("You leave Acme, Lion");
    let form = admin.get(DELETE).form(DELETE).with(&CONFIRMED);
    admin.follow(admin.send(&form)).says("Your account is deleted");
    admin.follow(admin.send(&form)).says("That is done");
    app.run_jobs();

    assert_eq!([JAKARTA, SINGAPORE].map(|region| app.dump(region).matches("member.account_deleted").count()), [1, 1]);
    assert_eq!(seats(&app, &id), 0);
    assert!(
        !app.dump(DIRECTORY).contains("\"Adi")
            && !app.dump(DIRECTORY).contains("adi@")
            && !app.dump(DIRECTORY).contains("adi.new")
    );
    assert_eq!(app.dump(DIRECTORY).matches(&id).count(), 1, "only the empty row is left");
    app.visitor().get(&invitation).is(410);
    device.sign_in(&app.visitor()).is(422);
    assert!(owner.get(TRANSFER).offers(TRANSFER) && app.command("audit verify").0);
    owner.get("/dashboard/audit-log").says("Adi invited").says("Adi left the workspace by deleting their account");
    assert!(app.mails_to("adi@example.com").is_empty() && app.mails_to("adi.new@example.com").is_empty());
    assert!(!app.mails_to(&owner.email).is_empty());
    assert!(app.sign_up("Adi").switcher().is_empty());
}

#[test]
fn it_waits_to_start_and_later_to_finish_while_a_region_is_away_and_survives_a_restart() {
    let Team { app, admin, .. } = in_both_regions();
    let id = admin.id();
    let form = admin.form(DELETE, &CONFIRMED);
    let rename = |from, to| app.execute(SINGAPORE, &format!("ALTER TABLE {from} RENAME TO {to}"));
    rename("memberships", "away");
    admin.send(&form).is(503);
    rename("away", "memberships");
    admin.send(&form).is(303);
    rename("memberships", "away");
    app.restart();
    app.run_jobs();
    app.advance(days(10));
    app.run_jobs();
    rename("away", "memberships");
    assert_eq!(seats(&app, &id), 2);
    app.advance(TimeDelta::minutes(1));
    app.run_jobs();
    assert_eq!((seats(&app, &id), app.rows(DIRECTORY, "jobs").len()), (0, 0));
}

#[test]
fn it_waits_for_a_move_and_leaves_no_way_back_before_its_job_has_run() {
    let Team { app, owner, admin, .. } = Team::start();
    let id = admin.id();
    let twin = app.sign_up("Twin");
    let accept = twin.form(&format!("{}/accept", admin.invite(&twin.email, "admin")), &[]);
    app.execute(JAKARTA, "UPDATE workspaces SET move_state = 'held'");
    admin.post(DELETE, &CONFIRMED).is(409).says("Acme is being moved");
    app.execute(JAKARTA, "UPDATE workspaces SET move_state = NULL");

    let offer = owner.form(TRANSFER, &[("user_id", &id), CONFIRMED[0]]);
    admin.post(DELETE, &CONFIRMED).is(303);
    assert_eq!(seats(&app, &id), 1);
    twin.send(&accept).is(410).says("the person who sent it can no longer invite people");
    owner.send(&offer).is(404);
    assert_eq!(seats(&app, &twin.id()), 0);
}

#[test]
fn an_owner_must_first_transfer_or_archive_and_then_stays_the_archives_empty_owner() {
    let app = App::start();
    app.set_time("2100-01-04T03:00:00Z");
    let Team { app, owner, admin, workspace, .. } = Team::on(app);
    let id = owner.id();
    let page = owner.refused(409, DELETE, &CONFIRMED);
    assert_eq!(
        page.attributes("main .rows a", "href"),
        ["transfer", "archive"].map(|page| format!("/w/acme/settings/workspace/{page}"))
    );
    owner.archive("acme");
    app.run_jobs();
    owner.submit(&owner.get(DELETE).says("Nobody can then restore Acme"), DELETE, &CONFIRMED);
    app.advance(days(85));
    app.run_jobs();
    assert_eq!((seats(&app, &id), app.subjects_to(&owner.email)), (1, vec![]));
    assert!(app.rows(JAKARTA, "jobs").iter().all(|job| job["last_error"].is_null()));

    assert!(app.command("workspace set-owner acme --to adi@example.com --reason Asked").0);
    assert!(app.mails_to(&admin.email).iter().any(|mail| mail.text.contains("had deleted their account")));
    admin.sign_in();
    admin.restore(&workspace).is(303);
    assert_eq!(seats(&app, &id), 0);
}

#[test]
fn it_cannot_race_anything_into_a_seat_or_a_workspace_in_use_with_nobody_behind_it() {
    let app = App::with(&["--rate-limits=off"]);
    for (round, gain) in ["create", "accept", "restore", "join"].iter().cycle().take(16).enumerate() {
        let owner = app.owner_of(&format!("Owner{round}"), &format!("w{round}"));
        let person = app.sign_up(&format!("Person{round}"));
        let form = match *gain {
            "create" => person.form("/dashboard/workspaces", &[("name", "New")]),
            "accept" => {
                person.join(&owner, "admin");
                owner.offer_ownership(&person);
                person.form(&format!("{TRANSFER}/accept"), &[])
            }
            "restore" => {
                let id = person.create_workspace(&format!("own{round}"));
                person.archive(&format!("own{round}"));
                person.form(&format!("/dashboard/settings/workspaces/{id}/restore"), &[])
            }
            _ => person.form(&format!("{}/accept", owner.invite(&person.email, "member")), &[]),
        };
        // Confirmed beforehand, so that hashing a password does not decide the race.
        person.act(&format!("{PASSKEYS}/confirm"), &CONFIRMED);
        let forms = [form, person.form(DELETE, &[])];
        at_once(2, |index| person.send(&forms[index]));
    }
    app.run_jobs();
    let users = app.rows(DIRECTORY, "users");
    let workspaces = app.rows(JAKARTA, "workspaces");
    let has = |rows: &[Value], id: &Value, column| rows.iter().any(|row| row["id"] == *id && !row[column].is_null());
    for seat in app.rows(JAKARTA, "memberships") {
        assert!(
            !has(&users, &seat["user_id"], "deleted_at") || has(&workspaces, &seat["workspace_id"], "archived_at"),
            "{seat}"
        );
    }
}

#[test]
fn a_gain_that_is_under_way_holds_it_off_but_one_that_crashed_not_for_long() {
    let dewi = App::start().sign_up("Dewi");
    dewi.app.execute(
        DIRECTORY,
        &format!("INSERT INTO gains SELECT 'crashed', id, {} FROM users", dewi.app.now().timestamp_millis() + 300_000),
    );
    dewi.refused(409, DELETE, &CONFIRMED).says("right now");
    dewi.app.advance(TimeDelta::minutes(5));
    dewi.act(DELETE, &CONFIRMED).says("is deleted");
}

#[test]
fn it_warns_of_money_that_could_then_not_be_paid() {
    let providers = crate::support::providers::Providers::start(&[]);
    let Team { owner, admin, .. } = Team::on(providers.app.clone());
    owner.go_live();
    owner.act("/dashboard/settings/payment-methods/managed", &[]);
    providers.take_payment(&owner, "100000", "IDR");
    owner.offer_ownership(&admin);
    admin.accept_ownership("keep");
    admin.archive("acme");
    admin.get(DELETE).says("It is owed Rp97.100").says("could no longer be paid");
}
