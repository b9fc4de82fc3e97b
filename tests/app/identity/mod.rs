//! Accounts: signing up, signing in and deletion.

pub mod accounts;
mod closed;
mod deleting;
mod lockouts;
mod lost_devices;
mod oidc_dialects;
pub mod oidc_sign_in;
mod passkeys;
pub mod second_factor;
pub mod shared_browsers;
mod sign_in_methods;
mod signing_up;
mod ways_on;

use crate::identity::second_factor::{REQUIRE, TWO_FACTOR, at_code_page, enter, protected, turn_on};
use crate::support::device::{Device, PASSKEYS};
use crate::support::huudis::Huudis;
use crate::support::*;

const ACCOUNT: &str = "/dashboard/account";
const TRANSFER: &str = "/dashboard/settings/workspace/transfer";
const PAYOUT_ACCOUNT: &str = "/dashboard/settings/billing/payout-account";

fn is_in(browser: &Browser) -> bool {
    browser.get(ACCOUNT).status == 200
}

fn mailed_code(person: &Browser) -> String {
    let mail =
        person.app.mails_to(&person.email).into_iter().rfind(|mail| mail.subject == "Your confirmation code").unwrap();
    mail.text.split_whitespace().find(|word| word.len() == 8 && word.parse::<u32>().is_ok()).unwrap().into()
}

fn reset(browser: &Browser, email: &str) -> Page {
    browser.act("/reset", &[("email", email)]);
    browser.act(&browser.app.last_mail(email).link(), &[("password", PASSWORD)])
}
