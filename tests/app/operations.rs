use crate::support::{smtp::Smtp, *};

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
        app.owner_of(name, name).add_customer("Budi");
    }
    assert_eq!(counts(), [2; 4]);
    assert!(app.command("jobs clean-up").0);
    assert_eq!(counts(), [1, 1, 1, 2]);
}

#[test]
fn a_forwarded_address_counts_only_from_a_trusted_proxy() {
    for (app, from_elsewhere) in [(App::with(&["--trusted-proxies=127.0.0.0/8"]), 303), (App::start(), 429)] {
        let browser = app.visitor();
        let form = browser.form("/reset", &[]);
        let ask = |number: usize, hops: &str| {
            let body = form.clone().with(&[("email", &format!("{number}@example.com"))]).encode();
            browser.request("POST", "/reset", &[("x-forwarded-for", hops)], body).status
        };
        assert!((0..200).all(|number| ask(number, "192.0.2.1") == 303));
        assert_eq!([ask(200, "192.0.2.9, 192.0.2.1"), ask(201, "192.0.2.2")], [429, from_elsewhere]);
        assert_eq!(
            [ask(202, "192.0.2.1:4711"), ask(203, "[::ffff:192.0.2.1]:80"), ask(204, "[::ffff:192.0.2.1]")],
            [429; 3]
        );
    }
}
