//! Keeps an uploaded file between its preview and its application.
//!
//! It is stored as the result of a request is: encrypted, in the workspace's own region, and for a day.

use super::parse::CheckedSetup;
use crate::identity::IdempotencyKey;
use crate::tenancy::workspaces::{Action, Scope};
use crate::types::error::Result;
use crate::types::values::RequestId;

/// Stores the file, and returns the token that [`kept`] finds it by.
pub fn keep(scope: &Scope, setup: &CheckedSetup) -> Result<String> {
    let file = serde_json::to_string(&setup.file)?;
    // The token depends only on the workspace and the file, so that sending the form twice stores it once.
    let token = hash_of(scope, &format!("{} {file}", scope.workspace().id))?;
    let hash = hash_of(scope, &token)?;
    let key = IdempotencyKey {
        key_hash: hash.clone(),
        request_hash: hash,
        request_id: RequestId::new(scope.platform().now()),
    };
    scope.clone().with_idempotency_key(Some(key)).write(Action::EditSettings, |_| Ok(file))?;
    Ok(token)
}

pub fn kept(scope: &Scope, token: &str) -> Result<Option<CheckedSetup>> {
    let text: Option<String> = scope.view()?.result_of(&hash_of(scope, token)?)?;
    text.map(|text| CheckedSetup::from_json(scope.platform(), serde_json::from_str(&text)?)).transpose()
}

fn hash_of(scope: &Scope, text: &str) -> Result<String> {
    scope.platform().key.sign("setup file", &text)
}
