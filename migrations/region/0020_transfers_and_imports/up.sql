-- The reference that a buyer quotes with a bank transfer. It used to be the end of the checkout's id.
ALTER TABLE checkout_sessions ADD COLUMN reference TEXT NOT NULL DEFAULT '';
UPDATE checkout_sessions SET reference = substr(id, length(id) - 7);
CREATE INDEX checkout_sessions_by_reference ON checkout_sessions (workspace_id, mode, reference, id);

CREATE INDEX checkout_sessions_by_buyer ON checkout_sessions (workspace_id, mode, buyer_email, id)
WHERE buyer_email IS NOT NULL;
CREATE INDEX payments_by_payer ON payments (workspace_id, mode, payer_email, id) WHERE payer_email IS NOT NULL;

-- Bank transfer that was turned off. Buyers who saw its details may still send money.
CREATE TABLE former_bank_transfers (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    mode TEXT NOT NULL,
    sealed_details TEXT,
    turned_off_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode)
);
INSERT INTO former_bank_transfers (workspace_id, mode, turned_off_at)
SELECT workspace_id, mode, max(occurred_at) FROM audit_entries
WHERE action = 'payment_method.removed' AND target_id = 'manual' AND mode IS NOT NULL
GROUP BY workspace_id, mode;

-- The faulty rows of an import with their reasons, as JSON, in numbered pieces.
CREATE TABLE import_faults (
    workspace_id TEXT NOT NULL,
    mode TEXT NOT NULL,
    import_id TEXT NOT NULL,
    first_row BIGINT NOT NULL,
    faults TEXT NOT NULL,
    PRIMARY KEY (workspace_id, mode, import_id, first_row),
    FOREIGN KEY (workspace_id, mode, import_id) REFERENCES imports (workspace_id, mode, id)
);

-- For a customer who was imported with nothing but a name, the hash of their whole row.
CREATE TABLE imported_rows (
    workspace_id TEXT NOT NULL,
    mode TEXT NOT NULL,
    customer_id TEXT NOT NULL,
    row_hash TEXT NOT NULL,
    PRIMARY KEY (workspace_id, mode, customer_id),
    FOREIGN KEY (workspace_id, mode, customer_id) REFERENCES customers (workspace_id, mode, id)
);
CREATE INDEX imported_rows_by_hash ON imported_rows (workspace_id, mode, row_hash);
