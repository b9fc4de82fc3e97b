use qrcode::{Color, QrCode};

use crate::{
    identity::{
        Confirmed,
        second_factor::{self, Setup},
        sign_ins,
    },
    values::text::count,
    web::prelude::*,
};

const TWO_FACTOR: &str = "/dashboard/account/two-factor";

#[derive(Template)]
#[template(path = "account/two_factor.jinja")]
struct TwoFactorPage<'a> {
    page: &'a SignedIn,
    setup: Setup,
    /// The width of the QR code in modules, and the SVG path of its dark ones.
    qr: (usize, String),
    new_codes: Vec<(String, String)>,
    codes_left: i64,
}

pub fn show(page: &SignedIn) -> Result<Reply> {
    let (platform, user) = (&page.platform, &page.user);
    let setup = Setup::open(platform, user, page.posted.get("setup")).or_else(|_| Setup::new(platform, user))?;
    let (new_codes, codes_left) =
        (page.jar.borrow_mut().take_revealed(user.id.as_str()), second_factor::recovery_codes_left(platform, user)?);
    page.render("Two-factor security", &TwoFactorPage { page, qr: draw(&setup.url)?, setup, new_codes, codes_left })
}

fn draw(url: &str) -> Result<(usize, String)> {
    let code = QrCode::new(url).map_err(Error::internal)?;
    let (width, modules) = (code.width(), code.to_colors());
    let dark = modules.iter().enumerate().filter(|(_, colour)| **colour == Color::Dark);
    Ok((width, dark.map(|(index, _)| format!("M{} {}h1v1h-1z", index % width, index / width)).collect()))
}

pub fn turn_on(page: &SignedIn) -> Result<Reply> {
    let setup = Setup::open(&page.platform, &page.user, page.posted.get("setup"))?;
    let codes = second_factor::turn_on(
        &page.attempt()?,
        &page.user,
        &page.sign_in,
        &confirmed(page)?,
        &setup,
        page.posted.get("code"),
    )?;
    reveal(page, codes, "Two-factor security is on, and you are signed out everywhere else.")
}

pub fn turn_off(page: &SignedIn) -> Result<Reply> {
    second_factor::turn_off(&page.attempt()?, &page.user, &confirmed(page)?, page.posted.get("code"))?;
    page.done("Two-factor security is off.", TWO_FACTOR)
}

pub fn renew_codes(page: &SignedIn) -> Result<Reply> {
    reveal(
        page,
        second_factor::renew_recovery_codes(&page.attempt()?, &page.user, page.posted.get("code"))?,
        "Your old recovery codes no longer work.",
    )
}

fn confirmed(page: &SignedIn) -> Result<Confirmed> {
    Confirmed::by_password(&page.platform, &page.user, "password", page.posted.get("password"))
}

fn reveal(page: &SignedIn, codes: Vec<String>, notice: &str) -> Result<Reply> {
    page.jar.borrow_mut().reveal_on(page.user.id.to_string(), vec![("Recovery codes".into(), codes.join("\n"))]);
    page.done(notice, TWO_FACTOR)
}

#[derive(Template)]
#[template(path = "account/code.jinja")]
struct CodePage<'a> {
    page: &'a Visitor,
}

pub fn ask_code(page: &Visitor) -> Result<Reply> {
    if sign_ins::awaiting_code(&page.platform, &token(page))?.is_none() {
        return Ok(Reply::see_other("/signin"));
    }
    page.render("Enter your code", &CodePage { page })
}

pub fn take_code(page: &Visitor) -> Result<Reply> {
    second_factor::complete_sign_in(&page.attempt()?, &token(page), page.posted.get("code"))?;
    page.enter(token(page))
}

fn token(page: &Visitor) -> String {
    page.jar.borrow().session.sign_in.clone().unwrap_or_default()
}
