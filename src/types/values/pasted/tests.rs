use proptest::{prelude::*, sample::select, test_runner::RngSeed};

use super::PastedList;
use crate::types::error::Result;

/// The addresses and the ignored text, or the error message.
fn read(pasted: &str) -> Result<(Vec<String>, Vec<String>), String> {
    pasted
        .parse::<PastedList>()
        .map_err(|why| why.to_string())
        .map(|list| (list.emails.iter().map(ToString::to_string).collect(), list.ignored))
}

#[test]
fn lists_are_read_as_people_paste_them() {
    let cases: &[(&str, &[&str])] = &[
        ("\u{feff}A@x.id, b@x.id;a@x.id", &[]),
        (
            "Name\tEmail\r\nDewi Test, S.Kom\ta@x.id\r\nWei\tb@x.id\t0812",
            &["Name", "Email", "Dewi Test", "S.Kom", "Wei", "0812"],
        ),
        ("1. a@x.id\n2) b@x.id", &[]),
        ("• a@x.id\n- b@x.id\n* a@x.id\n•b@x.id", &[]),
        ("Please invite a@x.id and b@x.id.", &["Please invite", "and"]),
        ("tolong undang a@x.id dan b@x.id!", &["tolong undang", "dan"]),
        ("Dewi (a@x.id), Wei [b@x.id]", &["Dewi", "Wei"]),
        ("'a@x.id'; 'b@x.id'", &[]),
        ("\"Tan, Wei\" <a@x.id>; 'b@x.id' <b@x.id>", &["Tan", "Wei"]),
        ("To: a@x.id<mailto:a@x.id>; wei.tan <mailto:b@x.id?subject=Hi>", &["To", "wei.tan"]),
        ("ａ＠ｘ．ｉｄ，b@x。id、", &[]),
        ("\u{202a}a@\u{200b}x.id\u{202c}\u{a0}b@x\u{ad}.id\u{200e}", &[]),
        ("Dewi,a@x.id,hr\nWei,b@x.id,id", &["Dewi", "hr", "Wei", "id"]),
        ("name,email\nbudi,a@x.id\nwei,b@x.id", &["name", "email", "budi", "wei"]),
        ("Moh.Rizki\ta@x.id\tShop.com\ndewi.test\tb@x.id", &["Moh.Rizki", "Shop.com", "dewi.test"]),
        ("“a@x.id” | **b@x.id**", &[]),
        ("a,a@x.id\nEmail:b@x.id www.example.com", &["a", "Email", "www.example.com"]),
    ];
    for (pasted, ignored) in cases {
        let (emails, actual_ignored) = read(pasted).unwrap_or_else(|question| panic!("{pasted}: {question}"));
        assert_eq!(
            (emails, actual_ignored),
            (vec!["a@x.id".into(), "b@x.id".into()], ignored.iter().map(|run| run.to_string()).collect())
        );
    }
    assert_eq!(read("o’neil+shop@x.id, <-dewi@x.id>").unwrap().0, ["o'neil+shop@x.id", "-dewi@x.id"]);
}

#[test]
fn what_may_be_a_mistyped_address_is_named() {
    let cases = [
        ("dewi at x.id", "dewi at x.id"),
        ("dewi at x dot id", "dewi at x dot id"),
        ("dewi[at]x[dot]id", "dewi[at]x[dot]id"),
        ("b@x", "b@x"),
        ("budi2gmail,com", "budi2gmail"),
        ("budi.gmail.c0m", "budi.gmail.c0m"),
        ("Budi\tbudi.com", "budi.com"),
        ("Al <c@x.id>, budi.x.id, Ed <e@x.id>", "budi.x.id"),
        ("BUDI#X.COM", "BUDI#X.COM"),
        ("dewi @x.id", "@x.id"),
        ("dewi@x.co .id", "dewi@x.co .id"),
        ("dewi@x,id", "dewi@x"),
        ("c@x.id/d@x.id", "c@x.id/d@x.id"),
        ("c@x.com2.", "c@x.com2."),
        ("c@x.com.Thanks", "c@x.com.Thanks"),
        ("c@x.com陈", "c@x.com陈"),
        ("zoë@x.id", "zoë@x.id"),
    ];
    for (pasted, named) in cases {
        assert_eq!(read(&format!("a@x.id\n{pasted}")), Err(format!("“{named}” is not an email address.")));
    }
}

