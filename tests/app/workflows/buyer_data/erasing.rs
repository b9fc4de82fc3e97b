use std::collections::HashMap;
use std::process::Command;

use plugipay::manifest;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::*;

#[test]
fn the_buyer_is_left_only_on_issued_invoices_and_receipts() {
    let shop = Shop::start().with_a_long_history();
    let before = shop.places();
    for place in ["outbox", "jobs.payload", "spent_requests.outcome", "import_parts.content", "audit_entries.wording"] {
        assert!(before.contains(&place.into()), "{place} is not among {before:?}");
    }
    shop.erase().says("Their personal data is erased").says("Erased customer");
    assert_eq!(shop.places(), ON_DOCUMENTS);
    for word in [EMAIL, "@work.example", "7351 9046", "73519046"] {
        assert_eq!(shop.app.places_with(word, KEY), [""; 0], "{word}");
    }
    assert_eq!(shop.ids("/invoices").len(), 1, "the draft is deleted");
    assert!(shop.app.command("audit verify").0 && shop.app.command("ledger verify").0);
}

#[test]
fn the_manifest_names_every_column_that_a_buyers_details_reach() {
    let columns =
        |table: &'static manifest::Table| table.buyer_columns().map(|column| format!("{}.{column}", table.name));
    let listed = Vec::from_iter(manifest::workspace_tables().flat_map(columns));
    let mut unlisted = Shop::start().with_a_long_history().places();
    unlisted.retain(|place| !listed.contains(place));
    assert_eq!(unlisted, ["outbox"]);

    // No column says whose these rows are, so the erasure has a step for each of them by name.
    let keyless =
        manifest::workspace_tables().filter(|table| !table.about_buyers.is_empty() && table.buyer_key.is_empty());
    assert_eq!(Vec::from_iter(keyless.map(|table| table.name)), ["jobs", "imports", "import_parts", "import_faults"]);
}

#[test]
fn nothing_is_left_in_sqlites_files_even_if_the_server_dies_before_the_job() {
    let shop = Shop::on(Databases::in_files()).with_a_long_history();
    assert!(shop.app.has_in_files(EMAIL));
    shop.owner.act(&shop.erase_path(), &[("password", PASSWORD)]);
    shop.app.restart();
    shop.app.run_jobs();
    for word in [EMAIL, "id-Zulkarnain", "Pak Zulkarnain", "7351 9046", "zulkarnainexamplecom"] {
        assert!(!shop.app.has_in_files(word), "{word}");
    }
    assert_eq!(shop.places(), ON_DOCUMENTS);
}

#[test]
fn details_that_were_blanked_by_hand_go_too() {
    let shop = Shop::start();
    shop.owner.import(format!("name,email\nZulkarnain Lubis,{EMAIL}"));
    let blank = ["email", "phone", "tax_id", "external_id", "metadata"].map(|field| (field, ""));
    shop.owner.act(&format!("/dashboard/customers/{}", shop.customer), &[&blank[..], &[("name", "Gone")]].concat());
    shop.erase();
    assert_eq!(shop.places(), [""; 0]);
}

#[test]
fn public_links_close_and_the_team_can_still_print_the_documents() {
    let shop = Shop::start().with_a_long_history();
    shop.erase();
    let buyer = shop.app.visitor();
    for (list, prefix) in [("/checkout-sessions", "c"), ("/invoices", "i"), ("/payments", "r")] {
        for id in shop.ids(list) {
            assert!(!buyer.get(&format!("/{prefix}/acme/{id}")).is(410).body.contains(MARKER));
        }
    }
    let session = shop.ids("/checkout-sessions").remove(0);
    shop.app.unchanged(|| buyer.post(&format!("/c/acme/{session}"), &[("method", "manual"), ("email", EMAIL)]).is(410));

    for list in
        ["payments", "invoices", "refunds", "checkout-sessions", "subscriptions", "customers", "audit-log?show=mode"]
    {
        shop.owner.get(&format!("/dashboard/{list}")).is(200).omits(MARKER);
    }
    let invoice = shop.owner.get(&format!("/dashboard/invoices/{}", shop.ids("/invoices")[0]));
    let document = invoice.links("a[href*='/document']").remove(0);
    shop.owner.get(&document).says("Billed to Zulkarnain Lubis").says("Dear Zulkarnain");
    let payment = shop.owner.get(&format!("/dashboard/payments/{}", shop.ids("/payments")[0])).says("Erased customer");
    shop.owner.get(&payment.links("a[href*='/receipt']")[0]).says("Paid by Zulkarnain Lubis");
    assert_eq!(buyer.get(&document).is(303).destination(), "/signin");
}

