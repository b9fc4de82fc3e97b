use super::*;

fn copy(person: &Browser, path: &str) -> Value {
    let reply = person.get(path).is(200);
    assert!(reply.header("content-disposition").starts_with("attachment"));
    serde_json::from_str(&reply.body).unwrap()
}

fn count(file: &Value, part: &str) -> usize {
    file[part].as_array().unwrap().len()
}

#[test]
fn a_customers_copy_has_all_their_rows_with_their_guest_payments_and_names_nobody_else() {
    let shop = Shop::start().with_a_long_history();
    let other = shop.owner.add_customer("Sari");
    shop.sell(json!(other), "");
    shop.sell(Value::Null, "stranger@example.com");
    let file = copy(&shop.owner, &format!("/dashboard/customers/{}/data.json", shop.customer));

    let parts = ["customers", "subscriptions", "invoices", "checkoutSessions", "payments", "refunds", "importedRows"];
    assert_eq!(parts.map(|part| count(&file, part)), [1, 1, 2, 3, 3, 1, 2]);
    assert!(count(&file, "events") > 10 && count(&file, "auditLog") > 10);
    assert_eq!((&file["customers"][0]["phone"], &file["about"]["business"]), (&json!(PHONE), &json!("Acme")));
    let text = file.to_string();
    for own in ["Jl. Zulkarnain", "Jalan Zulkarnain", "Dear Zulkarnain", "\"buyerEmail\":\"zulkarnain@"] {
        assert!(text.contains(own), "{own}");
    }
    for others in ["Sari", &other, "stranger@", "Budi", "Olivia", "olivia@"] {
        assert!(!text.contains(others), "{others}");
    }
    assert_eq!(shop.app.audit_count("export.buyer"), 1);
}

#[test]
fn a_guests_copy_leaves_out_the_customer_who_has_their_email() {
    let shop = Shop::start();
    shop.owner.import(format!("name,email\nZulkarnain Lubis,{EMAIL}"));
    shop.sell(json!(shop.customer), "");
    let (payment, _) = shop.sell(Value::Null, EMAIL);
    let file = copy(&shop.owner, &guest_path(&payment, "data.json"));
    assert_eq!((&file["payments"][0]["id"], count(&file, "payments")), (&json!(payment), 1));
    assert!(!file.to_string().contains("Lubis") && file["about"]["email"] == EMAIL);
    assert!(!Value::from(shop.app.rows(JAKARTA, "audit_entries")).to_string().contains(EMAIL));
}

#[test]
fn the_privacy_url_is_on_buyers_pages_and_in_their_emails() {
    const URL: &str = "https://shop.example.com/privacy?lang=en&v=2";
    let shop = Shop::start();
    shop.owner.refused(422, files::BRAND, &[("privacy_url", "javascript:alert(1)")]).flags("privacy_url", "https://");
    shop.owner.act(files::BRAND, &[("privacy_url", URL)]);
    let (payment, _) = shop.sell(json!(shop.customer), "");
    let session = shop.open_checkout(Value::Null);
    for path in
        [format!("/r/acme/{payment}"), format!("/c/acme/{session}"), format!("/i/acme/{}", shop.add_invoice("open"))]
    {
        assert_eq!(shop.app.visitor().get(&path).links(".document footer a"), [URL]);
    }
    let mail = shop.app.last_mail(EMAIL);
    assert!(mail.text.contains(&format!("Privacy policy: {URL}")) && mail.html.contains("shop.example.com/privacy"));
    assert_eq!(shop.key.get("/checkout/settings").data()["privacyUrl"], URL);
}
