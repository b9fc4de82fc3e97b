//! The SSO check on each request to a workspace that requires SSO. It only reads rows, which the `sso` module writes.

use diesel::{dsl::exists, prelude::*};

use super::{View, scoped};
use crate::infra::db::schema::{sso_links, sso_passes};
use crate::types::error::Result;
use crate::types::values::{SignInId, UserId};

/// Whether the member is exempt from SSO, or has passed it in this session.
pub fn is_satisfied(view: &mut View, user: UserId, sign_in: Option<SignInId>) -> Result<bool> {
    let exemption = scoped!(view, sso_links).filter(sso_links::user_id.eq(user)).filter(sso_links::is_exempt);
    let pass = scoped!(view, sso_passes)
        .filter(sso_passes::user_id.eq(user))
        .filter(sso_passes::sign_in_id.eq(sign_in.as_ref().map_or("", SignInId::as_str)))
        .filter(sso_passes::expires_at.gt(view.now));
    Ok(diesel::select(exists(exemption).or(exists(pass))).get_result(view.db())?)
}