#[test]
fn nobody_elses_rows_change_even_under_the_same_email() {
    let shop = Shop::start();
    let colleague = shop.owner.act("/dashboard/customers", &[("name", "Sari"), ("email", EMAIL)]).id();
    let (theirs, _) = shop.sell(json!(colleague), "");
    let (strangers, _) = shop.sell(Value::Null, "stranger@example.com");
    let (guests, _) = shop.sell(Value::Null, EMAIL);
    let import = shop.owner.preview("name,email\nBudi,budi@example.com");
    let neighbour = shop.app.owner_of("Wei", "Beta");
    let neighbours = neighbour.add_customer(MARKER);
    shop.app.run_jobs();
    let state = || {
        let mut rows = ["customers", "checkout_sessions", "payments", "events", "audit_entries"]
            .map(|table| shop.app.rows(JAKARTA, table))
            .concat();
        rows.retain(|row| {
            [&colleague, &theirs, &strangers, &neighbours].iter().any(|id| row.to_string().contains(*id))
        });
        rows
    };
    let before = state();

    let page = shop.owner.get(&shop.erase_path()).says("1 payment was made as a guest");
    assert_eq!(page.links("td.main a"), [format!("/dashboard/payments/{guests}")]);
    assert_eq!(page.texts(".rows a"), ["Sari"]);
    shop.erase();
    assert_eq!(state(), before);
    assert_eq!(shop.app.mails_to(EMAIL).len(), 1, "the colleague's receipt stays");
    shop.owner.get(&import.path).is(200);
    shop.app.visitor().get(&format!("/r/acme/{theirs}")).is(200);
    shop.app.visitor().get(&format!("/r/acme/{guests}")).is(410);
}

#[test]
fn a_guest_is_found_by_their_email_and_erased_without_the_customer_who_has_it() {
    let shop = Shop::start();
    let (customers, _) = shop.sell(json!(shop.customer), "");
    shop.sell(Value::Null, EMAIL);
    let (payment, _) = shop.sell(Value::Null, "ZULKARNAIN@example.com");
    let found = shop.owner.get(&format!("/dashboard/search?q={EMAIL}"));
    let path = found.links(".heading a").remove(0);
    assert_eq!(path, guest_path(&payment, "erase"));
    shop.owner.get(&path).says("2 payments were made").says("Who else may be the same person");
    erase(&shop.owner, &path).says("Erased guest");

    let emails = shop.app.rows(JAKARTA, "payments").into_iter().filter(|row| !row["payer_email"].is_null());
    assert_eq!(Vec::from_iter(emails.map(|row| row["id"].clone())), [json!(customers)]);
    assert_eq!(shop.app.events("checkout_session.erased").len(), 2);
    shop.owner.get(&format!("/dashboard/customers/{}", shop.customer)).says(EMAIL);
    shop.owner.get(&guest_path(&customers, "erase")).is(404);
}

#[test]
fn it_is_announced_once_and_a_repeat_changes_nothing() {
    let shop = Shop::start();
    let form = shop.owner.get(&shop.erase_path()).form(&shop.erase_path()).with(&[("password", PASSWORD)]);
    assert_eq!(at_once(3, |_| shop.owner.send(&form).status), [303; 3]);
    shop.owner.act(&shop.erase_path(), &[("password", PASSWORD)]);
    let [event] = shop.app.events("customer.erased").try_into().unwrap();
    assert!(event["id"] == shop.customer && event["erasedAt"].is_string() && event["name"].is_null());
    assert_eq!(shop.app.audit_count("buyer.erased"), 1);
    shop.owner.get(&shop.erase_path()).says("Nothing to erase");
}

