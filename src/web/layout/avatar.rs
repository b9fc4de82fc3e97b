use crate::types::values::WorkspaceId;

/// The letter on an avatar.
pub fn initial(name: &str) -> String {
    let first_letter = name.chars().find(|character| character.is_alphanumeric()).or_else(|| name.chars().next());
    first_letter.into_iter().flat_map(char::to_uppercase).take(1).collect()
}

/// The index of a workspace's avatar colour. It depends on the id, so workspaces with the same name usually differ.
pub fn colour(id: &WorkspaceId) -> u8 {
    id.as_str().bytes().fold(0, u8::wrapping_add) % 16
}
