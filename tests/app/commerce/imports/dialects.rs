//! One list, as different programs and people save it.

use super::*;
use crate::support::files::workbook;

const LIST: [[&str; 4]; 4] = [
    ["Name", "Email", "Phone", "Tax ID"],
    ["Renée O’Neil", "renee@example.com", "+62 812-0000-0001", "01.234.567.8-901.000"],
    ["Müller, Søren; \"Co\"", "", "081200000002", ""],
    ["Budi", "budi@example.com", "", "007"],
];

fn expected() -> Vec<String> {
    LIST[1..].iter().map(|row| row.join("|") + "|").collect()
}

fn text(separator: &str, line_end: &str) -> String {
    let cell = |cell: &str| {
        if cell.contains([',', ';', '"']) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell.into() }
    };
    LIST.iter().map(|row| row.map(cell).join(separator) + line_end).collect()
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn encoded(text: &str, encoding: &'static encoding_rs::Encoding) -> Vec<u8> {
    encoding.encode(text).0.into()
}

#[test]
fn the_same_list_gives_the_same_customers_however_it_was_saved() {
    let plain = text(",", "\r\n");
    let tabbed = text("\t", "\r\n");
    let semicolons = text(";", "\r\n");
    let files = [
        ("UTF-8", plain.clone().into_bytes()),
        ("with a mark", format!("\u{feff}{plain}").into()),
        ("old Mac lines", text(",", "\r").into()),
        ("Unicode text", utf16(&format!("\u{feff}{tabbed}"), u16::to_le_bytes)),
        ("big-endian", utf16(&format!("\u{feff}{tabbed}"), u16::to_be_bytes)),
        ("Windows-1252", encoded(&semicolons, encoding_rs::WINDOWS_1252)),
        ("a sep line", format!("sep=;\r\n{semicolons}").into()),
        (
            "a title and gaps",
            format!("Customers;;;\r\nAs of May, by hand;;;\r\n;;;\r\n{}", text(";", "\r\n;;;\r\n\r\n")).into(),
        ),
        ("Indonesian", plain.replace("Name,Email,Phone,Tax ID", " NAMA PELANGGAN ,Surel,No. HP,NPWP").into()),
        ("XLSX", workbook(&[("List", &LIST), ("Empty", &[])])),
    ];
    for (index, (how, file)) in files.iter().enumerate() {
        let owner = App::start().owner_of("Olivia", &format!("Shop {index}"));
        owner.import(file).says("3 customers added");
        assert_eq!(customers(&owner.add_key(&[])), expected(), "{how}");
    }
}

#[test]
fn our_own_export_goes_into_another_workspace_unchanged() {
    let owner = App::start().merchant();
    let key = owner.add_key(&[]);
    for customer in [
        json!({ "name": "=SUM(A1)", "phone": "+6281200000001", "taxId": "007", "externalId": "1E+5", "metadata": { "tier": "a, \"b\"" } }),
        json!({ "name": "'t Hooft", "phone": "81200000001", "externalId": "-" }),
        json!({ "name": "Total" }),
        json!({ "name": "#N/A ??", "externalId": "#REF!" }),
        json!({ "name": "Twin", "email": "twin@example.com" }),
        json!({ "name": "Twin", "email": "twin@example.com" }),
        json!({ "email": "only@example.com", "taxId": "0123456789012345" }),
    ] {
        key.call("POST /customers", customer).is(201);
    }
    let export = owner.get("/dashboard/reports/exports/customers.csv").bytes;
    owner.create_workspace("Beta");
    let other = owner.add_key(&[]);
    owner.import(&export).says("7 customers added");
    assert_eq!(customers(&other), customers(&key));
    assert_eq!(other.get("/customers").data()[6]["metadata"], json!({ "tier": "a, \"b\"" }));
    owner.import(&export).says("0 customers added");
}

