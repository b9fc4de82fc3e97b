//! Who may send a large body, and what an endless row costs. `tests/e2e/test_bodies.py` stalls many at once.

use super::*;
use crate::support::files::{BRAND, IMPORT};

#[test]
fn a_large_upload_is_refused_unless_its_caller_may_send_one() {
    let Team { app, owner, member, reader, .. } = Team::start();
    let file = format!("name\nAni{}", " ".repeat(1 << 20));
    let restricted = owner.add_key(&[("access", "restricted"), ("customers", "write")]);
    let nonsense = Key { secret: "nonsense".into(), ..owner.add_key(&[]) };
    app.unchanged(|| {
        for (person, page) in [(&app.visitor(), IMPORT), (&reader, IMPORT), (&member, BRAND)] {
            person.upload(page, "file", &file).is(413).says("whose role allows it");
        }
        nonsense.upload(file.as_bytes()).fails(401, "invalid_key");
        restricted.upload(file.as_bytes()).fails(403, "insufficient_scope");
    });
    member.preview(&file).says("New 1");
}

#[test]
fn a_row_of_endless_cells_is_refused_whatever_its_separator_and_quoting() {
    let owner = App::start().merchant();
    for (heading, cell) in
        [("Name,Email", ","), ("Name;Email", ";"), ("Name\tEmail", "\"\"\t"), ("Name,Email", "\"\n\",")]
    {
        let file = format!("{heading}\n\n{}\n", cell.repeat(150_000));
        let page = owner.app.unchanged(|| owner.upload(IMPORT, "file", file)).is(422);
        assert!(page.texts(".problem").concat().starts_with("Row 3 "), "{}", page.text());
    }
    owner.preview(format!("Name,Email\nAni,ani@example.com{}\n", ",".repeat(16_000))).says("New 1");
}
