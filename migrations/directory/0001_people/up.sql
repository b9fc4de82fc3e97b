-- Instants are milliseconds since 1970. Everything here must run on both SQLite and PostgreSQL.

CREATE TABLE installation (
    database_name TEXT NOT NULL PRIMARY KEY,
    secret_check TEXT NOT NULL
);

CREATE TABLE users (
    id TEXT NOT NULL PRIMARY KEY,
    name TEXT NOT NULL,
    email TEXT NOT NULL UNIQUE,
    email_verified BOOLEAN NOT NULL,
    password_hash TEXT,
    default_currency TEXT NOT NULL,
    region TEXT NOT NULL,
    timezone TEXT NOT NULL
);

CREATE TABLE sign_ins (
    token_hash TEXT NOT NULL PRIMARY KEY,
    id TEXT NOT NULL,
    user_id TEXT NOT NULL REFERENCES users (id),
    user_agent TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    last_seen_at BIGINT NOT NULL
);
CREATE INDEX sign_ins_by_user ON sign_ins (user_id);

CREATE TABLE account_links (
    token_hash TEXT NOT NULL PRIMARY KEY,
    user_id TEXT NOT NULL REFERENCES users (id),
    purpose TEXT NOT NULL,
    email TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX account_links_by_user ON account_links (user_id);

CREATE TABLE slug_claims (
    slug TEXT NOT NULL PRIMARY KEY,
    workspace_id TEXT NOT NULL,
    region TEXT NOT NULL
);
CREATE INDEX slug_claims_by_workspace ON slug_claims (workspace_id);

CREATE TABLE throttles (
    subject_hash TEXT NOT NULL PRIMARY KEY,
    used BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);

CREATE TABLE spent_forms (
    form_hash TEXT NOT NULL PRIMARY KEY,
    outcome TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);

-- Shaped like a region's, so that one queue serves both. Here workspace_id is always null.
CREATE TABLE jobs (
    id TEXT NOT NULL PRIMARY KEY,
    workspace_id TEXT,
    lane TEXT NOT NULL,
    subject TEXT NOT NULL,
    payload TEXT NOT NULL,
    run_at BIGINT NOT NULL,
    attempts BIGINT NOT NULL,
    failed BOOLEAN NOT NULL,
    last_error TEXT
);
CREATE INDEX jobs_due ON jobs (failed, run_at, lane);
CREATE INDEX jobs_by_lane ON jobs (lane, failed, run_at, id);
