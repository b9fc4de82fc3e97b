-- A last day is a date on the workspace's calendar, as in 2027-03-01.

CREATE INDEX audit_entries_by_target ON audit_entries (workspace_id, target_id, id);
-- The expression is repeated, to the letter, in workspaces/audit/reading.rs.
CREATE INDEX audit_entries_by_strand ON audit_entries (
    workspace_id,
    (coalesce(mode, 'both') || CASE WHEN actor_id IN ('system', 'buyer') THEN ' automatic' ELSE '' END),
    id
);

-- When each former member last went. No invitation from before then lets them back in.
CREATE TABLE departures (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    user_id TEXT NOT NULL,
    departed_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, user_id)
);
INSERT INTO departures
SELECT workspace_id, target_id, max(occurred_at) FROM audit_entries
WHERE action IN ('member.left', 'member.removed')
GROUP BY workspace_id, target_id;

ALTER TABLE invitations ADD COLUMN inviter_id TEXT;
ALTER TABLE invitations ADD COLUMN inviter_last_day TEXT;
ALTER TABLE invitations ADD COLUMN last_day TEXT;
UPDATE invitations SET inviter_id = (
    SELECT actor_id FROM audit_entries
    WHERE audit_entries.workspace_id = invitations.workspace_id AND target_id = invitations.id
        AND action IN ('invitation.created', 'invitation.resent')
);
-- Those whose sender has gone, or has lost the right to invite, at any time since.
UPDATE invitations SET state = 'lapsed' WHERE state = 'pending' AND EXISTS (
    SELECT 1 FROM audit_entries sent JOIN audit_entries later
        ON later.workspace_id = sent.workspace_id AND later.target_id = sent.actor_id AND later.number > sent.number
    WHERE sent.workspace_id = invitations.workspace_id AND sent.target_id = invitations.id
        AND sent.action IN ('invitation.created', 'invitation.resent')
        AND later.action IN ('member.left', 'member.removed', 'member.role_changed')
);

ALTER TABLE memberships ADD COLUMN inviter_id TEXT;
ALTER TABLE memberships ADD COLUMN inviter_name TEXT;
ALTER TABLE memberships ADD COLUMN last_day TEXT;
ALTER TABLE memberships ADD COLUMN last_day_setter_id TEXT;
ALTER TABLE memberships ADD COLUMN last_active_at BIGINT;
UPDATE memberships SET
    (inviter_id, inviter_name) = (
        SELECT invitations.inviter_id, invitations.inviter_name
        FROM audit_entries JOIN invitations
            ON invitations.workspace_id = audit_entries.workspace_id AND invitations.id = audit_entries.target_id
        WHERE audit_entries.workspace_id = memberships.workspace_id AND actor_id = memberships.user_id
            AND action = 'invitation.accepted'
        ORDER BY number DESC LIMIT 1
    ),
    last_active_at = (
        SELECT occurred_at FROM audit_entries
        WHERE audit_entries.workspace_id = memberships.workspace_id AND actor_id = memberships.user_id
        ORDER BY audit_entries.id DESC LIMIT 1
    );

-- needs_review: its maker has gone, and nobody has yet rolled it or said to keep it.
ALTER TABLE api_keys ADD COLUMN needs_review BOOLEAN NOT NULL DEFAULT FALSE;
UPDATE api_keys SET needs_review = TRUE WHERE ends_at IS NULL AND EXISTS (
    SELECT 1 FROM departures
    WHERE departures.workspace_id = api_keys.workspace_id AND user_id = creator_id AND departed_at >= created_at
);

ALTER TABLE webhook_endpoints ADD COLUMN creator_id TEXT;
ALTER TABLE webhook_endpoints ADD COLUMN needs_review BOOLEAN NOT NULL DEFAULT FALSE;
UPDATE webhook_endpoints SET creator_id = (
    SELECT coalesce(api_keys.creator_id, actor_id)
    FROM audit_entries LEFT JOIN api_keys
        ON api_keys.workspace_id = audit_entries.workspace_id AND api_keys.mode = audit_entries.mode
        AND api_keys.id = actor_id
    WHERE audit_entries.workspace_id = webhook_endpoints.workspace_id AND target_id = webhook_endpoints.id
        AND action IN ('webhook.created', 'webhook.updated') AND values_after LIKE '%"url":%'
    ORDER BY number DESC LIMIT 1
);
UPDATE webhook_endpoints SET needs_review = TRUE WHERE EXISTS (
    SELECT 1 FROM departures
    WHERE departures.workspace_id = webhook_endpoints.workspace_id AND user_id = creator_id
        AND departed_at >= created_at
);

ALTER TABLE billing_records ADD COLUMN payouts_paused BOOLEAN NOT NULL DEFAULT FALSE;
