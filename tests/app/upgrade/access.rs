//! Sessions, passwords, links and keys from before the upgrade still work.

use sha2::{Digest, Sha256};
use totp_rs::{Builder, Secret};

use super::Upgraded;
use crate::support::*;

#[test]
fn sign_ins_and_passwords_work_with_the_same_roles() {
    for upgraded in Upgraded::every_format() {
        for (name, role) in
            [("olivia", "Owner"), ("adi", "Admin"), ("mei", "Member"), ("rina", "Read-only"), ("dewi", "Member")]
        {
            assert_eq!(upgraded.person(name).open("/w/acme").is(200).texts("#switcher [aria-current] .quiet"), [role]);
        }
        Browser::new(&upgraded.app, "adi@example.com").sign_in().at("/dashboard");
        upgraded.person("gita").open("/w/acme").is(404);
        upgraded.person("mei").open("/w/lion").at("/dashboard/account/two-factor");
    }
}

#[test]
fn the_authenticator_and_the_recovery_codes_work() {
    for Upgraded { app, record, .. } in Upgraded::every_format() {
        let secret = Secret::try_from_base32(record["totp"]["key"].as_str().unwrap()).unwrap();
        let code =
            Builder::new().with_secret(secret).build_noncompliant().generate(app.now().timestamp().unsigned_abs());
        for code in [&code.to_string(), record["totp"]["recovery_codes"][0].as_str().unwrap()] {
            let browser = Browser::new(&app, "olivia@example.com");
            browser.submit(&browser.sign_in(), "/signin/code", &[("code", code)]);
            browser.open("/w/lion").at("/dashboard");
        }
    }
}

#[test]
fn an_account_at_the_provider_is_found_again() {
    for Upgraded { app, huudis, .. } in Upgraded::every_format() {
        // The stand-in has another port by now.
        app.execute(
            DIRECTORY,
            &format!("UPDATE users SET provider_issuer = '{}' WHERE provider_subject = 'dewi'", huudis.url),
        );
        assert_eq!(huudis.sign_in(json!({})).switcher(), ["acme"]);
    }
}

#[test]
fn mailed_links_and_hosted_links_work() {
    for upgraded in Upgraded::every_format() {
        let app = &upgraded.app;
        let link = |name| upgraded.link(name);
        upgraded.person("umar").act(&link("verification"), &[]).says("umar@example.com is verified");
        upgraded.person("rina").act(&link("new address"), &[]).says("rina.new@example.com is verified");
        app.visitor().act(&link("reset"), &[("password", "another long password")]).says("password is changed");
        for (name, invitation) in [("By-Admin", "invitation by admin"), ("By-Owner", "invitation by owner")] {
            app.sign_up(name).act(&format!("{}/accept", link(invitation)), &[]).says("You have joined Acme");
        }
        for (name, amount) in [("checkout", "Rp75.000"), ("invoice", "Rp50.000"), ("receipt", "Rp10.000.000")] {
            app.visitor().get(&link(name)).is(200).says(amount);
        }
        app.visitor().get("/w/acme-old").is(410);
    }
}

#[test]
fn keys_work_with_the_access_that_they_had() {
    for upgraded in Upgraded::every_format() {
        upgraded.key("acme restricted").get("/customers").is(200);
        upgraded.key("acme restricted").get("/plans").fails(403, "insufficient_scope");
        upgraded.key("acme revoked").get("/customers").fails(401, "invalid_key");
        upgraded.key("closed").get("/customers").fails(401, "workspace_archived");

        let Key { client, key_id, secret } = upgraded.key("acme test");
        let now = upgraded.app.now().timestamp().to_string();
        let signature = hmac_hex(&secret, &format!("GET\n/api/v1/plans\n{now}\n{}", hex::encode(Sha256::digest(""))));
        let authorization = format!("Plugipay-HMAC-SHA256 keyId={key_id}, scope=*, signature={signature}");
        client
            .request("GET", "/api/v1/plans", &[("authorization", &authorization), ("x-plugipay-timestamp", &now)], "")
            .is(200);
    }
}

#[test]
fn the_transfer_can_be_accepted_the_archive_restored_and_the_chains_go_on() {
    for upgraded in Upgraded::every_format() {
        let admin = upgraded.person("adi");
        let owner = upgraded.person("olivia");
        admin.open("/w/acme/settings/workspace/transfer");
        admin.accept_ownership("keep").says("You now own Acme");
        owner.open("/w/closed");
        owner.restore(&owner.workspace()).is(303);
        assert_eq!(upgraded.person("rina").switcher(), ["acme", "closed"]);
        let (is_intact, output) = upgraded.app.command("audit verify");
        let logs = if upgraded.format == 1 { 3 } else { 5 };
        assert!(is_intact && output.contains(&format!("Intact: {logs} audit logs")), "{output}");
    }
}
