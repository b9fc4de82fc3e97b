-- So that a page reads a few of a person's workspaces, and one page of a team, however many there are.
DROP INDEX memberships_by_user;
CREATE INDEX memberships_by_user ON memberships (user_id, coalesce(last_active_at, joined_at));
CREATE INDEX memberships_by_rank ON memberships (workspace_id, (role <> 'owner'), role, joined_at, user_id, last_day);
CREATE INDEX workspaces_by_heir ON workspaces (transfer_to);

CREATE TABLE daily_volumes (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    mode TEXT NOT NULL,
    timezone TEXT NOT NULL,
    starts_at BIGINT NOT NULL,
    currency TEXT NOT NULL,
    payment_count BIGINT NOT NULL,
    paid BIGINT NOT NULL,
    refunded BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode, timezone, starts_at, currency)
);
