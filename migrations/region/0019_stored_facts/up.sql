-- Payments of managed money that left suspense only to be returned. They used to be told by their missing fee.
CREATE TABLE managed_returns (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    payment_id TEXT NOT NULL,
    PRIMARY KEY (workspace_id, payment_id)
);
INSERT INTO managed_returns (workspace_id, payment_id)
SELECT workspace_id, id FROM payments WHERE is_managed AND fee_currency IS NULL;

-- SCIM users that were deleted. An identity provider may go on naming them in its groups.
CREATE TABLE deleted_scim_users (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    id TEXT NOT NULL,
    PRIMARY KEY (workspace_id, id)
);
INSERT INTO deleted_scim_users (workspace_id, id)
SELECT DISTINCT workspace_id, target_id FROM audit_entries WHERE action = 'scim_user.deleted';
