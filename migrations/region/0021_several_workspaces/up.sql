ALTER TABLE workspaces ADD COLUMN environment TEXT;
ALTER TABLE workspaces ADD COLUMN number_prefix TEXT;

-- Null until the member chooses, and then it is on for the Owner alone.
ALTER TABLE memberships ADD COLUMN wants_notices BOOLEAN;
DROP INDEX memberships_by_user;
CREATE INDEX memberships_by_user ON memberships (user_id, coalesce(last_active_at, joined_at), workspace_id);

-- The program gives stored plans their keys.
ALTER TABLE plans ADD COLUMN lookup_key TEXT;
CREATE UNIQUE INDEX plans_by_lookup_key ON plans (workspace_id, mode, lookup_key);

-- What an archive has ended, until someone has taken it up again after the restore, or has declined to.
ALTER TABLE api_keys ADD COLUMN awaits_replacement BOOLEAN NOT NULL DEFAULT FALSE;
UPDATE api_keys SET awaits_replacement = TRUE
WHERE ended_by_archive AND ends_at >= (SELECT archived_at FROM workspaces WHERE workspaces.id = api_keys.workspace_id);

ALTER TABLE subscriptions ADD COLUMN restart_as TEXT;
ALTER TABLE subscriptions ADD COLUMN is_restart BOOLEAN NOT NULL DEFAULT FALSE;
UPDATE subscriptions SET restart_as = CASE WHEN status = 'paused' OR paused_at IS NOT NULL THEN 'paused' ELSE 'active' END
WHERE cancel_reason = 'workspace_archived'
AND cancel_at >= (SELECT archived_at FROM workspaces WHERE workspaces.id = subscriptions.workspace_id);
CREATE INDEX subscriptions_to_restart ON subscriptions (workspace_id, mode, restart_as, id) WHERE restart_as IS NOT NULL;

ALTER TABLE webhook_endpoints ADD COLUMN missed_from BIGINT;
ALTER TABLE webhook_endpoints ADD COLUMN missed_until BIGINT;
