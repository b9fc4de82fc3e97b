//! A sale at the counter, finding a payment afterwards, and what an invoice's email says.

use crate::support::*;

const CHECKOUTS: &str = "/dashboard/checkout-sessions";

#[test]
fn a_new_link_asks_for_an_amount_and_a_note_and_unfolds_the_rest_when_it_is_refused() {
    let owner = App::start().merchant();
    let page = owner.get(&format!("{CHECKOUTS}/new"));
    assert_eq!(page.attributes("main form > .columns .field input", "name"), ["amount", "description"]);
    assert!(page.texts("details.more[open]").is_empty());
    let refused = owner.refused(422, CHECKOUTS, &[("amount", "5000"), ("success_url", "nowhere")]);
    assert_eq!(refused.attributes("details.more[open] [aria-invalid]", "name"), ["success_url"]);
}

#[test]
fn an_open_links_page_has_its_qr_code_and_a_whatsapp_message_until_it_is_paid() {
    let owner = App::start().merchant();
    let page = owner.act(CHECKOUTS, &[("amount", "25000"), ("description", "Kopi & roti #2")]);
    let url = page.links(".share a").remove(0);
    let whatsapp = url::Url::parse(&page.links("a[href^='https://wa.me/']")[0]).unwrap();
    let query = Vec::from_iter(whatsapp.query_pairs().into_owned());
    assert_eq!(query, [("text".into(), format!("Kopi & roti #2: please pay Rp25.000 here. {url}"))]);
    assert_eq!((page.texts("svg.qr").len(), page.attributes("[data-watch]", "data-watch")), (1, vec!["open".into()]));

    owner.pay(&owner.hosted(&page.id()), "succeed").is(303);
    assert!(owner.get(&page.path).says("The buyer has paid").texts("svg.qr, [data-watch]").is_empty());
}

#[test]
fn whoever_made_a_link_is_told_of_its_transfer_while_they_can_confirm_it() {
    let Team { app, owner, admin, member, .. } = Team::start();
    owner.verify();
    owner.act("/dashboard/settings/payment-methods/manual", &BANK);
    let [first, second, owners] =
        [&member, &member, &owner].map(|maker| owner.hosted(&maker.add_checkout("5000", "IDR")));
    let told = || {
        [&owner, &admin, &member].map(|person| {
            app.subjects_to(&person.email).iter().filter(|subject| subject.contains("Confirm a bank transfer")).count()
        })
    };
    for (hosted, expected) in [(first, [1, 0, 1]), (owners, [2, 0, 1])] {
        app.visitor().pay(&hosted, "manual").is(303);
        assert_eq!(told(), expected);
    }
    owner.act(&format!("/dashboard/team/members/{}/remove", member.id()), &[]);
    app.visitor().pay(&second, "manual").is(303);
    assert_eq!(told(), [3, 0, 1]);
}

#[test]
fn payments_filter_by_text_amount_and_method() {
    let owner = App::start().merchant();
    let sell = |fields: &[(&str, &str)], email: &str| {
        let hosted = owner.hosted(&owner.act(CHECKOUTS, fields).id());
        owner.post(&hosted, &[("method", "succeed"), ("email", email)]).is(303);
    };
    sell(&[("amount", "50000"), ("description", "Mug, 100% clay")], "guest@example.com");
    sell(&[("amount", "500"), ("currency", "USD"), ("description", "Élan teapot")], "");
    sell(&[("amount", "500"), ("description", "100 cups")], "");
    let budi = owner.add_customer("Budi");
    owner.act(&format!("/dashboard/invoices/{}/pay", owner.add_invoice(&budi)), &[]);
    let found = |query: &str| owner.get(&format!("/dashboard/payments?{query}")).is(200).texts("td.figure");

    for (query, expected) in [
        ("text=MUG", &["Rp50.000"][..]),
        ("text=100%25", &["Rp50.000"]),
        ("text=_", &[]),
        ("text=%C3%89lan", &["USD 500.00"]),
        ("text=guest@", &["Rp50.000"]),
        ("text=+budi+&method=outside", &["Rp50.000"]),
        ("text=budi&method=simulator", &[]),
        ("text=rct-000003", &["Rp500"]),
        ("amount=50.000", &["Rp50.000", "Rp50.000"]),
        ("amount=500", &["Rp500", "USD 500.00"]),
        ("amount=Rp500", &["Rp500"]),
    ] {
        assert_eq!(found(query), expected, "{query}");
    }
    owner.get("/dashboard/payments?amount=lots").flags("amount", "");

    owner.act(&format!("/dashboard/customers/{budi}/erase"), &[("password", PASSWORD)]);
    assert!(found("text=budi").is_empty());
}

#[test]
fn an_invoices_email_says_what_it_is_for_and_whom_to_ask() {
    let owner = App::start().merchant();
    let customer = owner.add_customer("Budi");
    let send = || {
        let lines = ["Beans", "Mug", "Filter", "Kettle", "Scale"]
            .map(|name| json!({ "description": name, "quantity": 1, "unitAmount": 1000 }));
        let key = owner.add_key(&[]);
        let body = json!({ "customerId": customer, "currency": "IDR", "status": "open", "lines": lines });
        let invoice = key.call("POST /invoices", body).data()["id"].take();
        owner.act(&format!("/dashboard/invoices/{}/send", invoice.as_str().unwrap()), &[]);
        owner.app.last_mail("budi@example.com").text
    };
    let text = send();
    assert!(text.contains("For: Beans; Mug; Filter; 2 more items") && text.contains("ask Acme. A reply"), "{text}");
    owner.act(files::BRAND, &[("reply_to", "shop@example.com"), ("phone", "+62 812 0000 0000")]);
    assert!(send().contains("ask Acme: shop@example.com, +62 812 0000 0000."));
}
