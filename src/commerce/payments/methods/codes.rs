//! PayNow and QRIS codes for banking apps. Both are EMVCo merchant-presented QR codes: fields of a two-digit tag, a
//! two-digit length and a value, followed by a checksum.

use crate::types::error::Parsed;
use crate::types::values::{Money, text};

/// The checksum's tag (63) and length (04). The checksum covers these too.
const CHECKSUM_TAG: &str = "6304";
const MAX_NAME_LENGTH: usize = 25;

/// Validates a Singapore business number (UEN): 9 or 10 characters ending in a letter. PayNow allows a 3-character
/// suffix.
pub fn parse_uen(input: &str) -> Parsed<String> {
    let uen = input.trim().to_uppercase();
    // The shape has `9` for each digit, `A` for each letter and `?` for anything else.
    let shape: String = uen
        .chars()
        .map(|c| {
            if c.is_ascii_digit() {
                '9'
            } else if c.is_ascii_uppercase() {
                'A'
            } else {
                '?'
            }
        })
        .collect();
    let suffix = ["99999999A", "999999999A", "A99AA9999A"].iter().find_map(|known| shape.strip_prefix(known));
    let is_uen = suffix.is_some_and(|suffix| [0, 3].contains(&suffix.len()) && !suffix.contains('?'));
    if is_uen { Ok(uen) } else { Err(t!("Enter a UEN such as 201912345K.")) }
}

/// A PayNow code for exactly that amount of Singapore dollars, which the payer cannot edit.
pub fn paynow(uen: &str, business: &str, money: Money, reference: &str) -> String {
    let name: String =
        deunicode::deunicode(business).chars().filter(|c| (' '..='~').contains(c)).take(MAX_NAME_LENGTH).collect();
    // The scheme, the kind of payee id (2 is a UEN), the id, and whether the amount can be edited (0 is no).
    let account = encode_fields(&[("00", "SG.PAYNOW"), ("01", "2"), ("02", uen), ("03", "0")]);
    // Tags: 00 format version, 01 single use (12), 26 payee account, 52 merchant category (none), 53 currency (702 is
    // SGD), 54 amount, 58 country, 59 name, 60 city, 62 reference.
    let fields = [
        ("00", "01"),
        ("01", "12"),
        ("26", &account),
        ("52", "0000"),
        ("53", "702"),
        ("54", &money.decimal()),
        ("58", "SG"),
        ("59", Some(name.trim()).filter(|name| !name.is_empty()).unwrap_or("NA")),
        ("60", "Singapore"),
        ("62", &encode_fields(&[("01", reference)])),
    ];
    // This is the text that the checksum is computed over.
    let summed = encode_fields(&fields) + CHECKSUM_TAG;
    format!("{summed}{}", checksum(&summed))
}

/// Validates a QRIS code. It is stored unchanged, since the merchant's bank created it.
pub fn parse_qris(input: &str) -> Parsed<String> {
    let code = text::line(input, 512)?;
    let has_valid_checksum =
        code.split_at_checked(code.len().saturating_sub(4)).is_some_and(|(payload, given_checksum)| {
            payload.ends_with(CHECKSUM_TAG) && given_checksum.eq_ignore_ascii_case(&checksum(payload))
        });
    // Every code starts with `000201`, its format version. Tag 53 is the currency (360 is IDR), and tag 54 a fixed
    // amount.
    if !has_valid_checksum || !code.starts_with("000201") || field_value(&code, "53") != Some("360") {
        Err(t!("This is not a QRIS code, or a part of it is missing."))
    } else if field_value(&code, "54").is_some() {
        Err(t!("This QRIS code is for one fixed amount. Enter your static one, on which the buyer types the amount."))
    } else {
        Ok(code)
    }
}

/// The payee of a QRIS code (tag 59), with its checksum (tag 63) to tell apart two payees of the same name.
pub fn qris_payee(code: &str) -> String {
    format!("{} ({})", field_value(code, "59").unwrap_or_default(), field_value(code, "63").unwrap_or_default())
}

fn encode_fields(fields: &[(&str, &str)]) -> String {
    fields.iter().map(|(tag, value)| format!("{tag}{:02}{value}", value.len())).collect()
}

fn field_value<'a>(mut code: &'a str, wanted_tag: &str) -> Option<&'a str> {
    loop {
        let tag = code.get(..2)?;
        let length = code.get(2..4)?.parse().ok()?;
        let rest = code.get(4..)?;
        let end = rest.char_indices().nth(length).map_or(rest.len(), |(at, _)| at);
        if tag == wanted_tag {
            return Some(&rest[..end]);
        }
        code = &rest[end..];
    }
}

/// CRC-16/CCITT-FALSE.
fn checksum(text: &str) -> String {
    let shift_bit = |crc: u16, _| if crc & 0x8000 == 0 { crc << 1 } else { (crc << 1) ^ 0x1021 };
    format!("{:04X}", text.bytes().fold(0xffff, |crc, byte| (0..8).fold(crc ^ (u16::from(byte) << 8), shift_bit)))
}
