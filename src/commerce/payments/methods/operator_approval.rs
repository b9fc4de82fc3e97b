//! The operator's approval, which a workspace needs before it can take managed payments.

use crate::infra::config::Providers;
use crate::infra::mail::Mail;
use crate::tenancy::workspaces::{Change, Workspace};
use crate::types::error::Result;
use crate::types::values::Mode;

/// Whether the operator has yet to approve this workspace for managed payments.
pub fn awaits_approval(workspace: &Workspace, providers: &Providers) -> bool {
    providers.managed_approval.unwrap_or(true) && !workspace.is_approved_for_managed
}

/// Tells the operator that the workspace has turned managed payments on, if it now waits for them.
pub(super) fn request_if_needed(change: &mut Change) -> Result<()> {
    if change.mode == Mode::Test || !awaits_approval(&change.workspace, &change.platform.config.providers) {
        return Ok(());
    }
    let slug = &change.workspace.slug;
    change.mail_operator(Mail::new(english!("{slug} is waiting for your approval")).paragraph(english!(
        "It has turned on managed payments. Check it with `plugipay workspace show {slug}`, \
         and approve it with `plugipay workspace approve {slug}`."
    )))
}
