use crate::identity::second_factor::recovery_codes;
use crate::types::values::Period;
use crate::web::prelude::*;

const DISPLAY_PERIOD: Period = Period::hours(1);

pub fn renew(page: &SignedIn, proof: Form<Proof>) -> Result<Response> {
    proof.confirm(page, paths::ACCOUNT_TWO_FACTOR, |confirmed| {
        store_for_display(page, recovery_codes::renew(&page.context()?, page.user(), confirmed)?);
        page.done(t!("Your old recovery codes no longer work."), paths::ACCOUNT_TWO_FACTOR)
    })
}

form! {
    pub struct SavedCodesForm {
        one_of_them: Secret = t!("Recovery code"),
    }
}

/// Stops showing the new codes. The form posts one of them, so that a stale tab cannot dismiss a newer set.
pub fn mark_saved(page: &SignedIn, form: Form<SavedCodesForm>) -> Result<Response> {
    page.session().new_codes.take_if(|(codes, _)| codes.iter().any(|code| *code == *form.one_of_them));
    if page.session().new_codes.is_none() {
        let wanted = page.session().after_second_factor.take();
        return page.redirect(wanted.as_deref().unwrap_or(paths::OVERVIEW));
    }
    page.warn(t!("Those codes were replaced in another tab. Save these instead."));
    page.redirect(paths::ACCOUNT_TWO_FACTOR)
}

/// Keeps new codes in the session, to be shown until they are marked as saved or `DISPLAY_PERIOD` has passed.
pub fn store_for_display(page: &SignedIn, codes: Vec<String>) {
    if !codes.is_empty() {
        page.session().new_codes = Some((codes, page.platform().now() + DISPLAY_PERIOD));
    }
}

/// The new recovery codes that the user has not yet marked as saved, one per line.
pub fn unsaved(page: &SignedIn) -> Result<Option<String>> {
    let session = &mut page.session();
    session.new_codes.take_if(|(_, until)| *until <= page.platform().now());
    let Some((codes, _)) = session.new_codes.clone() else { return Ok(None) };
    Ok(Some(recovery_codes::unused(page.platform(), page.user(), codes)?.join("\n")).filter(|codes| !codes.is_empty()))
}
