use crate::support::smtp::Smtp;
use crate::support::*;

#[test]
fn a_job_that_was_given_up_is_listed_and_can_be_retried() {
    let (smtp, app) = Smtp::start();
    // The command reads the real clock, so the job is due for us only if ours is ahead.
    app.set_time("2100-01-01T00:00:00Z");
    smtp.set_down(true);
    let dewi = app.sign_up("Dewi");
    app.execute(DIRECTORY, "UPDATE jobs SET attempts = 300");
    app.run_jobs();
    smtp.set_down(false);
    let listed = app.command("jobs list").1;
    let id = listed.lines().nth(1).unwrap().split('\t').next().unwrap();
    assert_eq!([(); 2].map(|()| app.command(&format!("jobs retry {id}")).0), [true, false]);
    app.run_jobs();
    assert_eq!((smtp.mails_to(&dewi.email).len(), app.command("jobs list").1.lines().count()), (1, 1));
}

#[test]
fn clean_up_takes_expired_rows_and_leaves_the_rest() {
    let app = App::start();
    let counts = || {
        [(DIRECTORY, "sign_ins"), (DIRECTORY, "account_links"), (JAKARTA, "spent_requests"), (JAKARTA, "customers")]
            .map(|(database, table)| app.rows(database, table).len())
    };
    for (time, name) in [("2020-01-01T00:00:00Z", "Old"), ("2100-01-01T00:00:00Z", "New")] {
        app.set_time(time);
        let owner = app.owner_of(name, name);
        owner.add_customer("Budi");
        if name == "New" {
            owner.unverified();
        }
    }
    assert_eq!(counts(), [2; 4]);
    assert!(app.command("jobs clean-up").0);
    assert_eq!(counts(), [1, 1, 1, 2]);
}

#[test]
fn the_real_worker_sends_each_email_once_and_leaves_no_job() {
    let (smtp, app) = Smtp::start();
    let owner = app.merchant();
    app.run_jobs();
    let addresses = Vec::from_iter((0..20).map(|number| format!("person{number}@example.com")));
    let invited = || Vec::from_iter(smtp.mails().into_iter().map(|mail| mail.to).filter(|to| addresses.contains(to)));
    app.with_worker(|| {
        owner.act("/dashboard/team/invitations", &[("emails", &addresses.join(" ")), ("role", "member")]);
        let deadline = std::time::Instant::now() + std::time::Duration::from_secs(60);
        while invited().len() < addresses.len() && std::time::Instant::now() < deadline {
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
    });
    assert_eq!(app.run_jobs(), 0);
    assert_eq!(std::collections::BTreeSet::from_iter(invited()).len(), 20);
    assert_eq!(invited().len(), 20);
}
