use crate::support::smtp::Smtp;
use crate::support::*;

fn invite(owner: &Browser, emails: &str) -> Page {
    owner.act("/dashboard/team/invitations", &[("emails", emails), ("role", "member")])
}

fn mail_states(owner: &Browser) -> Vec<String> {
    owner.get("/dashboard/team").texts("td:nth-child(3) .badge")
}

#[test]
fn with_no_smtp_server_pages_say_outbox_and_never_sent() {
    let owner = App::start().owner_of("Olivia", "Acme");
    invite(&owner, "dewi@example.com").says("outbox folder").omits("on its way");
    owner.app.run_jobs();
    assert_eq!(mail_states(&owner), ["In the outbox"]);
}

#[test]
fn mail_waits_out_an_outage_and_a_restart_and_arrives_once() {
    let (smtp, app) = Smtp::start();
    smtp.set_down(true);
    let owner = app.owner_of("Olivia", "Acme");
    invite(&owner, "dewi@example.com");
    app.run_jobs();
    assert_eq!(mail_states(&owner), ["Queued"]);
    app.restart();
    smtp.set_down(false);
    for _ in 0..3 {
        app.advance(TimeDelta::minutes(5));
        app.run_jobs();
    }
    assert_eq!((smtp.mails_to("dewi@example.com").len(), mail_states(&owner)), (1, vec!["Sent".to_owned()]));
}

#[test]
fn a_refused_address_shows_as_failed_and_holds_up_no_other() {
    let (smtp, app) = Smtp::start();
    let owner = app.owner_of("Olivia", "Acme");
    invite(&owner, "nobody@example.com, dewi@example.com");
    app.run_jobs();
    assert_eq!(
        (smtp.mails_to("dewi@example.com").len(), mail_states(&owner)),
        (1, vec!["Sent".to_owned(), "Failed".to_owned()])
    );
    app.advance(days(1));
    assert_eq!(app.run_jobs(), 0);
}

#[test]
fn a_transfer_cancelled_during_an_outage_is_never_announced_and_only_the_next_can_be_accepted() {
    let (smtp, app) = Smtp::start();
    let owner = app.owner_of("Olivia", "Acme");
    let dewi = app.sign_up("Dewi");
    invite(&owner, &dewi.email);
    app.run_jobs();
    dewi.act(
        &format!(
            "{}/accept",
            smtp.mails_to(&dewi.email).iter().find(|mail| mail.subject.contains("invited")).unwrap().link()
        ),
        &[],
    );
    smtp.set_down(true);
    let page = "/dashboard/settings/workspace/transfer";
    let accept = "/dashboard/settings/workspace/transfer/accept";
    owner.offer_ownership(&dewi);
    app.run_jobs();
    let first = dewi.get(page).form(accept);
    owner.act(&format!("{page}/cancel"), &[]);
    owner.offer_ownership(&dewi);
    dewi.get("/dashboard/team").says("You have been offered ownership");
    app.unchanged(|| dewi.send(&first)).is(409).says("no longer pending");
    smtp.set_down(false);
    app.advance(TimeDelta::minutes(1));
    app.run_jobs();
    assert_eq!(smtp.mails_to(&dewi.email).iter().filter(|mail| mail.subject.contains("wants to transfer")).count(), 1);
    assert!(smtp.mails_to(&dewi.email).iter().all(|mail| !mail.subject.contains("cancelled")));
    dewi.submit(&dewi.get(page), accept, &[]).says("You now own Acme");
}

#[test]
fn any_name_gives_ascii_headers_that_decode_to_one_mailbox() {
    let app = App::start();
    for (index, name) in ["Kopi, Teh \"Dua\"", "Zoë 陈", "Zoë, \"陈\" <x@y.id>", "a\\b (c); d@e:", &"陈".repeat(80)]
        .into_iter()
        .enumerate()
    {
        let person = Browser::new(&app, &format!("p{index}@example.com")).sign_up(name).unverified();
        person.create_workspace("<i>Acme</i>");
        person.invite(&format!("guest{index}@example.com"), "member");
        let welcome = app.last_mail(&person.email);
        let invitation = app.last_mail(&format!("guest{index}@example.com"));
        assert_eq!(welcome.to_name, name);
        assert_eq!(invitation.subject, format!("{name} invited you to <i>Acme</i> on Plugipay"));
        assert!(welcome.raw.is_ascii() && invitation.raw.is_ascii());
        assert!(invitation.html.contains(&invitation.link()) && !invitation.html.contains("<i>"));
    }
}

