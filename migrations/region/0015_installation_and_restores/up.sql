-- The same in all three databases of one installation.
ALTER TABLE installation ADD COLUMN id TEXT;
-- Raised once the upgrade steps that SQL cannot make have finished too.
ALTER TABLE installation ADD COLUMN format BIGINT NOT NULL DEFAULT 2;
-- Set on the source and the target of `copy-to-postgres` while they must not be served.
ALTER TABLE installation ADD COLUMN copy_state TEXT;
-- PostgreSQL's OID for this table. A restored dump has another.
ALTER TABLE installation ADD COLUMN table_oid BIGINT;
-- When the backup that was last restored had been taken.
ALTER TABLE installation ADD COLUMN restored_from BIGINT;
-- From a restore until `payouts release`.
ALTER TABLE installation ADD COLUMN payouts_held BOOLEAN NOT NULL DEFAULT FALSE;

-- What happened between these two times was lost when a backup was restored.
ALTER TABLE workspaces ADD COLUMN backup_taken_at BIGINT;
ALTER TABLE workspaces ADD COLUMN backup_restored_at BIGINT;
ALTER TABLE workspaces ADD COLUMN needs_access_review BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE workspaces ADD COLUMN purge_not_before BIGINT;
CREATE INDEX workspaces_moving ON workspaces (id) WHERE move_state IS NOT NULL;

-- A renewal that the buyer may have been sent before a backup was restored.
ALTER TABLE invoices ADD COLUMN awaits_sending BOOLEAN NOT NULL DEFAULT FALSE;

-- Chargebacks that were won. They no longer count in `reversed`.
ALTER TABLE payments ADD COLUMN won_back BIGINT NOT NULL DEFAULT 0;

-- Callbacks about the operator's own account that fit no order. They belong to the operator, and to no workspace.
CREATE TABLE unmatched_callbacks (
    id TEXT NOT NULL PRIMARY KEY,
    order_id TEXT NOT NULL,
    status TEXT NOT NULL,
    amount BIGINT,
    currency TEXT,
    page_ref TEXT,
    transaction_id TEXT,
    -- Of the callback's content, so that a repeat is kept once.
    fingerprint TEXT NOT NULL UNIQUE,
    resolution TEXT
);
CREATE INDEX unmatched_callbacks_by_order ON unmatched_callbacks (order_id);

-- Without statistics, PostgreSQL could check a foreign key to a customer through one of these, reading every customer
-- of the workspace. It cannot use a partial index for that.
DROP INDEX customers_by_external_id;
DROP INDEX customers_by_email;
CREATE UNIQUE INDEX customers_by_external_id ON customers (workspace_id, mode, external_id)
    WHERE external_id IS NOT NULL;
CREATE INDEX customers_by_email ON customers (workspace_id, mode, email, id) WHERE email IS NOT NULL;
