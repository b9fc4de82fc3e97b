-- Instants are milliseconds since 1970. Everything here must run on both SQLite and PostgreSQL.

CREATE TABLE installation (
    database_name TEXT NOT NULL PRIMARY KEY,
    secret_check TEXT NOT NULL
);

CREATE TABLE workspaces (
    id TEXT NOT NULL PRIMARY KEY,
    name TEXT NOT NULL,
    slug TEXT NOT NULL,
    region TEXT NOT NULL,
    default_currency TEXT NOT NULL,
    timezone TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    changed_at BIGINT NOT NULL,
    archived_at BIGINT,
    transfer_id TEXT,
    transfer_to TEXT,
    transfer_expires_at BIGINT,
    audit_count BIGINT NOT NULL,
    audit_seal TEXT NOT NULL
);

CREATE TABLE memberships (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    user_id TEXT NOT NULL,
    role TEXT NOT NULL,
    joined_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, user_id)
);
CREATE UNIQUE INDEX memberships_one_owner ON memberships (workspace_id) WHERE role = 'owner';
CREATE INDEX memberships_by_user ON memberships (user_id);

CREATE TABLE invitations (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    id TEXT NOT NULL,
    email TEXT NOT NULL,
    role TEXT NOT NULL,
    token_hash TEXT NOT NULL,
    state TEXT NOT NULL,
    inviter_name TEXT NOT NULL,
    expires_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, id)
);
CREATE UNIQUE INDEX invitations_by_token ON invitations (workspace_id, token_hash);
-- With a bare column in the condition, SQLite compiles each query on state again for every run, to see if this fits.
CREATE UNIQUE INDEX invitations_one_pending ON invitations (workspace_id, email) WHERE state || '' = 'pending';
CREATE INDEX invitations_by_state ON invitations (workspace_id, state, id);
CREATE INDEX invitations_by_email ON invitations (email, workspace_id);

CREATE TABLE audit_entries (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    id TEXT NOT NULL,
    number BIGINT NOT NULL,
    occurred_at BIGINT NOT NULL,
    workspace_name TEXT NOT NULL,
    mode TEXT,
    actor_id TEXT NOT NULL,
    actor_name TEXT NOT NULL,
    action TEXT NOT NULL,
    sentence TEXT NOT NULL,
    target_id TEXT NOT NULL,
    values_before TEXT NOT NULL,
    values_after TEXT NOT NULL,
    hash TEXT NOT NULL,
    PRIMARY KEY (workspace_id, id)
);
CREATE UNIQUE INDEX audit_entries_by_number ON audit_entries (workspace_id, number);
CREATE INDEX audit_entries_by_actor ON audit_entries (workspace_id, actor_id, id);
CREATE INDEX audit_entries_by_action ON audit_entries (workspace_id, action, id);

-- Forms and idempotency keys that have acted, each with its encrypted outcome.
CREATE TABLE spent_requests (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    key_hash TEXT NOT NULL,
    request_hash TEXT NOT NULL,
    outcome TEXT NOT NULL,
    expires_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, key_hash)
);

CREATE TABLE jobs (
    id TEXT NOT NULL PRIMARY KEY,
    workspace_id TEXT REFERENCES workspaces (id),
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
CREATE INDEX jobs_by_subject ON jobs (workspace_id, subject);
