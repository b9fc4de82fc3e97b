//! Removing or replacing a sign-in method ends the user's other sessions.

use super::*;

#[test]
fn replacing_the_authenticator_of_a_lost_phone_signs_the_phone_out() {
    let (dewi, authenticator) = protected();
    let phone = at_code_page(&dewi);
    enter(&phone, &authenticator.recovery_codes[0]).is(303);
    dewi.act(&format!("{TWO_FACTOR}/off"), &[("password", PASSWORD)]).says("signed out everywhere else");
    assert!(is_in(&dewi) && !is_in(&phone));
}

#[test]
fn removing_the_authenticator_signs_others_out_also_when_a_passkey_remains() {
    let (dewi, authenticator) = protected();
    Device::enrol(&dewi);
    let phone = at_code_page(&dewi);
    enter(&phone, &authenticator.recovery_codes[0]).is(303);
    dewi.act(&format!("{TWO_FACTOR}/off"), &[("password", PASSWORD)]);
    assert!(is_in(&dewi) && !is_in(&phone));
}

#[test]
fn removing_a_passkey_signs_its_device_out() {
    let dewi = App::start().sign_up("Dewi");
    dewi.verify();
    let laptop = dewi.app.visitor();
    Device::enrol(&dewi).sign_in(&laptop).is(303);
    let passkey = dewi.get(PASSKEYS).attributes("form.rename", "action").remove(0);
    dewi.act(&format!("{passkey}/remove"), &[("password", PASSWORD)]);
    assert!(is_in(&dewi) && !is_in(&laptop));
}

#[test]
fn linking_another_identity_signs_out_whoever_came_in_with_the_first() {
    let huudis = Huudis::start(&[]);
    let dewi = huudis.app.sign_up("Dewi");
    let link = |subject: &str| {
        let departure = dewi.post("/dashboard/account/link", &[("password", PASSWORD)]);
        huudis.answer(&dewi, &departure, json!({ "sub": subject })).is(303);
    };
    link("first");
    let other = huudis.sign_in(json!({ "sub": "first" }));
    link("second");
    assert!(is_in(&dewi) && !is_in(&other));
}
