//! The tables for single sign-on, SCIM and approvals.

use super::workspace::{invitations, memberships, workspaces};

diesel::table! {
    sso_connections (workspace_id) {
        workspace_id -> Text,
        id -> Text,
        issuer -> Text,
        client_id -> Text,
        sealed_secret -> Text,
        recovery_hashes -> Text,
        /// New settings that the Owner has saved but has not yet signed in with.
        sealed_pending -> Nullable<Text>,
        /// Google's `hd` claim: the company domain of the Owner's account.
        hosted_domain -> Nullable<Text>,
        /// Whether the Owner has signed in through the provider, which reveals the domain or that there is none.
        is_domain_known -> Bool,
    }
}

diesel::table! {
    /// Each member's subject at the identity provider, and whether they are exempt from single sign-on.
    sso_links (workspace_id, user_id) {
        workspace_id -> Text,
        user_id -> Text,
        subject -> Nullable<Text>,
        is_exempt -> Bool,
    }
}

diesel::table! {
    /// Each row admits one session to a workspace that requires single sign-on, until `expires_at`.
    sso_passes (workspace_id, user_id, sign_in_id) {
        workspace_id -> Text,
        user_id -> Text,
        sign_in_id -> Text,
        /// Whether a recovery code was used instead of the identity provider.
        is_by_code -> Bool,
        expires_at -> BigInt,
    }
}

diesel::table! {
    scim_tokens (workspace_id) {
        workspace_id -> Text,
        id -> Text,
        token_hash -> Text,
        maker_id -> Text,
        last_used_at -> Nullable<BigInt>,
    }
}

diesel::table! {
    scim_users (workspace_id, id) {
        workspace_id -> Text,
        id -> Text,
        /// The `userName` in lower case, which is unique in the workspace.
        name_key -> Text,
        attributes -> Text,
        email -> Nullable<Text>,
        user_id -> Nullable<Text>,
        active -> Nullable<Bool>,
        /// True while the invitation waits because the daily limit was reached.
        awaits_invitation -> Bool,
        updated_at -> BigInt,
        /// The last day of access that the person had when they left, or under an earlier address.
        last_day -> Nullable<Text>,
    }
}

diesel::table! {
    scim_groups (workspace_id, id) {
        workspace_id -> Text,
        id -> Text,
        /// The name in lower case, which is unique in the workspace.
        name_key -> Text,
        name -> Text,
        external_id -> Nullable<Text>,
        role -> Nullable<Text>,
        updated_at -> BigInt,
    }
}

diesel::table! {
    scim_members (workspace_id, group_id, scim_user_id) {
        workspace_id -> Text,
        group_id -> Text,
        scim_user_id -> Text,
    }
}

diesel::table! {
    approval_rules (workspace_id) {
        workspace_id -> Text,
        /// For each currency, the amount above which refunds need approval.
        refunds_over -> Text,
        /// Whether changes to the payout account and the payment methods need approval.
        covers_destinations -> Bool,
    }
}

diesel::table! {
    approvals (workspace_id, id) {
        workspace_id -> Text,
        id -> Text,
        kind -> Text,
        /// What the request would change, such as a refund's id. Empty for the payout account.
        about -> Text,
        state -> Text,
        summary -> Text,
        asker_id -> Text,
        asker_name -> Text,
        key_id -> Nullable<Text>,
        /// The operation to run on approval. It is cleared when the request is closed.
        sealed_deed -> Nullable<Text>,
        closing_note -> Nullable<Text>,
    }
}

diesel::allow_tables_to_appear_in_same_query!(scim_groups, scim_members);
diesel::allow_tables_to_appear_in_same_query!(scim_users, invitations);
diesel::allow_tables_to_appear_in_same_query!(scim_users, memberships);

diesel::table! {
    deleted_scim_users (workspace_id, id) {
        workspace_id -> Text,
        id -> Text,
    }
}

diesel::allow_tables_to_appear_in_same_query!(approval_rules, memberships);
diesel::allow_tables_to_appear_in_same_query!(approval_rules, workspaces);
