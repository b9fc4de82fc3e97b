ALTER TABLE spent_requests ADD COLUMN request_id TEXT;

CREATE TABLE api_keys (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    mode TEXT NOT NULL,
    id TEXT NOT NULL,
    name TEXT NOT NULL,
    kind TEXT NOT NULL,
    access TEXT NOT NULL,
    grants TEXT NOT NULL,
    prefix TEXT NOT NULL,
    -- Of a bearer token, or of a signing key's id.
    lookup_hash TEXT NOT NULL,
    sealed_secret TEXT,
    creator_id TEXT NOT NULL,
    creator_name TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    last_used_at BIGINT,
    ends_at BIGINT,
    ended_by_archive BOOLEAN NOT NULL,
    PRIMARY KEY (workspace_id, mode, id)
);
CREATE UNIQUE INDEX api_keys_by_hash ON api_keys (workspace_id, mode, lookup_hash);

CREATE TABLE webhook_endpoints (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    mode TEXT NOT NULL,
    id TEXT NOT NULL,
    url TEXT NOT NULL,
    description TEXT,
    events TEXT NOT NULL,
    sealed_secret TEXT NOT NULL,
    active BOOLEAN NOT NULL,
    consecutive_failures BIGINT NOT NULL,
    failing_since BIGINT,
    disabled_at BIGINT,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode, id)
);

CREATE TABLE webhook_deliveries (
    workspace_id TEXT NOT NULL,
    mode TEXT NOT NULL,
    id TEXT NOT NULL,
    endpoint_id TEXT NOT NULL,
    event_id TEXT NOT NULL,
    kind TEXT NOT NULL,
    status TEXT NOT NULL,
    attempts TEXT NOT NULL,
    next_attempt_at BIGINT,
    retry_until BIGINT NOT NULL,
    drop_at BIGINT,
    given_up_because TEXT,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode, id),
    FOREIGN KEY (workspace_id, mode, endpoint_id) REFERENCES webhook_endpoints (workspace_id, mode, id),
    FOREIGN KEY (workspace_id, mode, event_id) REFERENCES events (workspace_id, mode, id)
);
CREATE INDEX webhook_deliveries_by_endpoint ON webhook_deliveries (workspace_id, mode, endpoint_id, id);
CREATE INDEX webhook_deliveries_by_event ON webhook_deliveries (workspace_id, mode, event_id);
CREATE INDEX webhook_deliveries_by_status ON webhook_deliveries (workspace_id, mode, status, id);
CREATE INDEX webhook_deliveries_by_kind ON webhook_deliveries (workspace_id, mode, kind, id);
