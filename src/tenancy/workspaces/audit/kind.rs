//! The categories by which the audit log can be filtered.

use crate::types::values::text_enum;

text_enum! {
    pub enum Kind { Team = "team" as "Team", Security = "security" as "Security", Settings = "settings" as "Settings", Money = "money" as "Money" }
}

impl Kind {
    /// The category of an action such as `member.role_changed`. Any action that is not listed is about money.
    pub fn of(action: &str) -> Self {
        match action.split_once('.').unwrap_or_default() {
            (_, "second_factor_changed" | "second_factor_reset" | "secret_rolled" | "access_confirmed")
            | ("api_key" | "export" | "sso" | "scim_token" | "approval_rule", _) => Self::Security,
            ("member" | "invitation" | "transfer" | "ownership" | "scim_user" | "scim_group", _) => Self::Team,
            ("workspace" | "brand" | "template" | "webhook", _) | ("billing", "details_changed") => Self::Settings,
            _ => Self::Money,
        }
    }
}
