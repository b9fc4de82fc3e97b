use super::{archive, audit_log, billing, recovery, settings, setup, switch, transfer, workspaces};
use crate::web::auth::{signed_in_uploader, uploader_who_may};
use crate::web::http::adapter::upload;
use crate::web::http::request::UploadLimit;
use crate::web::prelude::*;
use crate::workflows::setup::MAX_MB;

const SETUP_FILE: UploadLimit =
    UploadLimit { max_mb: MAX_MB, sender: |request| uploader_who_may(Action::EditSettings, request) };
const NEW_WORKSPACE_SETUP: UploadLimit = UploadLimit { max_mb: MAX_MB, sender: signed_in_uploader };

pub fn routes(config: &mut ServiceConfig) {
    config
        .route(paths::WORKSPACES, get(workspaces::list))
        .service(upload(paths::WORKSPACES, NEW_WORKSPACE_SETUP).route(post_form(workspaces::create, workspaces::new)))
        .route(paths::WORKSPACES_NEW, get(workspaces::new))
        .route(paths::WORKSPACES_CHOICES, get(switch::choices))
        .route(paths::WORKSPACES_SWITCH, post(switch::workspace))
        .route(paths::SETTINGS, get(settings::index))
        .route(paths::WORKSPACE_SETTINGS, get(settings::show))
        .route(paths::WORKSPACE_SETTINGS, post_form(settings::update, settings::show))
        .route(paths::WORKSPACE_SECOND_FACTOR, post_form(settings::require_second_factor, settings::show))
        .route(paths::WORKSPACE_NOTICES, post_form(settings::choose_notices, settings::show))
        .route(paths::WORKSPACES_LEAVE, post(workspaces::leave))
        .route(paths::SETUP, get(setup::show))
        .service(upload(paths::SETUP, SETUP_FILE).route(post_form(setup::upload, setup::show)))
        .route(paths::SETUP_APPLY, post_form(setup::apply, setup::show))
        .route(paths::SETUP_JSON, download(setup::download, setup::show))
        .route(paths::WORKSPACE_RESTORE, get(archive::choose_members))
        .route(paths::RECOVERY, get(recovery::show))
        .route(paths::RECOVERY_CONFIRM, post_form(recovery::confirm, recovery::show))
        .route(paths::RECOVERY_PAYMENTS, post_form(recovery::record_payment, recovery::show))
        .route(paths::TRANSFER, get(transfer::show))
        .route(paths::TRANSFER, post_form(transfer::start, transfer::show))
        .route(paths::TRANSFER_ACCEPT, post_form(transfer::accept, transfer::show))
        .route(paths::TRANSFER_CANCEL, post(transfer::cancel))
        .route(paths::TRANSFER_REVIEWED, post(transfer::mark_reviewed))
        .route(paths::WORKSPACE_ARCHIVE, get(archive::show))
        .route(paths::WORKSPACE_ARCHIVE, post_form(archive::archive, archive::show))
        .route(paths::WORKSPACES_ARCHIVED, get(archive::list))
        .route(paths::WORKSPACE_RESTORE, post_form(archive::restore, archive::list))
        .route(paths::AUDIT_LOG, get(audit_log::show))
        .route(paths::AUDIT_LOG_CSV, download(audit_log::export, audit_log::show))
        .route(paths::MODE, post(switch::mode))
        .route(paths::BILLING, get(billing::show))
        .route(paths::BILLING, post_form(billing::set_details, billing::show))
        .route(paths::BILLING_PAYOUT_ACCOUNT, post_form(billing::set_payout_account, billing::show))
        .route(paths::BILLING_PAYOUT_ACCOUNT_CONFIRM, post_form(billing::confirm_payout_account, billing::show))
        .route(paths::BILLING_SCHEDULE, post_form(billing::set_schedule, billing::show))
        .route(paths::FEE_INVOICE, get(billing::invoice));
}
