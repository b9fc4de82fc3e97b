//! Every route. `tests/app/every_route` fails on one that it has not been told about.

mod controls;
mod developers;
mod money;

use std::sync::LazyLock;

use actix_web::http::Method;

use super::account::{
    export_and_delete, invitation, language, passkeys, profile, provider, recovery_codes, reset, second_factor,
    sign_in, sign_ins, sign_up, verification,
};
use super::dashboard::home::{deep_link, overview};
use super::dashboard::team::{self, member};
use super::dashboard::workspace::{archive, audit_log, recovery, settings, switch, transfer, workspaces};
use super::http::router::{Caller, Route, download, form, get, post};
use super::prelude::*;
use super::{api, scim};

pub static ROUTES: LazyLock<Vec<Route>> = LazyLock::new(|| {
    [
        workspaces(),
        money::objects(),
        money::settings(),
        money::public(),
        developers::pages(),
        controls::pages(),
        api::routes(),
        scim::routes(),
        accounts(),
    ]
    .into_iter()
    .flatten()
    .collect()
});

pub static UNKNOWN: LazyLock<Route> = LazyLock::new(|| {
    let page = get("", unknown_path);
    Route::raw(Method::GET, "(unknown)", move |request| {
        if request.path.starts_with("/api/") {
            api::unknown(request)
        } else if scim::is_scim_path(&request.path) {
            scim::unknown(request)
        } else {
            page.run(request)
        }
    })
});

fn accounts() -> Vec<Route> {
    vec![
        get("/", sign_in::home),
        get("/signup", sign_up::show),
        form("/signup", sign_up::create, sign_up::show),
        get("/signup/sent", sign_up::sent),
        get("/signin", sign_in::show),
        form("/signin", sign_in::create, sign_in::show),
        get("/signin/code", sign_in::second_factor_form),
        form("/signin/code", sign_in::submit_second_factor, sign_in::second_factor_form),
        form("/signin/passkey", sign_in::with_passkey, sign_in::show),
        get("/signin/end/{token}", sign_ins::show_from_email_link),
        post("/signin/end/{token}", sign_ins::end_from_email_link),
        get("/signin/huudis", provider::start),
        get("/callback", provider::callback),
        post("/signout", sign_in::sign_out),
        post("/language", language::switch),
        form("/dashboard/account/link", provider::link, profile::show),
        form("/dashboard/account/unlink", provider::unlink, profile::show),
        get("/dashboard/account/two-factor", second_factor::show),
        form("/dashboard/account/two-factor", second_factor::turn_on, second_factor::show),
        form("/dashboard/account/two-factor/off", second_factor::turn_off, second_factor::show),
        form("/dashboard/account/two-factor/recovery-codes", recovery_codes::renew, second_factor::show),
        post("/dashboard/account/two-factor/saved", recovery_codes::mark_saved),
        get("/dashboard/account/passkeys", passkeys::show),
        form("/dashboard/account/passkeys", passkeys::add, passkeys::show),
        form("/dashboard/account/passkeys/confirm", passkeys::confirm, passkeys::show),
        form("/dashboard/account/passkeys/{id}", passkeys::rename, passkeys::show),
        form("/dashboard/account/passkeys/{id}/remove", passkeys::remove, passkeys::show),
        get("/dashboard/account/export.json", export_and_delete::export),
        get("/dashboard/account/delete", export_and_delete::delete_form),
        form("/dashboard/account/delete", export_and_delete::delete, export_and_delete::delete_form),
        post("/dashboard/account/sign-ins/end-others", sign_ins::end_others),
        post("/dashboard/account/sign-ins/{id}/end", sign_ins::end_one),
        get("/verify/{token}", verification::show),
        form("/verify/{token}", verification::confirm, verification::show),
        get("/reset", reset::request_form),
        form("/reset", reset::send, reset::request_form),
        get("/reset/{token}", reset::show),
        form("/reset/{token}", reset::complete, reset::show),
        get("/invitations/{token}", invitation::show),
        post("/invitations/{token}/accept", invitation::accept),
        post("/invitations/{token}/decline", invitation::decline),
        post("/dashboard/invitations/{workspace}/{id}/accept", invitation::accept),
        post("/dashboard/invitations/{workspace}/{id}/decline", invitation::decline),
        get("/dashboard/account", profile::show),
        form("/dashboard/account", profile::update, profile::show),
        form("/dashboard/account/email", profile::change_address, profile::show),
        form("/dashboard/account/password", profile::change_password, profile::show),
        form("/dashboard/account/verification", verification::resend, profile::show),
    ]
}

fn workspaces() -> Vec<Route> {
    vec![
        get("/dashboard", overview::show),
        get("/dashboard/team", team::show),
        get("/dashboard/team.csv", team::export),
        form("/dashboard/team/invitations", team::invitations::create, team::show),
        form("/dashboard/team/invitations/{id}/resend", team::invitations::resend, team::show),
        form("/dashboard/team/invitations/{id}/revoke", team::invitations::revoke, team::show),
        get("/dashboard/team/members/{id}", member::show),
        form("/dashboard/team/members/{id}/role", member::change_role, member::show),
        form("/dashboard/team/members/{id}/access", member::set_last_day, member::show),
        form("/dashboard/team/members/{id}/remove", member::remove, member::show),
        post("/dashboard/team/leave", member::leave),
        get("/dashboard/workspaces", workspaces::list),
        form("/dashboard/workspaces", workspaces::create, workspaces::new),
        get("/dashboard/workspaces/new", workspaces::new),
        get("/dashboard/workspaces/choices", switch::choices),
        post("/dashboard/workspaces/switch", switch::workspace),
        get("/dashboard/settings", settings::index),
        get("/dashboard/settings/workspace", settings::show),
        form("/dashboard/settings/workspace", settings::update, settings::show),
        form("/dashboard/settings/workspace/second-factor", settings::require_second_factor, settings::show),
        get("/dashboard/settings/workspace/recovery", recovery::show),
        form("/dashboard/settings/workspace/recovery/confirm", recovery::confirm, recovery::show),
        form("/dashboard/settings/workspace/recovery/payments", recovery::record_payment, recovery::show),
        get("/dashboard/settings/workspace/transfer", transfer::show),
        form("/dashboard/settings/workspace/transfer", transfer::start, transfer::show),
        form("/dashboard/settings/workspace/transfer/accept", transfer::accept, transfer::show),
        post("/dashboard/settings/workspace/transfer/cancel", transfer::cancel),
        post("/dashboard/settings/workspace/transfer/reviewed", transfer::mark_reviewed),
        get("/dashboard/settings/workspace/archive", archive::show),
        form("/dashboard/settings/workspace/archive", archive::archive, archive::show),
        get("/dashboard/settings/workspaces/archived", archive::list),
        form("/dashboard/settings/workspaces/{id}/restore", archive::restore, archive::list),
        get("/dashboard/audit-log", audit_log::show),
        download("/dashboard/audit-log.csv", audit_log::export, audit_log::show),
        get("/w/{slug}", deep_link::follow),
        get("/w/{slug}/{page:.*}", deep_link::follow),
    ]
}

pub fn names() -> Vec<String> {
    ROUTES.iter().map(|route| format!("{} {}", route.method, route.path)).collect()
}

fn unknown_path(visitor: &Visitor) -> Result<Reply> {
    if !visitor.path.starts_with("/dashboard") {
        return Err(Error::NotFound);
    }
    Ok(SignedIn::require(visitor).map_or_else(|response| response, |person| person.explain(&Error::NotFound)))
}