#[test]
fn a_permanent_reply_ends_the_tries_only_if_it_is_about_the_recipient_or_the_message() {
    let (smtp, app) = Smtp::start();
    let owner = app.owner_of("Olivia", "Acme");
    app.run_jobs();
    let replies = [
        ("greeting", "554 No SMTP service here", true),
        ("EHLO", "550 5.7.1 Bad HELO", true),
        ("MAIL", "550 5.1.0 Domain not verified", true),
        ("RCPT", "550 5.4.5 Daily user sending limit exceeded", true),
        ("RCPT", "554 5.7.1 <a@example.com>: Relay access denied", true),
        ("RCPT", "550 5.1.0 <pay@example.com>: Sender address rejected: User unknown", true),
        ("RCPT", "550 relay not permitted", true),
        (
            "RCPT",
            "550 5.1.90 Your message can't be sent because you've reached your daily limit for message recipients",
            true,
        ),
        ("RCPT", "550 SMTP AUTH is required for message submission on port 587", true),
        ("RCPT", "550 Outgoing mail from \"example.com\" has been suspended.", true),
        ("RCPT", "550 Domain example.com has exceeded the max emails per hour", true),
        ("RCPT", "550 <author@example.com> no such user", false),
        ("RCPT", "552 5.2.2 Mailbox full", true),
        ("RCPT", "450 4.1.1 Try later", true),
        (".", "550 5.4.5 Daily user sending limit exceeded", true),
        (".", "554 Transaction failed", true),
        ("RCPT", "550 5.1.1 <a@example.com>: Recipient address rejected: User unknown", false),
        ("RCPT", "550 5.2.1 The account is disabled", false),
        ("RCPT", "553 Mailbox name not allowed", false),
        (".", "552 5.3.4 Message too big", false),
    ];
    for (index, (step, reply, passes)) in replies.into_iter().enumerate() {
        let address = format!("guest{index}@example.com");
        smtp.refuse_once(step, reply);
        invite(&owner, &address);
        app.run_jobs();
        assert!(smtp.mails_to(&address).is_empty(), "{reply}");
        app.advance(TimeDelta::minutes(1));
        app.run_jobs();
        assert_eq!(smtp.mails_to(&address).len(), usize::from(passes), "{reply}");
    }
}

#[test]
fn emails_share_a_connection() {
    let (smtp, app) = Smtp::start();
    let owner = app.sign_up("Olivia");
    owner.create_workspace("Acme");
    invite(&owner, "a@example.com b@example.com c@example.com");
    app.run_jobs();
    assert_eq!((smtp.mails().len(), smtp.connections()), (4, 1));
}

#[test]
fn leading_dots_survive_smtp() {
    let (smtp, app) = Smtp::start();
    let name = ".".repeat(79) + "A";
    let owner = app.sign_up("Olivia");
    owner.create_workspace(&name);
    invite(&owner, "a@example.com b@example.com c@example.com");
    app.run_jobs();
    let mail = smtp.mails_to("c@example.com").remove(0);
    assert!(mail.text.contains(&name) && mail.html.contains(&name));
}

#[test]
fn an_email_is_marked_as_automatic() {
    let (smtp, app) = Smtp::start();
    let owner = app.sign_up("Olivia");
    owner.create_workspace("Acme");
    invite(&owner, "a@example.com b@example.com c@example.com");
    app.run_jobs();
    let mail = smtp.mails_to("c@example.com").remove(0);
    assert!(String::from_utf8_lossy(mail.raw.as_ref()).contains("\r\nAuto-Submitted: auto-generated\r\n"));
}

#[test]
fn a_link_that_expires_during_an_outage_is_not_sent_and_the_operator_can_see_why() {
    let (smtp, app) = Smtp::start();
    smtp.set_down(true);
    let owner = app.merchant();
    app.visitor().act("/reset", &[("email", &owner.email)]);
    owner.act(
        "/dashboard/team/invitations",
        &[("emails", "dewi@example.com"), ("role", "member"), ("access_until", "2026-10-05")],
    );
    app.run_jobs();
    app.advance(days(1));
    smtp.set_down(false);
    app.run_jobs();
    assert_eq!(Vec::from_iter(smtp.mails().into_iter().map(|mail| mail.subject)), ["Verify your email address"]);
    assert_eq!(app.command("jobs list").1.matches("expired before it could be sent").count(), 2);
}
