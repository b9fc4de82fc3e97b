-- The upgrade to format 3 fills both from the ledger.
CREATE TABLE tax_sums (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    mode TEXT NOT NULL,
    month BIGINT NOT NULL,
    currency TEXT NOT NULL,
    amount BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode, month, currency)
);
ALTER TABLE refunds ADD COLUMN tax BIGINT NOT NULL DEFAULT 0;
