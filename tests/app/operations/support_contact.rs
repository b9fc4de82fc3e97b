//! Wherever a page or a mail says to ask the operator, it says who that is.

use crate::support::*;

fn team() -> Team {
    let app = App::with(&["--operator-name=Kopi & Co", "--support-email=help+pay@example.com"]);
    // The operator's commands go by the system's clock, which must not be ahead of this one.
    app.set_time("2100-01-04T03:00:00Z");
    Team::on(app)
}

#[track_caller]
fn assert_names_operator(page: Page, workspace: &str) {
    let links = page.says("The operator of this server is Kopi & Co.").says(workspace).links(".support a");
    assert_eq!(links[0], format!("mailto:help%2Bpay@example.com?subject={workspace}"));
}

#[test]
fn the_pages_about_a_move_a_lost_owner_and_fees_name_them() {
    let Team { member, workspace, .. } = team();
    for page in ["workspace", "workspace/transfer", "billing"] {
        assert_names_operator(member.get(&format!("/dashboard/settings/{page}")), &workspace);
    }
}

#[test]
fn a_suspension_names_them_on_every_page_and_in_its_mail() {
    let Team { app, owner, workspace, .. } = team();
    assert!(app.command("workspace suspend acme --reason Review").0);
    assert_names_operator(owner.get("/dashboard/customers"), &workspace);
    let mail = app.mails_to(&owner.email).into_iter().find(|mail| mail.text.contains("Review")).unwrap();
    assert!(["Kopi & Co", "help+pay@example.com", &workspace].iter().all(|words| mail.text.contains(words)));
    assert!(mail.html.contains(&format!("?subject={workspace}")));
}

#[test]
fn with_neither_setting_nothing_is_made_up() {
    let page = App::start().merchant().get("/dashboard/settings/workspace").omits("Quote your workspace ID");
    assert!(page.texts(".support").is_empty());
}
