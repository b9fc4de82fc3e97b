ALTER TABLE workspaces ADD COLUMN requires_sso BOOLEAN NOT NULL DEFAULT FALSE;

CREATE TABLE sso_connections (
    workspace_id TEXT NOT NULL PRIMARY KEY REFERENCES workspaces (id),
    -- New with each provider, so that a trip to the last one proves nothing.
    id TEXT NOT NULL,
    issuer TEXT NOT NULL,
    client_id TEXT NOT NULL,
    sealed_secret TEXT NOT NULL,
    recovery_hashes TEXT NOT NULL
);

CREATE TABLE sso_links (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    user_id TEXT NOT NULL,
    subject TEXT,
    is_exempt BOOLEAN NOT NULL,
    PRIMARY KEY (workspace_id, user_id)
);
CREATE UNIQUE INDEX sso_links_by_subject ON sso_links (workspace_id, subject);

CREATE TABLE sso_passes (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    user_id TEXT NOT NULL,
    sign_in_id TEXT NOT NULL,
    is_by_code BOOLEAN NOT NULL,
    expires_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, user_id, sign_in_id)
);

CREATE TABLE scim_tokens (
    workspace_id TEXT NOT NULL PRIMARY KEY REFERENCES workspaces (id),
    id TEXT NOT NULL,
    token_hash TEXT NOT NULL,
    maker_id TEXT NOT NULL,
    last_used_at BIGINT
);

CREATE TABLE scim_users (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    id TEXT NOT NULL,
    -- The userName in lower case.
    name_key TEXT NOT NULL,
    attributes TEXT NOT NULL,
    email TEXT,
    -- While they are a member.
    user_id TEXT,
    -- As last sent, and null once the attribute has been removed.
    active BOOLEAN,
    awaits_invitation BOOLEAN NOT NULL,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, id)
);
CREATE UNIQUE INDEX scim_users_by_name ON scim_users (workspace_id, name_key);
CREATE UNIQUE INDEX scim_users_by_email ON scim_users (workspace_id, email);
CREATE UNIQUE INDEX scim_users_by_member ON scim_users (workspace_id, user_id);

CREATE TABLE scim_groups (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    id TEXT NOT NULL,
    name_key TEXT NOT NULL,
    name TEXT NOT NULL,
    external_id TEXT,
    role TEXT,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, id)
);
CREATE UNIQUE INDEX scim_groups_by_name ON scim_groups (workspace_id, name_key);

CREATE TABLE scim_members (
    workspace_id TEXT NOT NULL,
    group_id TEXT NOT NULL,
    scim_user_id TEXT NOT NULL,
    PRIMARY KEY (workspace_id, group_id, scim_user_id),
    FOREIGN KEY (workspace_id, group_id) REFERENCES scim_groups (workspace_id, id),
    FOREIGN KEY (workspace_id, scim_user_id) REFERENCES scim_users (workspace_id, id)
);
CREATE INDEX scim_members_by_user ON scim_members (workspace_id, scim_user_id, group_id);

CREATE TABLE approval_rules (
    workspace_id TEXT NOT NULL PRIMARY KEY REFERENCES workspaces (id),
    -- A sum for each currency, in minor units.
    refunds_over TEXT NOT NULL,
    covers_destinations BOOLEAN NOT NULL
);

CREATE TABLE approvals (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    id TEXT NOT NULL,
    kind TEXT NOT NULL,
    about TEXT NOT NULL,
    state TEXT NOT NULL,
    summary TEXT NOT NULL,
    asker_id TEXT NOT NULL,
    asker_name TEXT NOT NULL,
    key_id TEXT,
    -- What is to be done, until the request closes. It can hold a provider's key.
    sealed_deed TEXT,
    closing_note TEXT,
    PRIMARY KEY (workspace_id, id)
);
CREATE INDEX approvals_by_state ON approvals (workspace_id, state, id);

ALTER TABLE refunds ADD COLUMN is_unapproved BOOLEAN NOT NULL DEFAULT FALSE;
