//! Amounts in forms, questions and the audit log follow the reader's language.

use crate::support::*;

#[test]
fn a_draft_is_reopened_and_audited_in_the_readers_spelling() {
    let owner = App::start().owner_of("Olivia", "Acme");
    let customer = owner.add_customer("Ayu");
    owner.choose_language("id");
    let draft = |price| {
        [
            ("customer_id", customer.as_str()),
            ("currency", "SGD"),
            ("lines.0.description", "Kopi"),
            ("lines.0.quantity", "1,5"),
            ("lines.0.unit_amount", price),
            ("tax", "7,5%"),
        ]
    };
    owner.refused(422, "/dashboard/invoices", &draft("1.250")).says("1250 atau 1,25");
    let path = owner.act("/dashboard/invoices", &draft("1.250,50")).path;
    let form = owner.get(&format!("{path}/edit")).form(&path);
    assert_eq!(
        ["lines.0.quantity", "lines.0.unit_amount", "tax"].map(|name| form.get(name)),
        ["1,5", "S$1.250,50", "7,5%"]
    );
    owner.follow(owner.send(&form)).says("S$2.016,43");

    owner.get("/dashboard/audit-log").says("1,5 × Kopi seharga S$1.250,50").says("S$2.016,43").omits("2,016.43");
    owner.choose_language("en");
    owner.get("/dashboard/audit-log").says("1.5 × Kopi at S$1,250.50").says("S$2,016.43");
}
