//! All Google accounts have one issuer, and only the `hd` claim shows their company.

use super::*;

/// Returns the page that they land on.
fn pass(google: &Huudis, member: &Browser, subject: &str, domain: Option<&str>) -> Page {
    let departure = member.post("/dashboard/sso", &[]).is(303);
    member.get(google.answer(member, &departure, json!({ "sub": subject, "hd": domain })).is(303).header("location"))
}

/// Whether single sign-on lets them open the workspace.
fn is_in(member: &Browser) -> bool {
    member.get("/dashboard/customers").status == 200
}

fn required() -> (Team, Huudis) {
    let team = team();
    let google = Huudis::beside(&team.app);
    google.connect(&team.owner);
    pass(&google, &team.owner, "olivia", Some("acme.example"));
    team.owner.secure("sso/require", &[]);
    (team, google)
}

#[test]
fn only_accounts_of_the_owners_company_pass() {
    let (Team { owner, member, .. }, google) = required();
    owner.get(SECURITY).says("Only accounts at acme.example");
    for domain in [None, Some("other.example")] {
        pass(&google, &member, "personal", domain).says("your account at acme.example");
        assert!(!is_in(&member));
    }
    pass(&google, &member, "work", Some("Acme.example"));
    assert!(is_in(&member));
}

#[test]
fn with_no_domain_stored_tied_members_pass_and_new_ones_wait_for_the_owner() {
    let (Team { app, owner, admin, member, .. }, google) = required();
    pass(&google, &admin, "admin", Some("acme.example"));
    app.execute(JAKARTA, "UPDATE sso_connections SET hosted_domain = NULL, is_domain_known = FALSE");
    app.execute(JAKARTA, "DELETE FROM sso_passes");

    pass(&google, &admin, "admin", None);
    pass(&google, &member, "member", Some("acme.example")).says("The Owner must sign in");
    assert!(is_in(&admin) && !is_in(&member));

    pass(&google, &owner, "olivia", Some("acme.example"));
    assert!(!is_in(&admin));
    pass(&google, &admin, "admin", None).says("your account at acme.example");
    pass(&google, &member, "member", Some("acme.example"));
    assert!(!is_in(&admin) && is_in(&member));
}

#[test]
fn another_client_starts_with_no_domain() {
    let (Team { app, owner, member, .. }, _) = required();
    let okta = Huudis::beside(&app);
    okta.connect(&owner);
    okta.pass(&owner, "olivia").is(303);
    okta.pass(&member, "member").is(303);
    assert!(is_in(&member));
}

#[test]
fn the_domain_follows_the_owners_own_account_and_no_other() {
    let (Team { owner, member, .. }, google) = required();
    pass(&google, &owner, "stranger", Some("other.example"));
    owner.get(SECURITY).says("Only accounts at acme.example");
    pass(&google, &owner, "olivia", Some("renamed.example"));
    pass(&google, &member, "member", Some("renamed.example"));
    assert!(is_in(&member));
}
