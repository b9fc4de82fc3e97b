//! Renders every page, notice, error and email in a pseudo-language with no plain letters, to find untranslated text.

use std::collections::BTreeSet;
use std::fs;

use scraper::{Html, Node};

use super::{Who, routes, with_fixture, with_hidden_fields, workspace_posts};
use crate::support::*;

const PSEUDO: &str = "en-XA";
/// Text that is not translated: product names, and the names in the fixture and the route table.
const DATA: &str = "Plugipay Midtrans Xendit SCIM English Bahasa Indonesia GoPay ShopeePay gopay en XA \
                    Acme acme Beans Contoh Jl Jakarta Gold Shop abc buyer plugipay upload name email nowhere";
const BANKS: &str = include_str!("../../../src/commerce/billing/banks.csv");
/// The start of an error that lists a field's raw values. Only a forged form gets it.
const CHOOSE_ONE_OF: &str = "Ƈħǿǿşḗ ǿƞḗ ǿƒ:";
/// These hold ids, codes and recorded values.
const VERBATIM: [&str; 5] = ["code", "del", "ins", "textarea", "style"];
const SPOKEN: [&str; 12] = [
    "data-label",
    "data-placeholder",
    "data-unchosen",
    "aria-label",
    "placeholder",
    "title",
    "alt",
    "data-copied",
    "data-prompt",
    "data-drops-edits",
    "data-known",
    "data-none",
];

#[derive(Default)]
struct Leaks(BTreeSet<String>);

impl Leaks {
    fn look_at(&mut self, place: &str, text: &str) {
        if BANKS.lines().any(|bank| bank.rsplit(',').next() == Some(text.trim())) {
            return;
        }
        // Addresses, ids, timezones, references, actions and currencies.
        let is_code = |word: &str| {
            word.contains(|mark: char| "@/_".contains(mark) || mark.is_ascii_digit())
                || word.trim_end_matches(['.', ',', ')']).contains('.')
                || word.parse::<chrono_tz::Tz>().is_ok()
                || !word.contains(|letter: char| letter.is_lowercase())
        };
        let mut pieces = text.split(CHOOSE_ONE_OF);
        let pieces = pieces.next().into_iter().chain(pieces.map(|piece| piece.split_once('.').unwrap().1));
        let words = pieces.flat_map(str::split_whitespace).filter(|word| !is_code(word));
        let words = words.flat_map(|word| word.split(|letter: char| !letter.is_ascii_alphabetic()));
        for word in words.filter(|word| word.len() > 1 && !DATA.split_whitespace().any(|known| known == *word)) {
            if !self.0.iter().any(|leak| leak.starts_with(&format!("{word} "))) {
                self.0.insert(format!("{word} in {place}: {:.80}", text.trim()));
            }
        }
    }

    fn read(&mut self, place: &str, html: &str) {
        let document = Html::parse_document(html);
        let is_fragment = place.ends_with("/choices");
        assert_eq!(document.root_element().attr("lang"), (!is_fragment).then_some(PSEUDO), "{place}");
        for node in document.tree.nodes() {
            let is_verbatim =
                || node.ancestors().filter_map(|up| up.value().as_element()).any(|up| VERBATIM.contains(&up.name()));
            match node.value() {
                Node::Text(text) if !is_verbatim() => self.look_at(place, text),
                Node::Element(tag) => {
                    SPOKEN.iter().filter_map(|name| tag.attr(name)).for_each(|text| self.look_at(place, text))
                }
                _ => {}
            }
        }
    }

    fn follow(&mut self, place: &str, browser: &Browser, page: Page) {
        let is_ours =
            page.header("location").starts_with('/') && !page.header("location").starts_with("/signin/huudis");
        let page = if is_ours { browser.follow(page) } else { page };
        if page.header("content-type").contains("html") && !page.body.is_empty() {
            self.read(place, &page.body);
        }
    }

    #[track_caller]
    fn expect_none(self) {
        assert!(self.0.is_empty(), "\n{}", Vec::from_iter(self.0).join("\n"));
    }
}

#[test]
fn no_word_of_a_page_notice_refusal_or_mail_comes_from_outside_the_catalogue() {
    let fixture = with_fixture();
    let mut leaks = Leaks::default();
    let owner = &fixture.owner;
    let app = &fixture.owner.app;
    let reader = fixture.add_member("read_only");
    app.run_jobs();
    let outbox = app.folder().join("outbox");
    fs::remove_dir_all(&outbox).unwrap();
    app.execute(DIRECTORY, &format!("UPDATE users SET language = '{PSEUDO}'"));
    app.execute(JAKARTA, &format!("UPDATE workspaces SET language = '{PSEUDO}'"));

    for route in workspace_posts().filter(|route| !route.name.ends_with("/restore")) {
        let held = with_hidden_fields(owner, route.for_fixture(&fixture)).with(&[("_mode", "live")]);
        leaks.follow(route.name, owner, owner.send(&held).is(409));
    }
    for route in routes().filter(|route| route.name != "POST /signout") {
        let good = route.for_fixture(&fixture);
        let stranger = app.visitor().asking_for(PSEUDO);
        let person = if route.who == Who::Anyone { &stranger } else { owner };
        let mut junk = good.clone();
        junk.fields.iter_mut().for_each(|(_, value)| *value = "\u{1}".into());
        if !route.is_post() && route.who <= Who::Reader {
            leaks.follow(route.name, &reader, route.call(&reader, good.clone()));
        }
        for input in [junk].into_iter().filter(|junk| !junk.fields.is_empty()).chain([good.without("language")]) {
            leaks.follow(route.name, person, route.call(person, input));
        }
        owner.switch_to(fixture.id("workspace"));
    }
    leaks.follow("the whole log", owner, owner.get("/dashboard/audit-log?show=everything"));

    app.run_jobs();
    let mails = Vec::from_iter(fs::read_dir(outbox).unwrap().map(|file| fs::read(file.unwrap().path()).unwrap()));
    assert!(mails.len() > 10, "{} mails", mails.len());
    for mail in mails.into_iter().map(Mail::parse) {
        leaks.read(&mail.subject, &mail.html);
        leaks.look_at(&mail.subject, &mail.text);
    }
    leaks.expect_none();
}

#[test]
fn the_check_sees_plain_words_in_text_and_in_labels() {
    let mut leaks = Leaks::default();
    leaks
        .read("here", r#"<html lang="en-XA"><p>Şȧṽḗḓ for Acme <code>raw</code><input aria-label="Search"> a@b.id IDR"#);
    assert_eq!(Vec::from_iter(leaks.0.iter().map(|leak| leak.split(' ').next().unwrap())), ["Search", "for"]);
}
