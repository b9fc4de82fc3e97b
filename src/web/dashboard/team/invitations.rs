use super::TEAM;
use crate::{
    team::{
        invitations,
        invitations::{NewInvitations, Verdict},
    },
    values::text::count,
    web::prelude::*,
};

/// A notice travels in the session's cookie.
const LONGEST_QUOTE: usize = 120;

pub fn create(page: &Dashboard) -> Result<Reply> {
    let [emails, role, access_until] = ["emails", "role", "access_until"].map(|name| page.posted.get(name));
    let report = invitations::invite(&page.scope, &page.user, &NewInvitations { emails, role, access_until })?;
    let invited = report.results.iter().filter(|result| result.verdict == Verdict::Invited).count();
    let notice = match report.results.as_slice() {
        [only] => format!("The invitation is {}", page.mailed_to(&only.email)),
        _ => format!("Each invitation is {}", page.mailed_to(count(invited, "new teammate"))),
    };
    match page.once()? {
        _ if report.results.len() == 1 && report.passed_over.is_empty() => page.done(notice, TEAM),
        Some(once) => page.done(notice, &format!("{TEAM}?results={}", once.key_hash)),
        None if report.passed_over.is_empty() => page.done(notice, TEAM),
        None => {
            let quote: String = report.passed_over.join(", ").chars().take(LONGEST_QUOTE).collect();
            page.done(format!("{notice} Passed over: {quote}"), TEAM)
        }
    }
}

pub fn resend(page: &Dashboard) -> Result<Reply> {
    let email = invitations::resend(&page.scope, &page.user, page.params.id("id")?)?;
    page.done(format!("A new link, good for {}, is {}", invitations::LIFETIME, page.mailed_to(email)), TEAM)
}

pub fn revoke(page: &Dashboard) -> Result<Reply> {
    let email = invitations::revoke(&page.scope, page.params.id("id")?)?;
    page.done(format!("The invitation to {email} is revoked."), TEAM)
}
