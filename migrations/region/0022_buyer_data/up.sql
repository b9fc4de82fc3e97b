ALTER TABLE customers ADD COLUMN erased_at BIGINT;
ALTER TABLE checkout_sessions ADD COLUMN erased_at BIGINT;
ALTER TABLE audit_entries ADD COLUMN erased_hash TEXT;
ALTER TABLE brands ADD COLUMN privacy_url TEXT;

-- These let an erasure find a buyer's rows without reading the workspace's. The program fills in the stored rows.
ALTER TABLE events ADD COLUMN object_id TEXT;
CREATE INDEX events_by_object ON events (workspace_id, mode, object_id);
ALTER TABLE spent_requests ADD COLUMN object_id TEXT;
CREATE INDEX spent_requests_by_object ON spent_requests (workspace_id, object_id);
CREATE INDEX approvals_by_subject ON approvals (workspace_id, about);
CREATE INDEX suspense_by_session ON suspense (workspace_id, mode, session_id);
