//! What a departure, transfer, archive, restore and move do to single sign-on.

use super::sso::{is_let_in, with_required_sso};
use super::*;

#[test]
fn single_sign_on_stops_nobody_from_leaving_and_whoever_comes_back_starts_afresh() {
    let (Team { app, owner, admin, member, reader, .. }, provider, _) = with_required_sso();
    owner.offer_ownership(&admin);
    admin.submit(&admin.open("/dashboard"), &format!("{TRANSFER}/cancel"), &[]);
    admin.submit(&admin.open("/dashboard"), "/dashboard/team/leave", &[]);
    provider.pass(&member, "mei");
    owner.secure("sso/members", &[("user_id", &reader.id()), ("step", "exempt")]);
    for person in [&member, &reader] {
        owner.act(&member_page(person, "remove"), &[]);
        person.join(&owner, "member");
        assert!(!is_let_in(person));
    }
    provider.pass(&reader, "mei");
    assert!(is_let_in(&reader) && app.audit_count("transfer.declined") == 1);
}

#[test]
fn a_write_that_waited_for_the_lock_is_checked_again() {
    let Team { app, owner, member, workspace, .. } = team();
    Huudis::beside(&app).connect(&owner);
    let form = member.form("/dashboard/customers", &[("name", "Budi")]);
    app.execute(JAKARTA, &format!("BEGIN; UPDATE workspaces SET requires_sso = TRUE WHERE id = '{workspace}'"));
    let reply = std::thread::scope(|threads| {
        let mut sending = None;
        // Its scope has been made once it has read the memberships, which still say that nothing is required.
        sql_guard::record_until(&app, "memberships", || sending = Some(threads.spawn(|| member.send(&form))));
        app.execute(JAKARTA, "COMMIT");
        sending.unwrap().join().unwrap()
    });
    reply.is(403).says("sign in with single sign-on first");
    assert!(app.rows(JAKARTA, "customers").is_empty());
}

#[test]
fn a_form_that_outlasts_the_pass_is_held_without_its_secrets_and_can_then_be_sent() {
    let (Team { app, owner, .. }, provider, _) = with_required_sso();
    let metadata = format!("note = {}", "long ".repeat(90));
    let forms = [
        owner.form("/dashboard/customers", &[("name", "Budi"), ("metadata", &metadata)]),
        owner.form(&format!("{SECURITY}/approvals"), &[("refunds_over", "5000"), ("password", PASSWORD)]),
    ];
    app.advance(days(1));
    let [customer, rule] = forms.map(|form| app.unchanged(|| owner.send(&form)).is(403).says("Nothing was saved"));
    assert!(rule.body.contains("5000") && !rule.body.contains(PASSWORD));
    app.unchanged(|| owner.send(&customer.form("/dashboard/customers"))).is(403).says("Budi");

    owner.open(&customer.links("main a[target]")[0]).says("Open Acme through");
    provider.pass(&owner, "olivia");
    owner.create_workspace("Beta");
    owner.submit(&customer, "/dashboard/customers", &[]).says("Budi").says("long long");
    assert_eq!(app.rows(JAKARTA, "customers")[0]["workspace_id"], owner.workspace());
    assert_eq!(owner.get("/dashboard").texts(".chip bdi"), ["Acme"]);
}

#[test]
fn a_transfer_voids_the_former_owners_codes_and_has_the_new_one_make_their_own() {
    let (Team { app, owner, admin, .. }, provider, codes) = with_required_sso();
    provider.pass(&admin, "adi");
    hand_over(&owner, &admin);
    admin.get("/dashboard").says("Create recovery codes for single sign-on");
    assert!(was_told(&admin, "Take over the security of Acme") && is_let_in(&owner));
    admin.refused(422, "/dashboard/sso/code", &[("code", &codes[0])]);
    admin.secure("sso/codes", &[]);
    admin.get("/dashboard").omits("Create recovery codes");
    assert_eq!(app.audit_count("sso.codes_lapsed"), 1);
}

