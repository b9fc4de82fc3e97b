//! Exports all that the directory holds about a user. For secrets, it says only whether they exist.

use serde_json::{Value, json};

use crate::identity::{User, email_address, passkeys, sign_ins};
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::switcher;
use crate::types::error::Result;

pub fn of(platform: &Platform, user: &User) -> Result<Value> {
    let passkeys = passkeys::list(platform, user)?.into_iter().map(
        |passkey| json!({ "name": passkey.name, "addedAt": passkey.id.created_at(), "lastUsedAt": passkey.last_used_at }),
    );
    let sign_ins = sign_ins::list(platform, user)?.into_iter().map(|sign_in| {
        json!({ "userAgent": sign_in.user_agent, "startedAt": sign_in.created_at, "lastSeenAt": sign_in.last_seen_at, "passedSecondFactor": sign_in.has_second_factor })
    });
    let workspaces = switcher::current_of(platform, user.id)?.into_iter().map(|membership| {
        let workspace = membership.workspace();
        json!({ "id": workspace.id, "name": workspace.name, "role": membership.role(), "accessUntil": membership.last_day, "archived": workspace.is_archived() })
    });
    Ok(json!({
        "id": user.id,
        "name": user.name,
        "email": user.email,
        "emailVerified": user.email_verified,
        "pendingEmail": email_address::pending(platform, user)?,
        "createdAt": user.id.created_at(),
        "defaultCurrency": user.default_currency,
        "region": user.region,
        "timezone": user.timezone,
        "language": user.known_language(),
        "lastWorkspaceId": user.last_workspace_id,
        "hasPassword": user.has_password(),
        "hasCommonPassword": user.has_common_password,
        "hasAuthenticator": user.has_authenticator(),
        "recoveryCodesLeft": user.recovery_codes_left,
        "provider": user.provider_issuer.as_ref().map(|issuer| json!({ "issuer": issuer, "subject": user.provider_subject })),
        "passkeys": Vec::from_iter(passkeys),
        "signIns": Vec::from_iter(sign_ins),
        "workspaces": Vec::from_iter(workspaces),
    }))
}
