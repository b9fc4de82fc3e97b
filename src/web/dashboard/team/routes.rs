use super::{invitations, member};
use crate::web::prelude::*;

pub fn routes(config: &mut ServiceConfig) {
    config
        .route(paths::TEAM, get(super::show))
        .route(paths::TEAM_CSV, download(super::export, super::show))
        .route(paths::TEAM_INVITATIONS, post_form(invitations::create, super::show))
        .route(paths::TEAM_INVITATION_RESEND, post_form(invitations::resend, super::show))
        .route(paths::TEAM_INVITATION_REVOKE, post_form(invitations::revoke, super::show))
        .route(paths::MEMBER, get(member::show))
        .route(paths::MEMBER_ROLE, post_form(member::update, member::show))
        .route(paths::MEMBER_ACCESS, post_form(member::update, member::show))
        .route(paths::MEMBER_REMOVE, post_form(member::remove, member::show))
        .route(paths::TEAM_LEAVE, post(member::leave));
}
