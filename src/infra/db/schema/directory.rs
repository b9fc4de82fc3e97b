//! The tables of the directory database: accounts, sessions and workspace slugs.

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
        /// Whether the identity provider reported a second factor at the latest sign-in.
        provider_saw_second_factor -> Bool,
        sealed_totp_secret -> Nullable<Text>,
        /// The time step of the last authenticator code that was accepted, so that no code works twice.
        totp_last_step -> BigInt,
        last_workspace_id -> Nullable<Text>,
        has_common_password -> Bool,
        /// Whether the identity provider failed to prove a fresh sign-in when asked.
        provider_cannot_confirm -> Bool,
        deleted_at -> Nullable<BigInt>,
        language -> Nullable<Text>,
        browser_language -> Nullable<Text>,
        suspension_reason -> Nullable<Text>,
    }
}

diesel::table! {
    /// Login sessions.
    sign_ins (token_hash) {
        token_hash -> Text,
        id -> Text,
        user_id -> Text,
        user_agent -> Text,
        created_at -> BigInt,
        last_seen_at -> BigInt,
        /// Whether the session is still waiting for its second factor.
        awaits_code -> Bool,
        has_second_factor -> Bool,
        /// When the user last re-authenticated.
        confirmed_at -> Nullable<BigInt>,
        /// The seed from which the emailed re-authentication code is derived.
        code_seed -> Nullable<Text>,
        code_expires_at -> Nullable<BigInt>,
    }
}

diesel::table! {
    /// Emailed links that verify an address or reset a password.
    account_links (token_hash) {
        token_hash -> Text,
        user_id -> Text,
        purpose -> Text,
        email -> Text,
        expires_at -> BigInt,
    }
}

diesel::table! {
    /// Which workspace has claimed each slug, and in which region it is.
    slug_claims (slug) {
        slug -> Text,
        workspace_id -> Text,
        region -> Text,
        /// Whether the workspace was purged or never saved, so that its absence from the region is expected.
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
    /// Used idempotency keys, each with its encrypted result. Answered passkey challenges are recorded here too.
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
    /// Operations in progress that give a user a membership. An unexpired row blocks the account's deletion.
    gains (id) {
        id -> Text,
        user_id -> Text,
        expires_at -> BigInt,
    }
}

diesel::joinable!(sign_ins -> users (user_id));
diesel::allow_tables_to_appear_in_same_query!(passkeys, recovery_codes, sign_ins, users);

diesel::table! {
    /// The keys for keyed hashes. The one row is written when the secret key is first rotated.
    hash_keys (id) {
        id -> BigInt,
        sealed_keys -> Text,
    }
}

diesel::table! {
    /// Sign-ups whose emailed link has not been used yet.
    sign_ups (token_hash) {
        token_hash -> Text,
        email -> Text,
        /// A hash of a secret in the browser that started the sign-up.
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

diesel::table! {
    /// The workspaces that were suspended because their Owner was.
    owner_suspensions (workspace_id) {
        workspace_id -> Text,
        user_id -> Text,
    }
}

diesel::table! {
    /// Keyed hashes of the payout account numbers of suspended workspaces.
    flagged_accounts (account_hash, workspace_id) {
        account_hash -> Text,
        workspace_id -> Text,
    }
}