#[test]
fn a_repeated_request_does_not_bring_the_buyer_back() {
    let shop = Shop::start();
    let create = || shop.key.send("POST /customers", &[("idempotency-key", "once")], r#"{"name":"Dewi Sartika"}"#);
    let id = create().data()["id"].as_str().unwrap().to_owned();
    erase(&shop.owner, &format!("/dashboard/customers/{id}/erase"));
    shop.app.unchanged(create).fails(409, "conflict");
    assert_eq!(shop.app.places_with("Sartika", KEY), [""; 0]);
}

#[test]
fn an_erased_customer_takes_no_new_details_or_sales() {
    let shop = Shop::start().with_a_long_history();
    shop.erase();
    let Shop { owner, customer, .. } = &shop;
    owner.refused(422, &format!("/dashboard/customers/{customer}"), &[("name", "Back")]);
    let refused = shop
        .key
        .call("POST /checkout-sessions", json!({ "amount": 50_000, "currency": "IDR", "customerId": customer }));
    assert!(refused.fails(400, "validation_error")["message"].as_str().unwrap().contains("has been erased"));
    owner.refused(409, &format!("/dashboard/invoices/{}/send", shop.ids("/invoices")[0]), &[("to", EMAIL)]);
    for path in ["/dashboard/customers/matches", "/dashboard/reports/exports/customers.csv"] {
        assert!(!owner.get(path).is(200).body.contains(customer), "{path}");
    }
}

#[test]
fn it_needs_the_password_and_a_restart_after_an_archive_leaves_the_erased_out() {
    let owner = App::start().merchant();
    let price = owner.add_plan("week", "3").1;
    let [erased, kept] = ["Sari", "Budi"].map(|name| owner.add_customer(name));
    [&erased, &kept].iter().for_each(|customer| drop(owner.subscribe(customer, &price)));
    let workspace = owner.workspace();
    owner.archive("acme");
    owner.app.advance(days(10));
    owner.app.run_jobs();
    owner.restore(&workspace).is(303);
    let path = format!("/dashboard/customers/{erased}/erase");
    owner.refused(422, &path, &[("password", "a wrong guess")]).flags("password", "");
    erase(&owner, &path);
    owner.act("/dashboard/restored/subscriptions", &[]).says("1 subscription is restarted");
}

#[test]
fn deleting_a_customer_erases_what_has_their_id_and_nothing_by_email() {
    let shop = Shop::start();
    let session = shop.open_checkout(json!(shop.customer));
    shop.go_to_pay(&session, EMAIL);
    shop.call(&format!("POST /checkout-sessions/{session}/cancel"), Value::Null);
    shop.call(&format!("DELETE /customers/{}", shop.customer), Value::Null);
    shop.app.run_jobs();
    assert_eq!(shop.places(), [""; 0]);
    assert_eq!(shop.app.events("customer.deleted")[0]["id"], shop.customer);
    assert!(shop.app.command("audit verify").0);

    let (payment, _) = shop.sell(Value::Null, "budi@example.com");
    shop.owner.act(&format!("/dashboard/customers/{}/delete", shop.owner.add_customer("Budi")), &[]);
    shop.owner.get(&format!("/dashboard/payments/{payment}")).says("budi@example.com");
}

/// Rows move between pages as an index grows, and can leave copies that deleting the row does not overwrite.
#[test]
fn no_stale_copy_of_a_row_is_left_in_sqlites_files() {
    let owner = App::on(Databases::in_files(), &["--rate-limits=off"], START).merchant();
    let app = &owner.app;
    let dice = &mut StdRng::seed_from_u64(1);
    let words = Vec::from_iter((0..1500).map(|_| format!("zq{:08x}", dice.random::<u32>())));
    owner.import(
        words.iter().fold("name,email".to_owned(), |list, word| format!("{list}\nN {word},{word}@example.com")),
    );
    app.advance(days(8));
    app.run_jobs();
    app.execute(JAKARTA, "PRAGMA wal_checkpoint(TRUNCATE)");

    let file = app.folder().join("id-jakarta.db");
    let found = Command::new("grep").args(["-aoE", "zq[0-9a-f]{8}"]).arg(file).output().unwrap().stdout;
    let mut copies: HashMap<&str, usize> = HashMap::new();
    str::from_utf8(&found).unwrap().lines().for_each(|word| *copies.entry(word).or_default() += 1);
    let usual = words.iter().map(|word| copies[&**word]).min().unwrap();
    let with_more = Vec::from_iter(words.iter().filter(|word| copies[&***word] > usual).cloned());
    assert!(!with_more.is_empty(), "no row has left a stale copy");

    let key = owner.add_key(&[]);
    for word in &with_more {
        let id = key.get(&format!("/customers?email={word}@example.com")).data()[0]["id"].take();
        key.call(&format!("DELETE /customers/{}", id.as_str().unwrap()), Value::Null).data();
    }
    app.advance(SECOND);
    app.run_jobs();
    assert!(!app.has_in_files(&with_more.join("\n")));
}

#[test]
fn a_guest_with_another_email_of_theirs_is_listed_and_one_with_no_email_can_be_erased_from_their_payment() {
    let shop = Shop::start();
    shop.sell(Value::Null, EMAIL);
    let session = shop.ids("/checkout-sessions").remove(0);
    shop.owner.act(&format!("/dashboard/customers/{}", shop.customer), &[("email", "new@example.com")]);
    let page = shop.owner.get(&shop.erase_path()).says(&format!("The guest {EMAIL}"));
    assert_eq!(page.links(".rows a"), [guest_path(&session, "erase")]);

    let (payment, _) = shop.sell(Value::Null, "");
    let path = shop.owner.get(&format!("/dashboard/payments/{payment}")).links("a[href*='/guests/']").remove(0);
    assert!(shop.owner.get(&guest_path(&payment, "data.json")).body.contains("shipTo"));
    erase(&shop.owner, &path).says("Erased guest");
    let sessions = shop.key.get("/checkout-sessions").data();
    assert_eq!([&sessions[0]["metadata"], &sessions[1]["metadata"]], [&json!({}), &json!({ "shipTo": MARKER })]);
}
