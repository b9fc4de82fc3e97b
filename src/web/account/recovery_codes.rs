use super::profile::TWO_FACTOR;
use crate::identity::second_factor::recovery_codes;
use crate::types::values::Period;
use crate::web::prelude::*;

const DISPLAY_PERIOD: Period = Period::hours(1);

pub fn renew(page: &SignedIn) -> Result<Reply> {
    page.with_reauthentication(TWO_FACTOR, |confirmed| {
        store_for_display(page, recovery_codes::renew(&page.context()?, &page.user, confirmed)?);
        page.done(t!("Your old recovery codes no longer work."), TWO_FACTOR)
    })
}

/// Stops showing the new codes. The form posts one of them, so that a stale tab cannot dismiss a newer set.
pub fn mark_saved(page: &SignedIn) -> Result<Reply> {
    let session = &mut page.jar.borrow_mut().session;
    session.new_codes.take_if(|(codes, _)| codes.iter().any(|code| code == page.posted.get("one_of_them")));
    if session.new_codes.is_none() {
        return Ok(Reply::see_other("/dashboard"));
    }
    session.warning = Some(t!("Those codes were replaced in another tab. Save these instead."));
    Ok(Reply::see_other(TWO_FACTOR))
}

/// Keeps new codes in the session, to be shown until they are marked as saved or `DISPLAY_PERIOD` has passed.
pub fn store_for_display(page: &SignedIn, codes: Vec<String>) {
    if !codes.is_empty() {
        page.jar.borrow_mut().session.new_codes = Some((codes, page.platform.now() + DISPLAY_PERIOD));
    }
}

/// The new recovery codes that the user has not yet marked as saved, one per line.
pub fn unsaved(page: &SignedIn) -> Result<Option<String>> {
    let session = &mut page.jar.borrow_mut().session;
    session.new_codes.take_if(|(_, until)| *until <= page.platform.now());
    let Some((codes, _)) = session.new_codes.clone() else { return Ok(None) };
    Ok(Some(recovery_codes::unused(&page.platform, &page.user, codes)?.join("\n")).filter(|codes| !codes.is_empty()))
}
