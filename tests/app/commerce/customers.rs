use crate::every_route::fixture::Fixture;
use crate::support::*;

const CUSTOMERS: &str = "/dashboard/customers";

#[test]
fn a_customer_is_added_edited_and_deleted() {
    let owner = App::start().merchant();
    let fields = [
        ("name", "Budi"),
        ("email", " Budi@Example.com"),
        ("phone", "+62 812"),
        ("external_id", "A-1"),
        ("metadata", "tier = gold\r\n\r\n"),
    ];
    let path = owner
        .submit(&owner.get("/dashboard/customers/new"), CUSTOMERS, &fields)
        .says("budi@example.com")
        .says("gold")
        .path;
    let page = owner.submit(&owner.get(&format!("{path}/edit")), &path, &[("phone", "")]).says("A-1").says("gold");
    assert!(!page.texts(".facts")[0].contains("+62"));
    owner.submit(&page, &format!("{path}/delete"), &[]).says("No customers yet");
    assert_eq!(
        ["created", "updated", "deleted"].map(|verb| owner.app.events(&format!("customer.{verb}")).len()),
        [1; 3]
    );
}

#[test]
fn bad_fields_are_flagged() {
    let owner = App::start().merchant();
    let page = owner.refused(
        422,
        CUSTOMERS,
        &[("name", "Budi"), ("email", "budi"), ("phone", "call me"), ("metadata", "tier")],
    );
    assert_eq!(
        page.flags("email", "").flags("phone", "").flags("metadata", "line 1").form(CUSTOMERS).get("phone"),
        "call me"
    );
    owner.refused(422, CUSTOMERS, &[("name", " ")]).flags("name", "Enter a name");
}

#[test]
fn an_external_id_is_unique_within_a_mode() {
    let owner = App::start().merchant();
    owner.act(CUSTOMERS, &[("external_id", "A-1")]);
    owner.refused(422, CUSTOMERS, &[("external_id", "A-1")]).flags("external_id", "Another customer");
    owner.set_mode("live");
    owner.act(CUSTOMERS, &[("external_id", "A-1")]);
}

#[test]
fn a_customer_with_money_history_cannot_be_deleted() {
    let owner = App::start().merchant();
    let [invoiced, subscribed, awaited] = ["A", "B", "C"].map(|name| owner.add_customer(name));
    owner.add_draft(&invoiced);
    owner.subscribe(&subscribed, &owner.add_plan("month", "7").1);
    owner.act("/dashboard/checkout-sessions", &[("amount", "5000"), ("customer_id", &awaited)]);
    for customer in [&invoiced, &subscribed, &awaited] {
        owner.refused(409, &format!("{CUSTOMERS}/{customer}/delete"), &[]).says("cannot be deleted");
    }
    owner.app.advance(days(1));
    owner.act(&format!("{CUSTOMERS}/{awaited}/delete"), &[]);
}

#[test]
fn search_ignores_case_and_accents_and_follows_edits() {
    let owner = App::start().merchant();
    let zoe = owner.act(CUSTOMERS, &[("name", "陈 Zoë O'Neil"), ("email", "z.chen@kopi.example")]).path;
    owner.act(CUSTOMERS, &[("name", "Zoltán Neil"), ("email", "zoltan@example.com")]);
    let found = |query: &str| {
        let query: String = url::form_urlencoded::byte_serialize(query.as_bytes()).collect();
        owner.get(&format!("/dashboard/search?q={query}")).is(200).texts("td.main").len()
    };
    let queries =
        ["ZOE", "zoë", "陈", "oneil zo", "Z.Chen@Kopi", "kopi", "zo", "zoltan neil", "zoe zoltan", "%", "_", ""];
    assert_eq!(queries.map(found), [1, 1, 1, 1, 1, 1, 2, 1, 0, 0, 0, 0]);
    owner.act(&zoe, &[("name", "Mei")]);
    assert_eq!(["zoe", "mei"].map(found), [0, 1]);
}

#[test]
fn search_goes_to_any_id_of_this_workspace_and_mode_alone() {
    let fixture = Fixture::new(&Fixture::server(), "Acme", JAKARTA);
    let rival = fixture.owner.app.owner_of("Other", "Beta");
    for object in [
        "customer",
        "payment",
        "refund",
        "session",
        "invoice",
        "subscription",
        "plan",
        "price",
        "template",
        "endpoint",
        "delivery",
        "event",
        "key",
    ] {
        let search = format!("/dashboard/search?q=+{}", fixture.id(object));
        let found = fixture.owner.follow(fixture.owner.get(&search).is(303));
        assert!(found.is(200).body.contains(fixture.id(object)), "{object}");
        rival.get(&search).says("Nothing found");
    }
    let member = format!("team/members/{}", fixture.id("teammate"));
    for (object, page) in [("invitation", "team"), ("teammate", &member), ("workspace", "settings/workspace")] {
        let search = format!("/dashboard/search?q={}", fixture.id(object));
        fixture.owner.open(&search).at(&format!("/dashboard/{page}"));
        rival.get(&search).says("Nothing found");
    }
}