#[test]
fn what_can_be_read_two_ways_is_asked_about() {
    let doubtful = "-dewi@x.id|*dewi@x.id|'dewi@x.id|1.dewi@x.id|Dewi/dewi@x.id|to=dewi@x.id|dewi,test@x.id|\
                    1. dewi test@x.id|- dewi test@x.id|Dewi Test@x.id|dewi;test@x.id|Dewi: dewi. test@x.id|b@x.co. id|\
                    b@x.co id|b@mail.example,com|b@x.com,sg|dewi.\ntest@x.id|\
                    dewi test@x.id|dewi. test@x.id|dewi@x.co,id|a@x.id <mailto:b@x.id>|\"b@x.id\" <a@x.id>";
    for pasted in doubtful.split('|') {
        assert!(read(pasted).is_err_and(|question| question.contains('?')), "{pasted}");
    }
    assert_eq!(
        read("-dewi@x.id").unwrap_err(),
        "Do you mean dewi@x.id or -dewi@x.id? For the second, type <-dewi@x.id>."
    );
}

/// Ways to write a list entry. `%` stands for the address.
const ENTRY_TEMPLATES: &[&str] = &[
    "%",
    "Dewi Test\t%",
    "12. %",
    "• %",
    "Dewi (%)",
    "'%'",
    "\"Tan, Wei\" <%>",
    "% <mailto:%>",
    "Ask % today.",
    "and %.",
    "\u{200b}%\u{feff}",
    "（%）",
    "Dr. Wei, M.Sc\t%\t+62 812",
];
const SEPARATORS: &[&str] = &["\n", "\r\n", ", ", "; ", "\t", "，"];
const ADDRESS: &str = "[a-z][a-z0-9]{2,6}([._+'-][a-z0-9]{1,5})?@[a-z]{2,6}\\.(com|id|co\\.id|sg)";

/// Generates addresses, and a pasted text that contains them.
fn pasted_lists() -> impl Strategy<Value = (Vec<String>, String)> {
    prop::collection::vec((ADDRESS, select(ENTRY_TEMPLATES), select(SEPARATORS)), 1..8).prop_map(|entries| {
        let pasted =
            entries.iter().map(|(address, template, separator)| template.replace('%', address) + separator).collect();
        (entries.into_iter().map(|(address, ..)| address).collect(), pasted)
    })
}

fn letters(text: &str) -> String {
    text.chars().filter(char::is_ascii_alphabetic).collect::<String>().to_lowercase()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_valid_list_gives_exactly_its_addresses((addresses, pasted) in pasted_lists()) {
        prop_assert_eq!(read(&pasted).map(|(emails, _)| emails), Ok(addresses));
    }

    /// After any single typo, either the list is refused, or each address is as typed and each other word is reported.
    #[test]
    fn no_typo_silently_alters_a_list(
        (_, pasted) in pasted_lists(), at: prop::sample::Index, replaces: bool, typo in "[ ,;.@<>()'\"\n/:*#a2-]?",
    ) {
        let mut characters: Vec<char> = pasted.chars().collect();
        let at = at.index(characters.len());
        characters.splice(at..at + usize::from(replaces), typo.chars());
        let typed: String = characters.into_iter().collect();
        let Ok((emails, ignored)) = read(&typed) else { return Ok(()) };

        let plain = super::words::normalize(&typed).to_lowercase();
        let mut by_length = emails.clone();
        by_length.sort_by_key(|email| std::cmp::Reverse(email.len()));
        prop_assert!(emails.iter().all(|email| plain.contains(email)), "{typed:?} gave {emails:?}");
        let rest = by_length.iter().fold(plain, |rest, email| rest.replace(email, " ")).replace("mailto:", " ");
        let reported = letters(&ignored.concat());
        prop_assert!(!rest.contains('@'), "{typed:?} gave {emails:?}");
        for word in rest.split(|character: char| !character.is_ascii_alphabetic()) {
            prop_assert!(reported.contains(word), "{typed:?} lost {word:?}");
        }
    }
}
