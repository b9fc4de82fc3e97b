use crate::support::*;

const TEMPLATES: &str = "/dashboard/settings/templates";

#[test]
fn hosted_pages_wear_the_default_template_or_the_chosen_one() {
    let owner = App::start().merchant();
    let add = |kind, message| {
        owner
            .act(TEMPLATES, &[("kind", kind), ("name", "N"), ("accent_color", "FE0"), ("message", message)])
            .says(message)
            .id()
    };
    let _ = add("checkout", "First words");
    let second = add("checkout", "Second words");
    let _ = add("receipt", "Receipt words");
    let plain = owner.hosted(&owner.add_checkout("5", "IDR"));
    let chosen =
        owner.hosted(&owner.act("/dashboard/checkout-sessions", &[("amount", "5"), ("template_id", &second)]).id());
    let styles = owner.get(&plain).says("First words").links("main link");
    owner.get(&styles[0]).says("--accent: #ffee00; --on-accent: #000");
    owner.get(&chosen).says("Second words");
    owner.get(&format!("/r/acme/{}", owner.take_payment("5", "IDR"))).says("Receipt words");
    owner.act(&format!("{TEMPLATES}/{second}/make-default"), &[]);
    owner.get(&plain).says("Second words");
    owner.act(&format!("{TEMPLATES}/{second}/delete"), &[]);
    owner.get(&chosen).is(200).omits("words");
    owner
        .refused(422, TEMPLATES, &[("kind", "invoice"), ("name", "N"), ("accent_color", "red;}")])
        .flags("accent_color", "colour");
}

#[test]
fn a_template_that_is_given_no_colour_has_the_brands() {
    let owner = App::start().merchant();
    let key = owner.add_key(&[]);
    let paint = |colour, once| {
        let body = json!({ "brandAccentColor": colour }).to_string();
        key.send("PATCH /checkout/settings", &[("idempotency-key", once)], body).data()["brandAccentColor"].take()
    };
    assert_eq!(
        [paint("#112233", "a"), paint("#0a7d4f", "b"), paint("#112233", "a")],
        ["#112233", "#0a7d4f", "#112233"]
    );
    assert!(owner.get(&format!("{TEMPLATES}/new")).links("link").concat().contains("/accent/0a7d4f.css"));
    let made = key.call("POST /templates", json!({ "kind": "receipt", "name": "N" })).data();
    let route = format!("PATCH /templates/{}", made["id"].as_str().unwrap());
    let edited = key.call(&route, json!({ "config": { "message": "Thanks" } })).data();
    assert_eq!([&made, &edited].map(|template| &template["config"]["accentColor"]), ["#0a7d4f"; 2]);
}
