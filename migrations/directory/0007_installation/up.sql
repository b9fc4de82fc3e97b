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
-- The latest time that a server saw and did not doubt.
ALTER TABLE installation ADD COLUMN clock_seen_at BIGINT;

-- The workspace was purged, or was never saved, so its absence is no fault.
ALTER TABLE slug_claims ADD COLUMN is_vacant BOOLEAN NOT NULL DEFAULT FALSE;