#[test]
fn an_archived_workspace_keeps_single_sign_on_and_its_owner_passes_it_to_restore() {
    let (Team { app, owner, member, workspace, .. }, provider, _) = with_required_sso();
    owner.archive("acme");
    owner.create_workspace("Beta");
    app.advance(days(2));
    owner.follow(app.unchanged(|| owner.restore(&workspace))).says("Open Acme through");
    provider.pass(&owner, "olivia");
    owner.restore(&workspace).is(303);
    assert!(is_let_in(&owner) && !is_let_in(&member));
}

#[test]
fn links_passes_and_codes_survive_a_move_and_a_new_slug() {
    let (Team { app, owner, member, .. }, provider, codes) = with_required_sso();
    owner.rename_slug("acme-two").is(303);
    operator(&app, "workspace move acme-two --to sg-singapore");
    assert!(is_let_in(&owner) && !is_let_in(&member));
    member.follow(provider.pass(&member, "olivia")).says("That account is linked to another member");
    provider.pass(&member, "mei");
    assert!(is_let_in(&member));
    owner.act("/dashboard/sso/code", &[("code", &codes[0])]);
}

#[test]
fn the_operator_lifts_it_for_an_owner_who_is_locked_out() {
    let (Team { app, admin, .. }, ..) = with_required_sso();
    operator(&app, "workspace lift-sso acme --reason provider-closed");
    assert!(is_let_in(&admin));
    admin
        .get("/dashboard/audit-log?kind=security")
        .says("The operator stopped requiring single sign-on: provider-closed");
    assert!(
        was_told(&admin, "no longer requires single sign-on")
            && !app.command("workspace lift-sso acme --reason again").0
    );
}

#[test]
fn required_two_factor_is_asked_for_before_single_sign_on() {
    let (Team { owner, member, .. }, ..) = with_required_sso();
    owner.verify();
    crate::identity::second_factor::turn_on(&owner);
    owner
        .act("/dashboard/settings/workspace/second-factor", &[("required", "on"), ("on_security_page", "on")])
        .at(SECURITY);
    assert_eq!(member.post("/dashboard/sso", &[]).destination(), "/dashboard/account/two-factor");
}

#[test]
fn an_api_key_needs_neither_two_factor_nor_single_sign_on() {
    let (Team { owner, .. }, ..) = with_required_sso();
    let key = owner.add_key(&[]);
    owner.verify();
    crate::identity::second_factor::turn_on(&owner);
    owner
        .act("/dashboard/settings/workspace/second-factor", &[("required", "on"), ("on_security_page", "on")])
        .at(SECURITY);
    key.get("/customers").is(200);
}

#[test]
fn a_new_owners_exemption_lasts_only_until_they_have_recovery_codes() {
    let (Team { owner, admin, .. }, _provider, _) = with_required_sso();
    owner.secure("sso/members", &[("user_id", &admin.id()), ("step", "exempt")]);
    hand_over(&owner, &admin);
    assert!(is_let_in(&admin));
    admin.post(&format!("{SECURITY}/sso/codes"), &[("password", PASSWORD)]).is(303);
    assert!(!is_let_in(&admin));
}

#[test]
fn new_recovery_codes_survive_a_reload_for_a_quarter_of_an_hour() {
    let (Team { app, owner, .. }, _provider, codes) = with_required_sso();
    owner.get("/dashboard/settings/api-keys").omits(&codes[0]);
    owner.get(SECURITY).says(&codes.join(" "));
    app.advance(TimeDelta::minutes(15));
    owner.get(SECURITY).omits(&codes[0]);
}

#[test]
fn the_gate_speaks_of_codes_only_to_an_owner_who_needs_and_has_them_and_lets_an_exempted_member_through() {
    let Team { app, owner, member, .. } = team();
    let provider = Huudis::beside(&app);
    provider.connect(&owner);
    owner.get("/dashboard/sso?failed=1").says("You can use the workspace without it").omits("recovery code");
    provider.pass(&owner, "owner");
    let codes = owner.secure("sso/require", &[]).texts(".secret");
    assert!(owner.secure("scim", &[]).texts(".secret").contains(&codes[0]));

    let gate = member.open("/dashboard/invoices").says("The Owner can exempt you");
    owner.secure("sso/members", &[("user_id", &member.id()), ("step", "exempt")]);
    member.open(&gate.address).at("/dashboard/invoices");
}
