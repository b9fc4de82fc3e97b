use super::{approvals, rules, scim, sso, sso_sign_in};
use crate::web::prelude::*;

pub fn routes(config: &mut ServiceConfig) {
    config
        .route(paths::SECURITY, get(super::show))
        .route(paths::SECURITY_SSO, post_form(sso::connect, super::show))
        .route(paths::SECURITY_SSO_DISCARD, post_form(sso::discard, super::show))
        .route(paths::SECURITY_SSO_REQUIRE, post_form(sso::require, super::show))
        .route(paths::SECURITY_SSO_OPTIONAL, post_form(sso::make_optional, super::show))
        .route(paths::SECURITY_SSO_CODES, post_form(sso::renew_codes, super::show))
        .route(paths::SECURITY_SSO_MEMBERS, post_form(sso::change_member_link, super::show))
        .route(paths::SECURITY_SSO_DISCONNECT, post_form(sso::disconnect, super::show))
        .route(paths::SECURITY_SCIM, post_form(scim::make_token, super::show))
        .route(paths::SECURITY_SCIM_REVOKE, post_form(scim::revoke_token, super::show))
        .route(paths::SECURITY_SCIM_GROUPS, post_form(scim::map_group, super::show))
        .route(paths::SECURITY_APPROVALS, post_form(rules::set_for_refunds, super::show))
        .route(paths::SECURITY_APPROVALS_DESTINATIONS, post_form(rules::set_for_destinations, super::show))
        .route(paths::APPROVALS, get(approvals::list))
        .route(paths::APPROVAL_APPROVE, post_form(approvals::approve, approvals::list))
        .route(paths::APPROVAL_REJECT, post_form(approvals::reject, approvals::list))
        .route(paths::SSO, get(sso_sign_in::show))
        .route(paths::SSO, post_form(sso_sign_in::start, sso_sign_in::show))
        .route(paths::SSO_CODE, post_form(sso_sign_in::submit_recovery_code, sso_sign_in::show))
        .route(paths::SSO_CALLBACK, get(sso_sign_in::callback));
}
