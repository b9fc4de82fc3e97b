use crate::{
    identity::{account, account::Profile, sign_ins, sign_ins::SignIn},
    values::Region,
    web::prelude::*,
};

pub const ACCOUNT: &str = "/dashboard/account";

#[derive(Template)]
#[template(path = "account/profile.jinja")]
struct AccountPage<'a> {
    page: &'a SignedIn,
    sign_ins: Vec<SignIn>,
}

pub fn show(page: &SignedIn) -> Result<Reply> {
    let sign_ins = sign_ins::list(&page.platform, &page.user)?;
    Ok(page.may_leave_for_provider(page.render("Your account", &AccountPage { page, sign_ins })?))
}

pub fn update(page: &SignedIn) -> Result<Reply> {
    let field = |name| page.posted.get(name);
    let input = Profile {
        name: field("name"),
        default_currency: field("default_currency"),
        region: field("region"),
        timezone: field("timezone"),
    };
    account::update_profile(&page.attempt()?, &page.user, &input)?;
    page.done("Your profile is saved.", ACCOUNT)
}

pub fn change_address(page: &SignedIn) -> Result<Reply> {
    let email = account::request_new_address(
        &page.attempt()?,
        &page.user,
        page.posted.get("email"),
        page.posted.get("password"),
    )?;
    page.done(format!("Your address changes once you use the link that is {}", page.mailed_to(email)), ACCOUNT)
}

pub fn change_password(page: &SignedIn) -> Result<Reply> {
    let (current, new) = (page.posted.get("current_password"), page.posted.get("password"));
    account::change_password(&page.attempt()?, &page.user, &page.sign_in, current, new)?;
    page.done("Your password is changed, and you are signed out everywhere else.", ACCOUNT)
}

/// Such as "Firefox on Android". Browsers name their forebears too, so the order of the marks matters.
fn device(user_agent: &str) -> String {
    let first = |marks: &[(&str, &'static str)]| {
        marks.iter().find(|(mark, _)| user_agent.contains(mark)).map(|(_, name)| *name)
    };
    let browser = first(&[
        ("Edg", "Edge"),
        ("OPR", "Opera"),
        ("Firefox", "Firefox"),
        ("Chrome", "Chrome"),
        ("CriOS", "Chrome"),
        ("Safari", "Safari"),
    ]);
    let system = first(&[
        ("Android", "Android"),
        ("iPhone", "iPhone"),
        ("iPad", "iPad"),
        ("Windows", "Windows"),
        ("Mac OS", "macOS"),
        ("Linux", "Linux"),
    ]);
    format!(
        "{}{}",
        browser.unwrap_or("An unknown browser"),
        system.map(|system| format!(" on {system}")).unwrap_or_default()
    )
}
