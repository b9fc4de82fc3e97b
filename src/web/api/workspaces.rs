use serde::Serialize;

use super::prelude::*;
use crate::types::values::WorkspaceId;

pub fn operations() -> Vec<Operation> {
    vec![op("GET /workspaces", None, "List the key's own workspace", list)]
}

#[derive(Serialize, JsonSchema)]
struct OwnWorkspace {
    id: WorkspaceId,
    name: String,
    slug: String,
    /// Always `api_key`, since a key is not a member.
    role: &'static str,
}

fn list(api: &Api) -> Result<Plain<[OwnWorkspace; 1]>> {
    let workspace = api.scope.workspace();
    Ok(Plain([OwnWorkspace {
        id: workspace.id,
        name: workspace.name.clone(),
        slug: workspace.slug.to_string(),
        role: "api_key",
    }]))
}
