//! The default settings are safe.

use std::{fs, path::Path};

use super::*;
use crate::support::huudis::Huudis;
use crate::support::providers::Providers;
use crate::support::smtp::Smtp;

#[test]
fn a_payout_cannot_be_marked_as_paid_until_its_amount_and_account_are_fixed() {
    let (providers, Team { app, owner, .. }) = managed_team(&[]);
    providers.take_payment(&owner, "100000", "IDR");
    pass_days(&app, 8);
    let payout = listed(&app, "payouts").remove(0).remove(0);
    refused(&app, &format!("payouts mark-paid {payout} --reference X"), "mark-in-transit");
}

#[test]
fn a_stranger_cannot_take_money_through_the_operators_account_until_approved() {
    let providers = Providers::start(&["--managed-approval="]);
    let owner = providers.app.merchant();
    owner.go_live();
    owner.act("/dashboard/settings/payment-methods/managed", &[]);
    let checkout = owner.hosted(&owner.add_checkout("60.000.000", "IDR"));
    assert_ne!(providers.app.visitor().pay(&checkout, "online").status, 303);
    assert!(providers.state().orders.is_empty());
    run(&providers.app, "workspace approve acme");
    providers.app.visitor().pay(&checkout, "online").is(303);
}

#[test]
fn links_name_localhost_unless_an_identity_provider_has_the_address_registered() {
    for (app, host) in [(App::start(), "http://localhost:"), (Huudis::start(&[]).app, "http://127.0.0.1:")] {
        let person = app.sign_up("Dewi");
        assert!(app.last_mail(&person.email).text.contains(host));
    }
}

#[test]
fn an_smtp_url_with_a_parameter_that_would_be_ignored_is_refused() {
    let app = App::start();
    for query in ["starttls=required", "tls=require", "tls=required&tls=none", "TLS=required"] {
        let flags = format!("--smtp-url=smtp://user:hunter2@relay.example?{query} --mail-from=a@example.com");
        let (started, output) = app.command(&flags);
        assert!(!started && output.contains("PLUGIPAY_SMTP_URL") && !output.contains("hunter2"), "{output}");
    }
}

#[cfg(unix)]
#[test]
fn data_backups_and_saved_mail_are_private_whoever_made_their_folders() {
    use std::os::unix::fs::PermissionsExt;

    fn readable_by_others(folder: &Path) -> Vec<std::path::PathBuf> {
        let paths = Vec::from_iter(fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()));
        let inner = paths.iter().filter(|path| path.is_dir()).flat_map(|path| readable_by_others(path));
        let is_open = |path: &&std::path::PathBuf| path.metadata().unwrap().permissions().mode() & 0o077 != 0;
        paths.iter().filter(is_open).cloned().chain(inner).collect()
    }
    let open_up = |path: &Path| fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();

    let databases = Databases::create();
    open_up(&databases.folder());
    let app = App::on(databases, &[], START);
    app.last_mail(&app.sign_up("Dewi").email);
    let backup = app.folder().join("backup");
    fs::create_dir(&backup).unwrap();
    open_up(&backup);
    run(&app, &format!("backup {}", backup.display()));
    assert_eq!(readable_by_others(&app.folder()), [] as [&Path; 0]);

    // Earlier releases left these files readable by everyone.
    fs::remove_dir_all(backup).unwrap();
    app.while_stopped(|| fs::read_dir(app.folder()).unwrap().for_each(|entry| open_up(&entry.unwrap().path())));
    assert_eq!(readable_by_others(&app.folder()), [] as [&Path; 0]);
}

#[test]
fn a_purge_takes_its_mail_out_of_the_outbox_and_no_other() {
    for is_from_earlier_release in [false, true] {
        let app = App::start();
        let [owner, neighbour] =
            [("Olivia", "Acme"), ("Nia", "Acme Two")].map(|(name, workspace)| app.owner_of(name, workspace));
        for (merchant, buyer, guest) in [(&owner, "Budi", "dewi@example.com"), (&neighbour, "Sari", "eka@example.com")]
        {
            merchant
                .act(&format!("/dashboard/invoices/{}/send", merchant.add_invoice(&merchant.add_customer(buyer))), &[]);
            merchant.invite(guest, "member");
        }
        for file in fs::read_dir(app.folder().join("outbox")).unwrap().filter(|_| is_from_earlier_release) {
            let path = file.unwrap().path();
            fs::write(&path, fs::read_to_string(&path).unwrap().split_once("\r\n").unwrap().1).unwrap();
        }
        owner.archive("acme");
        pass_days(&app, 91);
        let kept = ["budi", "dewi", "sari", "eka"].map(|name| app.mails_to(&format!("{name}@example.com")).len());
        assert_eq!(kept, [0, 0, 1, 1]);
    }
}

#[test]
fn the_team_page_says_when_mail_is_not_going_out() {
    let (smtp, app) = Smtp::start();
    let owner = app.merchant();
    smtp.set_down(true);
    owner
        .act("/dashboard/team/invitations", &[("emails", "dewi@example.com"), ("role", "member")])
        .omits("not going out");
    app.run_jobs();
    owner.get("/dashboard/team").says("Email is not going out");
    smtp.set_down(false);
    pass_days(&app, 1);
    owner.get("/dashboard/team").omits("not going out");
}

#[test]
fn check_tries_the_relay_the_issuer_and_the_base_url_and_says_which_fails() {
    let (smtp, app) = Smtp::start();
    let issuer = Huudis::beside(&app);
    let all = format!("check --oidc-issuer={} --oidc-client-id=c --base-url={}", issuer.url, app.address());
    app.unchanged(|| run(&app, &format!("{all} --mail-to operator@example.com")));
    assert_eq!(smtp.mails_to("operator@example.com").len(), 1);
    refused(&app, "check --mail-to nobody@example.com", "no such user");
    refused(&app, &format!("check --base-url={}", issuer.url), "FAILED  base URL");

    smtp.set_down(true);
    issuer.state.lock().unwrap().is_down = true;
    let (succeeded, output) = app.command(&all);
    let failed = Vec::from_iter(output.lines().filter_map(|line| line.strip_prefix("FAILED  ")?.split(':').next()));
    assert_eq!((succeeded, failed), (false, vec!["mail relay", "identity provider"]), "{output}");
}
