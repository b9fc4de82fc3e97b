//! The tables for single sign-on, SCIM and approvals.

use super::workspace::{invitations, memberships};

diesel::table! {
    sso_connections (workspace_id) {
        workspace_id -> Text,
        id -> Text,
        issuer -> Text,
        client_id -> Text,
        sealed_secret -> Text,
        recovery_hashes -> Text,
        sealed_pending -> Nullable<Text>,
        hosted_domain -> Nullable<Text>,
        is_domain_known -> Bool,
    }
}

diesel::table! {
    sso_links (workspace_id, user_id) {
        workspace_id -> Text,
        user_id -> Text,
        subject -> Nullable<Text>,
        is_exempt -> Bool,
    }
}

diesel::table! {
    sso_passes (workspace_id, user_id, sign_in_id) {
        workspace_id -> Text,
        user_id -> Text,
        sign_in_id -> Text,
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
        name_key -> Text,
        attributes -> Text,
        email -> Nullable<Text>,
        user_id -> Nullable<Text>,
        active -> Nullable<Bool>,
        awaits_invitation -> Bool,
        updated_at -> BigInt,
        last_day -> Nullable<Text>,
    }
}

diesel::table! {
    scim_groups (workspace_id, id) {
        workspace_id -> Text,
        id -> Text,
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
        refunds_over -> Text,
        covers_destinations -> Bool,
    }
}

diesel::table! {
    approvals (workspace_id, id) {
        workspace_id -> Text,
        id -> Text,
        kind -> Text,
        about -> Text,
        state -> Text,
        summary -> Text,
        asker_id -> Text,
        asker_name -> Text,
        key_id -> Nullable<Text>,
        sealed_deed -> Nullable<Text>,
        closing_note -> Nullable<Text>,
    }
}

diesel::allow_tables_to_appear_in_same_query!(scim_groups, scim_members);
diesel::allow_tables_to_appear_in_same_query!(scim_users, invitations);
diesel::allow_tables_to_appear_in_same_query!(scim_users, memberships);
