use crate::support::smtp::Smtp;
use crate::support::*;

fn addresses(name: &str, count: usize) -> String {
    (0..count).map(|number| format!("{name}{number}@example.com ")).collect()
}

fn invite(owner: &Browser, emails: &str) {
    owner.act("/dashboard/team/invitations", &[("emails", emails), ("role", "member")]);
}

fn two_workspaces() -> (std::sync::Arc<Smtp>, Browser, Browser, usize) {
    let (smtp, app) = Smtp::with(&["--rate-limits=off"]);
    let busy = app.owner_of("Olivia", "Acme");
    let quiet = app.owner_of("Wei", "Beta");
    let sent_so_far = app.run_jobs();
    (smtp, busy, quiet, sent_so_far)
}

#[test]
fn one_invitation_does_not_wait_for_a_neighbours_three_hundred_before_or_after_it() {
    let (smtp, busy, quiet, so_far) = two_workspaces();
    invite(&busy, &addresses("early", 100));
    invite(&quiet, "dewi@example.com");
    ["late", "later"].into_iter().for_each(|name| invite(&busy, &addresses(name, 100)));
    busy.app.run_jobs();
    let mails = smtp.mails().split_off(so_far);
    assert_eq!((mails.len(), mails[..3].iter().any(|mail| mail.to == "dewi@example.com")), (301, true));
}

#[test]
fn an_invitation_goes_before_its_workspaces_bulk_mail_and_a_neighbours_invoice_waits_for_neither() {
    let (smtp, busy, quiet, so_far) = two_workspaces();
    for (owner, count) in [(&quiet, 1), (&busy, 5)] {
        let invoice = owner.add_invoice(&owner.add_customer(if count == 1 { "Budi" } else { "Sari" }));
        (0..count).for_each(|_| drop(owner.act(&format!("/dashboard/invoices/{invoice}/send"), &[])));
    }
    invite(&busy, &addresses("guest", 5));
    busy.app.run_jobs();
    let initials: String = smtp.mails()[so_far..].iter().map(|mail| &mail.to[..1]).collect();
    assert!(initials.replace('b', "") == "gggggsssss" && initials[..3].contains('b'), "{initials}");
}

#[test]
fn a_renewal_does_not_wait_for_a_neighbours_that_fell_due_before_it() {
    let (_smtp, busy, quiet, _) = two_workspaces();
    for (owner, count) in [(&busy, 10), (&quiet, 1)] {
        let customer = owner.add_customer("Budi");
        let (_, price) = owner.add_plan("month", "1");
        (0..count).for_each(|_| drop(owner.subscribe(&customer, &price)));
    }
    busy.app.advance(days(2));
    busy.app.run_jobs();
    let mut invoices = busy.app.rows(JAKARTA, "invoices");
    invoices.sort_by_key(|invoice| invoice["id"].to_string());
    assert_eq!((invoices.len(), invoices[0]["workspace_id"].as_str()), (11, Some(&*quiet.workspace())));
}

#[test]
fn a_change_that_reads_first_waits_for_another_process_that_is_writing() {
    let dewi = App::start().sign_up("Dewi");
    let link = dewi.app.last_mail(&dewi.email).link();
    let form = dewi.get(&link).form(&link).without("_once");
    dewi.app.execute(DIRECTORY, "BEGIN; UPDATE users SET name = name");
    std::thread::scope(|threads| {
        let verifying = threads.spawn(|| dewi.send(&form));
        // Give the request time to block on the lock.
        std::thread::sleep(std::time::Duration::from_millis(300));
        dewi.app.execute(DIRECTORY, "COMMIT");
        verifying.join().unwrap().is(303);
    });
}
