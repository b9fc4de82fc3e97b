use super::*;

fn verdict(shop: &Shop) -> String {
    let (is_intact, output) = shop.app.command("audit verify");
    if is_intact { "intact".into() } else { output.lines().next().unwrap().into() }
}

/// The number of the entry that added the customer.
fn number_of_creation(shop: &Shop) -> i64 {
    let entries = shop.app.rows(JAKARTA, "audit_entries");
    entries.iter().find(|entry| entry["action"] == "customer.created").unwrap()["number"].as_i64().unwrap()
}

#[test]
fn new_entries_hold_no_contact_details() {
    let shop = Shop::start().with_a_long_history();
    let nameless = shop.owner.act("/dashboard/customers", &[("email", "nameless@example.com")]).id();
    shop.owner.add_invoice(&nameless);
    let edited = shop.owner.act(&format!("/dashboard/customers/{}", shop.customer), &[("phone", "+65 6123 4567")]);
    edited.says("edited the customer Zulkarnain Lubis").says("Phone");
    let log = Value::from(shop.app.rows(JAKARTA, "audit_entries")).to_string();
    for detail in ["zulkarnain@", "nameless@", "7351 9046", "6123 4567", "TAX-", "id-Zulkarnain", "Pak Zulkarnain"] {
        assert!(!log.contains(detail), "{detail}");
    }
}

#[test]
fn an_erased_entry_keeps_its_hash_and_any_later_edit_of_it_is_found() {
    let hashes =
        |shop: &Shop| Vec::from_iter(shop.app.rows(JAKARTA, "audit_entries").iter().map(|row| row["hash"].clone()));
    for edit in ["actor_name = 'Nobody'", "values_after = '{}'", "erased_hash = NULL", "hash = erased_hash"] {
        let shop = Shop::start();
        let before = hashes(&shop);
        shop.erase().says("created the customer [erased]");
        assert!(before.iter().all(|hash| hashes(&shop).contains(hash)));
        assert_eq!(verdict(&shop), "intact");
        let number = number_of_creation(&shop);
        shop.app.execute(JAKARTA, &format!("UPDATE audit_entries SET {edit} WHERE number = {number}"));
        assert_eq!(verdict(&shop), format!("acme: entry {number} was edited"), "{edit}");
    }
}

#[test]
fn an_entry_that_was_tampered_with_is_erased_and_stays_reported() {
    // Erasing rewrites the sentence, and so would undo the last two of these.
    for edit in ["actor_name = 'Nobody'", "sentence = sentence || '!'", "wording = replace(wording, 'Lubis', 'Other')"]
    {
        let shop = Shop::start();
        let number = number_of_creation(&shop);
        shop.app.execute(JAKARTA, &format!("UPDATE audit_entries SET {edit} WHERE number = {number}"));
        shop.erase();
        assert_eq!(shop.places(), [""; 0]);
        assert_eq!(verdict(&shop), format!("acme: entry {number} was edited"), "{edit}");
    }
}

#[test]
fn tampering_with_another_entry_is_still_found() {
    let shop = Shop::start();
    shop.app.execute(JAKARTA, "UPDATE audit_entries SET actor_name = 'Nobody' WHERE number = 2");
    shop.erase();
    assert_eq!(verdict(&shop), "acme: entry 2 was edited");
}
