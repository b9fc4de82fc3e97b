use super::*;

#[test]
fn a_file_is_deleted_wherever_it_mentions_the_buyer() {
    let shop = Shop::start();
    let uploads = [
        "name,whatsapp number of theirs\nPak Z,0812-7351-9046".into(),
        format!("name,remarks\nOffice,\"Ask <{}>, or call\"", EMAIL.to_uppercase()).into(),
        "name,kode\nZ,id-Zulkarnain".into(),
        files::workbook(&[
            ("New", &[["name", "", "", ""], ["Budi", "", "", ""]]),
            ("Old", &[["Lubis", "Zulkarnain", "", ""]]),
        ]),
    ];
    uploads.iter().for_each(|file: &Vec<u8>| drop(shop.owner.preview(file)));
    assert_eq!(shop.owner.get(&shop.erase_path()).links("dd a").len(), uploads.len());
    shop.erase();
    assert!(shop.app.rows(JAKARTA, "import_parts").is_empty());
}

#[test]
fn a_file_that_only_resembles_the_buyer_is_kept() {
    let owner = App::start().merchant();
    let customer =
        owner.act("/dashboard/customers", &[("name", "Agus"), ("email", "ana@example.com"), ("external_id", "3")]);
    let import = owner.preview("name,email,address,number\nRiana,riana@example.com,Jl. Agus Salim,3");
    erase(&owner, &format!("{}/erase", customer.path));
    owner.get(&import.path).says("Riana");
}

#[test]
fn a_copy_has_no_row_of_someone_who_shares_or_took_over_the_email() {
    let shop = Shop::start();
    let owner = &shop.owner;
    let customer = owner.act("/dashboard/customers", &[("email", "wati@example.com")]).path;
    owner.act(&customer, &[("name", "Wati Dua"), ("email", "wati2@example.com")]);
    let (payment, _) = shop.sell(Value::Null, "office@example.com");
    owner.preview("name,email\nWati Satu,wati@example.com\nWati,wati2@example.com\nPak Eko,office@example.com");
    for path in [format!("{customer}/data.json"), guest_path(&payment, "data.json")] {
        let file: Value = serde_json::from_str(&owner.get(&path).body).unwrap();
        assert_eq!(file["importedRows"], json!([]), "{path}");
    }
}
