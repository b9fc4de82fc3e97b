//! Customer lists that are easy to misread.

use super::*;

#[test]
fn each_is_read_as_it_was_meant() {
    let cases: [(&str, &[&str]); 6] = [
        ("Nama,NPWP\nAni,01\nAni,02\nAni,01\nAni,", &["Ani|||01|", "Ani|||02|", "Ani||||"]),
        ("Full Name,Last Name\nMei Tan,Tan\nLi,Na", &["Mei Tan||||", "Li Na||||"]),
        ("First Name,Middle Name,Last Name\nI,Made,Putra", &["I Made Putra||||"]),
        ("name, email\n\"Budi\", \"budi@example.com\"", &["Budi|budi@example.com|||"]),
        ("Toko Senja,halo@senja.example\n\nNama,Email,No. Telp/HP\nCitra,,0812000003", &["Citra||0812000003||"]),
        ("name,email\nNULL,dewi@example.com", &["|dewi@example.com|||"]),
    ];
    for (file, expected) in cases {
        let owner = App::start().merchant();
        owner.import(file).says("With errors 0");
        owner.import(file).says("0 customers added");
        assert_eq!(customers(&owner.add_key(&[])), expected, "{file}");
    }
}

#[test]
fn a_heading_that_may_be_a_title_or_a_name_that_would_be_left_out_is_asked_about() {
    let owner = App::start().merchant();
    for file in [
        "Pelanggan\n\nSiswa,Sambungan\nAni,08120000001",
        "Ani,08120000001\nBudi,08120000002\nPelanggan,08120000003\nDewi,08120000004",
        "Nama Siswa,Email,No HP\nAni,ani@example.com,08120000001",
    ] {
        owner.preview(file).says("What is in each column");
    }
}

#[test]
fn a_row_that_is_no_customer_or_would_be_lost_is_named() {
    let owner = App::start().merchant();
    for (row, why) in [
        ("Grand Total,,", "a total"),
        ("(1),,", "a dividing line"),
        ("???,mei@example.com,", "are lost in this encoding"),
        ("Budi,office@example.com,", "an earlier row has it"),
        ("Budi,,81.200.000.001", "81200000001 seems to have lost"),
        ("Budi,,215551234", "215551234 seems to have lost"),
        ("Budi,,2021-05-03", "for a date"),
    ] {
        owner
            .preview(format!("name,email,phone\nAni,office@example.com,91234567\n{row}"))
            .says("New 1")
            .says("With errors 1")
            .says(why);
    }
}

#[test]
fn the_forms_of_one_npwp_are_one_customer_and_one_that_lost_its_zeros_is_asked_about() {
    let owner = App::start().merchant();
    owner.import("Nama,NPWP\nPT Senja,01.234.567.8-901.000\nPT Senja,0012345678901000\nPT Senja,012345678901000");
    assert_eq!(customers(&owner.add_key(&[])), ["PT Senja|||01.234.567.8-901.000|"]);

    let preview =
        owner.preview("Nama,NPWP\nPT Fajar,23456789012000").says("With errors 1").says("lost its leading zeros");
    let preview = preview.says("NPWPs with no leading 0");
    owner.confirm_import(&owner.act(&preview.path, &[("zeros", "restore")]));
    assert_eq!(customers(&owner.add_key(&[]))[1], "PT Fajar|||0023456789012000|");
}
