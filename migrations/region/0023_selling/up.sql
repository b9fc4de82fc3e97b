CREATE TABLE default_taxes (
    workspace_id TEXT NOT NULL PRIMARY KEY REFERENCES workspaces (id),
    tax_terms TEXT NOT NULL
);

-- Null where there is no tax, and on an invoice whose tax is an amount or whose rate was stored before these.
ALTER TABLE prices ADD COLUMN tax_terms TEXT;
ALTER TABLE invoices ADD COLUMN tax_terms TEXT;
ALTER TABLE checkout_sessions ADD COLUMN tax_terms TEXT;
ALTER TABLE checkout_sessions ADD COLUMN tax BIGINT NOT NULL DEFAULT 0;

ALTER TABLE checkout_sessions ADD COLUMN creator_id TEXT;
CREATE INDEX payments_by_amount ON payments (workspace_id, mode, amount, id);
