use super::profile::ACCOUNT;
use crate::{identity::sign_ins, web::prelude::*};

pub fn end_one(page: &SignedIn) -> Result<Reply> {
    sign_ins::end_one(&page.attempt()?, &page.user, page.params.id("id")?)?;
    page.done("That sign-in is ended.", ACCOUNT)
}

pub fn end_others(page: &SignedIn) -> Result<Reply> {
    sign_ins::end_others(&page.attempt()?, &page.user, &page.sign_in)?;
    page.done("You are signed out everywhere else.", ACCOUNT)
}

/// Such as "Firefox on Android". Browsers name their forebears too, so the order of the marks matters.
pub fn device(user_agent: &str) -> String {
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
