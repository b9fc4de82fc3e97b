use crate::web::dashboard::security::{self, approvals, rules, scim, sso, sso_sign_in};
use crate::web::http::router::{Route, form, get};

pub fn pages() -> Vec<Route> {
    vec![
        get("/dashboard/settings/security", security::show),
        form("/dashboard/settings/security/sso", sso::connect, security::show),
        form("/dashboard/settings/security/sso/discard", sso::discard, security::show),
        form("/dashboard/settings/security/sso/require", sso::require, security::show),
        form("/dashboard/settings/security/sso/optional", sso::make_optional, security::show),
        form("/dashboard/settings/security/sso/codes", sso::renew_codes, security::show),
        form("/dashboard/settings/security/sso/members", sso::change_member_link, security::show),
        form("/dashboard/settings/security/sso/disconnect", sso::disconnect, security::show),
        form("/dashboard/settings/security/scim", scim::make_token, security::show),
        form("/dashboard/settings/security/scim/revoke", scim::revoke_token, security::show),
        form("/dashboard/settings/security/scim/groups", scim::map_group, security::show),
        form("/dashboard/settings/security/approvals", rules::set_for_refunds, security::show),
        form("/dashboard/settings/security/approvals/destinations", rules::set_for_destinations, security::show),
        get("/dashboard/approvals", approvals::list),
        form("/dashboard/approvals/{id}/approve", approvals::approve, approvals::list),
        form("/dashboard/approvals/{id}/reject", approvals::reject, approvals::list),
        get("/dashboard/sso", sso_sign_in::show),
        form("/dashboard/sso", sso_sign_in::start, sso_sign_in::show),
        form("/dashboard/sso/code", sso_sign_in::submit_recovery_code, sso_sign_in::show),
        get("/sso/{workspace}/callback", sso_sign_in::callback),
    ]
}
