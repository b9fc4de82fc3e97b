use crate::types::values::WorkspaceId;

/// The letter on an avatar.
pub fn initial(name: &str) -> String {
    let mail = name.chars().find(|character| character.is_alphanumeric()).or_else(|| name.chars().next());
    mail.into_iter().flat_map(char::to_uppercase).take(1).collect()
}

/// Which of the sixteen avatar colours a workspace has. It follows the id, so namesakes usually differ.
pub fn colour(id: &WorkspaceId) -> u8 {
    id.as_str().bytes().fold(0, u8::wrapping_add) % 16
}
