//! Which field a column's heading stands for.

use std::str::FromStr;

use crate::infra::files::Row;
use crate::types::values::text_enum;

text_enum! {
    pub enum Field {
        Skip = "skip" as "Leave out",
        Name = "name" as "Name",
        FirstName = "first_name" as "First name",
        MiddleName = "middle_name" as "Middle name",
        LastName = "last_name" as "Last name",
        Company = "company" as "Company, if no person is named",
        Email = "email" as "Email address",
        Phone = "phone" as "Phone",
        TaxId = "tax_id" as "Tax ID",
        ExternalId = "external_id" as "External ID",
        Note = "note" as "Metadata, under this heading",
        Metadata = "metadata" as "Metadata, as JSON",
        OwnId = "own_id" as "ID from a Plugipay export",
    }
}

/// Known headings for each field, in lower case, with only their letters and digits.
const HEADINGS: &[(Field, &str)] = &[
    (
        Field::Name,
        "name fullname customer customers customername client clientname contactname displayname nama namalengkap pelanggan namapelanggan namacustomer namaklien namakontak konsumen namakonsumen pembeli namapembeli",
    ),
    (Field::FirstName, "firstname givenname forename namadepan"),
    (Field::MiddleName, "middlename additionalname namatengah"),
    (Field::LastName, "lastname surname familyname namabelakang"),
    (
        Field::Email,
        "email emails mail emailaddress customeremail contactemail primaryemail surel alamatemail alamatsurel emailpelanggan posel",
    ),
    (
        Field::Phone,
        "phone phonenumber phoneno telephone telephonenumber tel telno mobile mobilephone mobilenumber mobileno cell cellphone contactnumber contactno customerphone whatsapp wa hp handphone ponsel telepon telpon telp tlp nohp nomorhp nomerhp nohandphone nomorhandphone noponsel nomorponsel notelp notlp notelepon notelpon nomortelepon nomortelpon nomortelp nowa nomorwa nowhatsapp nomorwhatsapp nohpwa nomorhpwa notelphp noteleponhp nokontak nomorkontak",
    ),
    (
        Field::TaxId,
        "taxid taxnumber taxno tin vat vatid vatnumber gst gstno gstnumber uen npwp nonpwp nomornpwp nomorpajak idpajak",
    ),
    (
        Field::ExternalId,
        "id externalid customerid clientid customercode customernumber customerno reference ref ideksternal idpelanggan kode kodepelanggan nopelanggan nomorpelanggan",
    ),
    (Field::Metadata, "metadata"),
    (
        Field::Company,
        "company companyname business businessname organisation organization organisationname organizationname perusahaan namaperusahaan namatoko",
    ),
];

/// Words that only say which of a person's emails, phones or companies a column has, as in "Home Phone 2".
const QUALIFIERS: &str = "address alternate billing business car company default home kantor lain main office other personal primary rumah secondary shipping utama value work";

/// The first two headings of a file of faulty rows.
pub(super) const NUMBER_HEADING: &str = "row";
pub(super) const REASON_HEADING: &str = "reason";

impl Field {
    /// Whether the field can come from several columns, of which the first that is filled is used.
    pub(super) fn allows_several_columns(self) -> bool {
        ![Self::ExternalId, Self::Metadata, Self::OwnId].contains(&self)
    }

    pub(super) fn of_heading(heading: &str) -> Option<Self> {
        if let (_, Some(field)) = split_tag(heading) {
            return Some(field);
        }
        // A remark in brackets, as in "Phone (optional)", is ignored.
        let bare: String = heading.split('(').next().unwrap_or_default().chars().take(60).collect();
        let bare = bare.to_lowercase();
        let words = Vec::from_iter(bare.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()));
        let exact: String = bare.chars().filter(|c| c.is_alphanumeric()).collect();
        let is_qualifier = |word: &str| QUALIFIERS.split(' ').any(|qualifier| qualifier == word);
        // "Company" qualifies a phone, but is itself the field when it comes last.
        let last = words.last().filter(|last| **last == "company");
        let unqualified: String = words.iter().filter(|word| !is_qualifier(word)).chain(last).copied().collect();
        Self::listed(&exact).or_else(|| {
            Self::listed(&unqualified).filter(|field| [Self::Email, Self::Phone, Self::Company].contains(field))
        })
    }

    fn listed(key: &str) -> Option<Self> {
        HEADINGS.iter().find(|(_, names)| names.split(' ').any(|name| name == key)).map(|(field, _)| *field)
    }
}

pub fn is_heading(cell: &str) -> bool {
    Field::of_heading(cell).is_some()
}

/// Adds a choice to a heading, as in `Siswa [name]`, so that a file of faulty rows is read as its source was.
pub(super) fn tagged(heading: &str, choice: impl ToString) -> String {
    format!("{heading} [{}]", choice.to_string())
}

/// The heading without its tag, and the choice that [`tagged`] added.
pub(super) fn split_tag<T: FromStr>(heading: &str) -> (&str, Option<T>) {
    let parts = heading.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
    parts.and_then(|(bare, tag)| Some((bare.trim_end(), Some(tag.parse().ok()?)))).unwrap_or((heading, None))
}

/// Whether this is the header of a file of faulty rows.
pub(super) fn is_of_faulty_rows(header: Row) -> bool {
    header.get(0) == NUMBER_HEADING && header.get(1).split(' ').next().unwrap_or_default() == REASON_HEADING
}

/// How many of the file's first columns were added to the rows as they were.
pub(super) fn added_columns(header: Row) -> usize {
    if is_of_faulty_rows(header) { 2 } else { 0 }
}
