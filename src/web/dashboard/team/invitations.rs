use crate::tenancy::team::invitations::{self, InviteOutcome, NewInvitations};
use crate::types::values::InvitationId;
use crate::web::prelude::*;

/// The notice is stored in the session cookie, so quoted input must be short.
const MAX_QUOTE_LENGTH: usize = 120;

form! {
    pub struct InvitationForm {
        emails: String = t!("Email addresses"),
        role: Selected<Role> = t!("Role"),
        access_until: String = t!("Access expires"),
    }
}

pub fn create(page: &Dashboard, form: Form<InvitationForm>) -> Result<Response> {
    let [emails, role, access_until] = [&*form.emails, &*form.role, &*form.access_until];
    let report = invitations::invite(&page.scope, page.user(), &NewInvitations { emails, role, access_until })?;
    let count = report.results.iter().filter(|result| result.verdict == InviteOutcome::Invited).count();
    let notice = match report.results.as_slice() {
        [only] => page.mailed(
            t!("The invitation is on its way to {email}.", email = only.email),
            t!("The invitation is in the server's outbox folder, addressed to {email}.", email = only.email),
        ),
        _ => page.mailed(
            t!("{count} invitation is on its way." / "{count} invitations are on their way.", count),
            t!(
                "{count} invitation is in the server's outbox folder."
                    / "{count} invitations are in the server's outbox folder.",
                count
            ),
        ),
    };
    let inherited_last_day = page.last_day().filter(|_| access_until.trim().is_empty());
    let notice =
        notice.then(inherited_last_day.map(|day| t!("Their access expires with yours, on {day}.", day = day.label())));
    // The team page finds the full report by the form's idempotency key. If the form has no key, the notice itself
    // quotes the parts of the input that were ignored.
    match page.request().idempotency_key()? {
        _ if report.results.len() == 1 && report.passed_over.is_empty() => page.done(notice, paths::TEAM),
        Some(once) => page.done(notice, paths::TEAM.query("results", once.key_hash)),
        None if report.passed_over.is_empty() => page.done(notice, paths::TEAM),
        None => {
            let quote: String = report.passed_over.join(", ").chars().take(MAX_QUOTE_LENGTH).collect();
            page.done(notice.then(t!("Skipped: {quote}", quote)), paths::TEAM)
        }
    }
}

pub fn resend(page: &Dashboard, id: Path<InvitationId>) -> Result<Response> {
    let email = invitations::resend(&page.scope, page.user(), *id)?;
    let pending = page.scope.read(|view| invitations::pending_to(view, &email))?;
    let time = page.time(pending.ok_or(Error::NotFound)?.open_until(page.workspace()));
    let notice = page.mailed(
        t!("A new link, valid until {time}, is on its way to {email}.", time, email),
        t!("A new link, valid until {time}, is in the server's outbox folder, addressed to {email}.", time, email),
    );
    page.done(notice, paths::TEAM)
}

pub fn revoke(page: &Dashboard, id: Path<InvitationId>) -> Result<Response> {
    let email = invitations::revoke(&page.scope, *id)?;
    page.done(t!("The invitation to {email} is revoked.", email), paths::TEAM)
}
