diesel::table! {
    workspaces (id) {
        id -> Text,
        name -> Text,
        slug -> Text,
        region -> Text,
        default_currency -> Text,
        timezone -> Text,
        created_at -> BigInt,
        changed_at -> BigInt,
        archived_at -> Nullable<BigInt>,
        transfer_id -> Nullable<Text>,
        transfer_to -> Nullable<Text>,
        transfer_expires_at -> Nullable<BigInt>,
        audit_count -> BigInt,
        audit_seal -> Text,
        is_live -> Bool,
        has_been_live -> Bool,
        letterhead -> Nullable<Text>,
        requires_second_factor -> Bool,
        move_state -> Nullable<Text>,
        test_mail_resumes_at -> Nullable<BigInt>,
        suspension_reason -> Nullable<Text>,
        is_approved_for_managed -> Bool,
        first_open_month -> BigInt,
        requires_sso -> Bool,
        logo_id -> Nullable<Text>,
        language -> Text,
        backup_taken_at -> Nullable<BigInt>,
        backup_restored_at -> Nullable<BigInt>,
        needs_access_review -> Bool,
        purge_not_before -> Nullable<BigInt>,
        environment -> Nullable<Text>,
        number_prefix -> Nullable<Text>,
    }
}

diesel::table! {
    memberships (workspace_id, user_id) {
        workspace_id -> Text,
        user_id -> Text,
        role -> Text,
        joined_at -> BigInt,
        inviter_id -> Nullable<Text>,
        inviter_name -> Nullable<Text>,
        last_day -> Nullable<Text>,
        last_day_setter_id -> Nullable<Text>,
        last_active_at -> Nullable<BigInt>,
        wants_notices -> Nullable<Bool>,
    }
}

diesel::table! {
    departures (workspace_id, user_id) {
        workspace_id -> Text,
        user_id -> Text,
        departed_at -> BigInt,
        last_day -> Nullable<Text>,
    }
}

diesel::table! {
    handover_reviews (workspace_id, item) {
        workspace_id -> Text,
        item -> Text,
        former_owner_id -> Nullable<Text>,
        handed_over_at -> BigInt,
    }
}

diesel::table! {
    invitations (workspace_id, id) {
        workspace_id -> Text,
        id -> Text,
        email -> Text,
        role -> Text,
        token_hash -> Text,
        state -> Text,
        inviter_name -> Text,
        expires_at -> BigInt,
        inviter_id -> Nullable<Text>,
        inviter_last_day -> Nullable<Text>,
        last_day -> Nullable<Text>,
        is_provisioned -> Bool,
    }
}

diesel::table! {
    audit_entries (workspace_id, id) {
        workspace_id -> Text,
        id -> Text,
        number -> BigInt,
        occurred_at -> BigInt,
        workspace_name -> Text,
        mode -> Nullable<Text>,
        actor_id -> Text,
        actor_name -> Text,
        action -> Text,
        sentence -> Text,
        target_id -> Text,
        values_before -> Text,
        values_after -> Text,
        hash -> Text,
        wording -> Nullable<Text>,
        erased_hash -> Nullable<Text>,
    }
}

diesel::table! {
    spent_requests (workspace_id, key_hash) {
        workspace_id -> Text,
        key_hash -> Text,
        request_hash -> Text,
        outcome -> Text,
        expires_at -> BigInt,
        request_id -> Nullable<Text>,
        object_id -> Nullable<Text>,
    }
}

diesel::table! {
    api_keys (workspace_id, mode, id) {
        workspace_id -> Text,
        mode -> Text,
        id -> Text,
        name -> Text,
        kind -> Text,
        access -> Text,
        grants -> Text,
        prefix -> Text,
        lookup_hash -> Text,
        sealed_secret -> Nullable<Text>,
        creator_id -> Text,
        creator_name -> Text,
        created_at -> BigInt,
        last_used_at -> Nullable<BigInt>,
        ends_at -> Nullable<BigInt>,
        ended_by_archive -> Bool,
        needs_review -> Bool,
        awaits_replacement -> Bool,
    }
}

diesel::joinable!(memberships -> workspaces (workspace_id));
diesel::joinable!(invitations -> workspaces (workspace_id));
diesel::allow_tables_to_appear_in_same_query!(audit_entries, invitations, memberships, workspaces);

diesel::table! {
    /// The columns of `workspaces` in which an upgrade keeps its progress. diesel allows a table 32 columns.
    #[sql_name = "workspaces"]
    upgrade_progress (id) {
        id -> Text,
        books_backlog -> Nullable<Text>,
        terms_backlog -> Nullable<Text>,
    }
}
