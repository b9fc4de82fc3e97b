//! From the preview to the customers.

use super::*;

#[test]
fn nothing_is_added_before_the_preview_is_confirmed_and_a_second_import_adds_nothing() {
    let owner = App::start().merchant();
    let key = owner.add_key(&[]);
    owner.add_customer("Ani");
    let file = "name,email,kode\nAni,ANI@example.com,\nBudi,budi@example.com,B1\nBudi,budi@example.com,B1\nCitra,citra at home,\nDewi,,B1\nEko,,\nTotal,,\n*****";
    let preview = owner.preview(file).says("New 2").says("Already customers 2").says("With errors 4");
    owner.app.run_jobs();
    assert_eq!(customers(&key).len(), 1);
    owner.confirm_import(&preview).says("2 customers added");
    assert_eq!(customers(&key)[1..], ["Budi|budi@example.com|||B1", "Eko||||"]);
    assert_eq!(owner.app.events("customer.created").len(), 3);
    owner.get("/dashboard/audit-log").says("Olivia confirmed the import of 2 customers");
    owner.import(file).says("0 customers added");
    owner.set_mode("live");
    owner.preview(file).says("New 3");
}

#[test]
fn faulty_rows_come_back_with_their_reasons_and_can_be_mended_and_imported() {
    let owner = App::start().merchant();
    let preview = owner.preview("Nama;Email;Telepon\nAni;ani@example.com;\n=Budi;budi(at)example.com;081200000002");
    let faults = owner.get(&format!("{}/faults.csv", preview.path)).body;
    assert!(
        faults.lines().count() == 2 && faults.contains("3,\"Email address: Enter") && faults.contains("'=Budi"),
        "{faults}"
    );
    owner.import(faults.replace("(at)", "@"));
    assert_eq!(customers(&owner.add_key(&[])), ["=Budi|budi@example.com|081200000002||"]);
}

#[test]
fn columns_can_be_changed_and_a_change_is_shown_before_it_is_imported() {
    let owner = App::start().merchant();
    let preview = owner.preview("name,city,member no\nAni,Bandung,17");
    let changed = owner
        .submit(&preview, &format!("{}/confirm", preview.path), &[("column2", "note"), ("column3", "external_id")])
        .says("Nothing is imported yet");
    owner.confirm_import(&changed);
    let customer = &owner.add_key(&[]).get("/customers").data()[0];
    assert_eq!((&customer["externalId"], &customer["metadata"]), (&json!("17"), &json!({ "city": "Bandung" })));
}

#[test]
fn two_confirmations_at_once_import_once() {
    let Team { app, owner, member, .. } = Team::start();
    let confirm = format!("{}/confirm", owner.preview(list_of(50)).path);
    let mut statuses = at_once(2, |who| [&owner, &member][who].post(&confirm, &[]).status);
    statuses.sort();
    app.run_jobs();
    assert_eq!((statuses, app.rows(JAKARTA, "customers").len()), (vec![303, 409], 50));
}

#[test]
fn only_an_upload_may_be_large_and_only_up_to_its_own_limit() {
    let owner = App::start().merchant();
    let padded = |size: usize| format!("name\nAni{}", " ".repeat(size));
    owner.preview(padded(9 << 20)).says("New 1");
    owner.app.unchanged(|| {
        owner.upload(IMPORT, "file", padded(10 << 20)).says("at most 10 MB");
        owner.upload(BRAND, "logo", padded(2 << 20)).says("at most 2 MB");
        owner.upload("/dashboard/customers", "file", padded(300 << 10)).is(413);
        owner.post(IMPORT, &[("note", &padded(300 << 10))]).is(413);
    });
}