#[test]
fn what_is_ambiguous_is_asked_about_and_cannot_be_confirmed_until_it_is_answered() {
    let second: &[_] = &[LIST[0], ["Dewi", "", "", ""]];
    let cases: [(Vec<u8>, &str, &[_], &str); 4] = [
        (workbook(&[("Old", &LIST), ("New", second)]), "Which sheet", &[("sheet", "New")], "Dewi||||"),
        ("Dewi,dewi@example.com".into(), "What is in each column", &[], "Dewi|dewi@example.com|||"),
        ("name,kode,ref\nDewi,A,B".into(), "Which column has the external id", &[("column2", "skip")], "Dewi||||B"),
        (
            "Santoso, Dewi;dewi@example.com".into(),
            "What separates",
            &[("separator", "semicolon")],
            "Santoso, Dewi|dewi@example.com|||",
        ),
    ];
    for (file, question, answer, customer) in cases {
        let owner = App::start().merchant();
        let asked = owner.preview(file).says(question);
        let confirm = format!("{}/confirm", asked.path);
        assert!(!asked.offers(&confirm));
        owner.refused(409, &confirm, &[]).says("Nothing is imported yet");
        let mut answered = owner.submit(&asked, &asked.path, answer).omits(question);
        if !answered.offers(&confirm) {
            answered = owner.submit(&answered.says("What is in each column"), &asked.path, &[]);
        }
        owner.confirm_import(&answered);
        assert_eq!(customers(&owner.add_key(&[])), [customer]);
    }
}

#[test]
fn a_number_that_a_spreadsheet_has_ruined_is_named_and_a_lost_zero_is_put_back_only_if_asked() {
    let owner = App::start().merchant();
    let rows = [
        LIST[0],
        ["Ani", "", "6.28121E+12", ""],
        ["Budi", "", "#81200000002", ""],
        ["Citra", "", "", "#1234567890123450"],
        ["Dewi", "", "#6281200000004", ""],
    ];
    let preview = owner
        .preview(workbook(&[("List", &rows)]))
        .says("With errors 3")
        .says("Row 2 Phone: a spreadsheet has turned it into 6.28121E+12")
        .says("Row 3 Phone: 81200000002 seems to have lost its leading 0")
        .says("Row 4 Tax ID: a spreadsheet");
    owner.confirm_import(&owner.act(&preview.path, &[("zeros", "restore")]));
    assert_eq!(customers(&owner.add_key(&[])), ["Budi||081200000002||", "Dewi||6281200000004||"]);
}

#[test]
fn a_file_that_is_no_list_is_refused_for_what_it_is() {
    let owner = App::start().merchant();
    let whole = workbook(&[("List", &LIST)]);
    let files: [(Vec<u8>, &str); 10] = [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".into(), "old Excel file"),
        ("%PDF-1.7\n".into(), "is a PDF"),
        (Vec::new(), "is empty"),
        ("\u{feff}\r\n;;\r\n".into(), "is empty"),
        ("name,email\n".into(), "no rows under them"),
        (logo(), "is an image"),
        ("<html><table>".into(), "a web page"),
        (whole[..whole.len() / 2].into(), "damaged"),
        (zip(&[("word/document.xml".into(), String::new())]), "another kind"),
        ("name,email\n\"Ani,a@example.com\nBudi,b@example.com\n".into(), "Row 2 opens a quotation mark"),
    ];
    for (file, why) in files {
        owner.app.unchanged(|| owner.upload(IMPORT, "file", file)).is(422).flags("file", why);
    }
    owner
        .app
        .unchanged(|| owner.upload(IMPORT, "file", "name\n".to_owned() + &"a\n".repeat(100_001)))
        .flags("file", "more than 100,000 rows");
}

#[test]
fn a_file_that_is_not_unicode_is_read_as_western_until_another_encoding_is_chosen() {
    let owner = App::start().merchant();
    let preview = owner.preview(encoded("name\nИван Петров", encoding_rs::WINDOWS_1251));
    let preview = preview.says("not UTF-8, so it was read as Western (Windows)").says("Èâàí, Ïåòðîâ");
    let corrected = owner.submit(&preview, &format!("{}/confirm", preview.path), &[("encoding", "windows-1251")]);
    let corrected = corrected.says("Nothing is imported yet").says("Иван, Петров");
    owner.confirm_import(&corrected);
    assert_eq!(customers(&owner.add_key(&[])), ["Иван Петров||||"]);
}

#[test]
fn wide_text_that_cannot_be_decoded_is_refused_with_its_cause() {
    let owner = App::start().merchant();
    let utf32 = format!("\u{feff}{}", text(",", "\n")).chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    for file in [utf16(&text("\t", "\n"), u16::to_be_bytes), utf32] {
        owner
            .upload("/dashboard/customers/import", "file", file)
            .is(422)
            .says("it is UTF-32, or UTF-16 with no byte order mark");
    }
}
