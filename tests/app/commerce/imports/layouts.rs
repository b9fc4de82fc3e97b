//! The layouts that people bring. The samples have those programs' columns and ways of writing, and made-up people.

use super::*;

fn imported(file: &str) -> Vec<String> {
    let owner = App::start().merchant();
    owner.import(file).says("With errors 0");
    owner.import(file).says("0 customers added");
    customers(&owner.add_key(&[]))
}

#[test]
fn google_contacts() {
    let file = "First Name,Middle Name,Last Name,Phonetic First Name,Name Prefix,Nickname,File As,Organization Name,\
        Organization Title,Notes,Labels,E-mail 1 - Label,E-mail 1 - Value,E-mail 2 - Label,E-mail 2 - Value,\
        Phone 1 - Label,Phone 1 - Value,Phone 2 - Label,Phone 2 - Value\n\
        Ani,,Wijaya,,Ibu,,,PT Senja,Buyer,\"Likes tea\nand cake\",* myContacts,* Home,ani@example.com ::: a2@example.com,,,Mobile,+62 812-0000-0001 ::: 0812 0000 0009,,\n\
        ,,,,,,,PT Fajar,,,* myContacts ::: Vendors,,,Work,fajar@example.com,,,Work,(021) 555 0002\n";
    assert_eq!(
        imported(file),
        ["Ani Wijaya|ani@example.com|+62 812-0000-0001||", "PT Fajar|fajar@example.com|(021) 555 0002||"]
    );
}

#[test]
fn outlook() {
    let file = "Title,First Name,Middle Name,Last Name,Company,Business Street,Assistant's Phone,Business Fax,\
        Business Phone,Business Phone 2,Company Main Phone,Home Phone,Mobile Phone,E-mail Address,E-mail Type,\
        E-mail Display Name,E-mail 2 Address,Birthday\r\n\
        ,Budi,,Santoso,PT Senja,,021 555 0009,021 555 0008,021 555 0001 x12,,,,,budi@example.com,SMTP,Budi (budi@example.com),,0/0/00\r\n\
        ,Citra,,,,,,,,,,,0812 0000 0003,/o=Example/ou=First/cn=Recipients/cn=citra,EX,Citra,citra@example.com,0/0/00\r\n\
        ,,,,PT Fajar,,,,,,021 555 0002,,,,,,,0/0/00\r\n";
    let expected = [
        "Budi Santoso|budi@example.com|021 555 0001 x12||",
        "Citra|citra@example.com|0812 0000 0003||",
        "PT Fajar||021 555 0002||",
    ];
    assert_eq!(imported(file), expected);
}

#[test]
fn shopify() {
    let file = "Customer ID,First Name,Last Name,Email,Accepts Email Marketing,Default Address Company,\
        Default Address City,Default Address Zip,Default Address Phone,Phone,Total Spent,Note,Tax Exempt,Tags\n\
        '7000000000001,Dewi,,dewi@example.com,yes,,Bandung,'40111,,'+6281200000004,0.00,,no,\"vip, tea\"\n\
        '7000000000002,,,toko@example.com,no,Toko Senja,Medan,,'081200000005,,12.50,,no,\n";
    let expected = [
        "Dewi|dewi@example.com|+6281200000004||7000000000001",
        "Toko Senja|toko@example.com|081200000005||7000000000002",
    ];
    assert_eq!(imported(file), expected);
}

#[test]
fn an_ordinary_way_of_writing_a_phone_or_an_email_costs_no_row() {
    let phones = [
        ("021 555 0001 ext. 12", "021 555 0001 ext. 12"),
        ("021-5550001 pes 12", "021-5550001 pes 12"),
        ("0812 0000 0001 / 0813 0000 0002", "0812 0000 0001"),
        ("081200000001, 081300000002", "081200000001"),
        ("021/5550001", "021 5550001"),
        ("HP: 0812 0000 0001", "0812 0000 0001"),
        ("0812 0000 0001 (WA)", "0812 0000 0001"),
        ("tel:+6281200000001", "+6281200000001"),
    ];
    for (written, kept) in phones {
        assert_eq!(imported(&format!("name,phone\nAni,\"{written}\"")), [format!("Ani||{kept}||")]);
    }
    for written in
        ["mailto:a@example.com", "a@example.com; b@example.com", "Ani <a@example.com>", "a@example.com (work)"]
    {
        assert_eq!(imported(&format!("name,email\nAni,\"{written}\"")), ["Ani|a@example.com|||"]);
    }
}

#[test]
fn a_company_is_named_even_if_it_starts_with_total() {
    assert_eq!(imported("Name,Kota\nTotal Bangun Persada,Jakarta"), ["Total Bangun Persada||||"]);
    App::start().merchant().preview("Name,Kota\nAni,Medan\nTotal: 25 pelanggan,").says("With errors 1");
}
