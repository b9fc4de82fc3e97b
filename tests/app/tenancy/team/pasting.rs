use super::*;

#[test]
fn lists_are_taken_as_people_paste_them_and_the_result_says_what_was_passed_over() {
    let cases = [
        ("Dewi Test\tdewi@example.com\r\nWei Tan\twei@example.com", 2, "“Dewi Test” “Wei Tan”"),
        ("Email\na@example.com\nb@example.com", 2, "“Email”"),
        ("1. a@example.com", 1, ""),
        ("• a@example.com", 1, ""),
        ("a@example.com and b@example.com.", 2, "“and”"),
        ("Dewi (a@example.com)", 1, "“Dewi”"),
        ("'a@example.com'; 'b@example.com'", 2, ""),
    ];
    let owner = App::start().merchant();
    for (pasted, count, passed_over) in cases {
        owner.create_workspace("Next");
        let page = owner.act(INVITE, &[("emails", pasted), ("role", "member")]);
        assert_eq!(page.texts("#invitations td.main").len(), count, "{pasted}");
        assert_eq!(page.text().contains(&format!("were skipped: {passed_over}")), !passed_over.is_empty(), "{pasted}");
    }
}

#[test]
fn an_address_that_can_be_read_two_ways_is_asked_about_and_can_be_insisted_on() {
    let owner = App::start().merchant();
    let invite = |emails| [("emails", emails), ("role", "member")];
    owner
        .refused(422, INVITE, &invite("a@example.com\n-dewi@example.com"))
        .flags("emails", "Do you mean dewi@example.com or");
    owner.act(INVITE, &invite("<-dewi@example.com>")).says("addressed to -dewi@example.com");
}

#[test]
fn a_program_that_sends_no_once_is_told_in_the_notice() {
    let owner = App::start().merchant();
    let form = owner.form(INVITE, &[("emails", "Dewi (a@example.com)"), ("role", "member")]).without("_once");
    owner.follow(owner.send(&form)).says("Skipped: Dewi");
}
