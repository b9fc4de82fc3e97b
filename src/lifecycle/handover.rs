use super::{approving, notices};
use crate::{
    billing::payout_account,
    error::Result,
    payments::{methods, methods::Method},
    sso,
    team::{members, transfers},
    values::Mode,
    workspaces::{Change, ScimToken, Scope},
};

/// Returns whether payouts now wait for the new Owner.
pub fn accept(scope: &Scope, shown: &str) -> Result<bool> {
    scope.gaining(|| transfers::accept(scope, shown, follow_new_owner))
}

/// Ends what only the former Owner could hold or ask for. Returns whether payouts are paused, since the account may
/// be theirs.
pub(super) fn follow_new_owner(change: &mut Change) -> Result<bool> {
    sso::follow_new_owner(change)?;
    approving::lapse_stale(change)?;
    let (has_token, lacks_codes) = (ScimToken::working(change)?.is_some(), sso::lacks_codes(change)?);
    if has_token || lacks_codes {
        let owner = members::owner(change)?;
        change.mail(owner.recipient(), notices::controls_inherited(change, has_token, lacks_codes))?;
    }
    point_out_methods(change)?;
    payout_account::pause(change)
}

/// These pay into accounts that we do not hold, so pausing them would stop the business.
fn point_out_methods(change: &mut Change) -> Result<()> {
    let live = change.in_mode(Mode::Live, methods::list)?;
    let direct = Vec::from_iter(live.iter().map(|method| method.kind).filter(|kind| *kind != Method::Managed));
    if direct.is_empty() {
        return Ok(());
    }
    let owner = members::owner(change)?;
    change.mail(owner.recipient(), notices::methods_inherited(change, &direct))
}
