diesel::table! {
    users (id) {
        id -> Text,
        name -> Text,
        email -> Text,
        email_verified -> Bool,
        password_hash -> Nullable<Text>,
        default_currency -> Text,
        region -> Text,
        timezone -> Text,
        provider_issuer -> Nullable<Text>,
        provider_subject -> Nullable<Text>,
        provider_saw_second_factor -> Bool,
        sealed_totp_secret -> Nullable<Text>,
        totp_last_step -> BigInt,
        last_workspace_id -> Nullable<Text>,
        has_common_password -> Bool,
        provider_cannot_confirm -> Bool,
        deleted_at -> Nullable<BigInt>,
        language -> Nullable<Text>,
        browser_language -> Nullable<Text>,
    }
}

diesel::table! {
    sign_ins (token_hash) {
        token_hash -> Text,
        id -> Text,
        user_id -> Text,
        user_agent -> Text,
        created_at -> BigInt,
        last_seen_at -> BigInt,
        awaits_code -> Bool,
        has_second_factor -> Bool,
        confirmed_at -> Nullable<BigInt>,
        code_seed -> Nullable<Text>,
        code_expires_at -> Nullable<BigInt>,
    }
}

diesel::table! {
    account_links (token_hash) {
        token_hash -> Text,
        user_id -> Text,
        purpose -> Text,
        email -> Text,
        expires_at -> BigInt,
    }
}

diesel::table! {
    slug_claims (slug) {
        slug -> Text,
        workspace_id -> Text,
        region -> Text,
        is_vacant -> Bool,
    }
}

diesel::table! {
    throttles (subject_hash) {
        subject_hash -> Text,
        used -> BigInt,
        expires_at -> BigInt,
    }
}

diesel::table! {
    spent_forms (form_hash) {
        form_hash -> Text,
        outcome -> Text,
        expires_at -> BigInt,
        user_id -> Nullable<Text>,
    }
}

diesel::table! {
    recovery_codes (user_id, code_hash) {
        user_id -> Text,
        code_hash -> Text,
    }
}

diesel::table! {
    passkeys (id) {
        id -> Text,
        user_id -> Text,
        credential_hash -> Text,
        credential -> Text,
        name -> Text,
        last_used_at -> Nullable<BigInt>,
    }
}

diesel::table! {
    gains (id) {
        id -> Text,
        user_id -> Text,
        expires_at -> BigInt,
    }
}

diesel::joinable!(sign_ins -> users (user_id));
diesel::allow_tables_to_appear_in_same_query!(passkeys, recovery_codes, sign_ins, users);

diesel::table! {
    hash_keys (id) {
        id -> BigInt,
        sealed_keys -> Text,
    }
}

diesel::table! {
    sign_ups (token_hash) {
        token_hash -> Text,
        email -> Text,
        browser_hash -> Text,
        sealed_details -> Text,
        expires_at -> BigInt,
    }
}

diesel::table! {
    former_addresses (user_id, address_hash) {
        user_id -> Text,
        address_hash -> Text,
    }
}
