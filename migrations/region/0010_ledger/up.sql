-- Each row moves an amount from one account to another, and is never changed.
CREATE TABLE ledger (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    mode TEXT NOT NULL,
    id TEXT NOT NULL,
    cause TEXT NOT NULL,
    debit TEXT NOT NULL,
    credit TEXT NOT NULL,
    amount BIGINT NOT NULL CHECK (amount > 0),
    currency TEXT NOT NULL,
    source_id TEXT NOT NULL,
    payment_id TEXT,
    month BIGINT NOT NULL,
    posted_at BIGINT NOT NULL,
    hash TEXT NOT NULL,
    PRIMARY KEY (workspace_id, mode, id)
);
CREATE INDEX ledger_by_cause ON ledger (workspace_id, mode, cause, currency, id);
CREATE INDEX ledger_by_source ON ledger (workspace_id, mode, source_id, id);

CREATE TABLE ledger_sums (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    mode TEXT NOT NULL,
    month BIGINT NOT NULL,
    cause TEXT NOT NULL,
    currency TEXT NOT NULL,
    amount BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode, month, cause, currency)
);

-- How far the program has got with entering what happened before there was a ledger. Null once it is through.
ALTER TABLE workspaces ADD COLUMN books_backlog TEXT;
ALTER TABLE workspaces ADD COLUMN first_open_month BIGINT NOT NULL DEFAULT 0;
UPDATE workspaces SET books_backlog = '', first_open_month = coalesce(
    (SELECT max(month) + 1 FROM fee_totals WHERE fee_totals.workspace_id = workspaces.id AND is_billed), 0
);

ALTER TABLE payments ADD COLUMN refunding BIGINT NOT NULL DEFAULT 0;
ALTER TABLE payments ADD COLUMN reversed BIGINT NOT NULL DEFAULT 0;
ALTER TABLE payments ADD COLUMN channel TEXT;
ALTER TABLE payments ADD COLUMN channel_refunds BOOLEAN NOT NULL DEFAULT TRUE;
DROP INDEX payments_one_an_invoice;
CREATE UNIQUE INDEX payments_one_an_invoice ON payments (workspace_id, mode, invoice_id)
    WHERE invoice_id IS NOT NULL AND status <> 'reversed';
CREATE INDEX payments_by_invoice ON payments (workspace_id, mode, invoice_id) WHERE invoice_id IS NOT NULL;
CREATE INDEX payments_by_order ON payments (workspace_id, mode, order_id) WHERE order_id IS NOT NULL;

ALTER TABLE refunds ADD COLUMN is_by_hand BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE refunds ADD COLUMN provider_key TEXT;
ALTER TABLE refunds ADD COLUMN advance BIGINT NOT NULL DEFAULT 0;
ALTER TABLE refunds ADD COLUMN waits_for TEXT;
ALTER TABLE refunds ADD COLUMN is_sent BOOLEAN NOT NULL DEFAULT TRUE;
ALTER TABLE refunds ADD COLUMN is_withdrawn BOOLEAN NOT NULL DEFAULT FALSE;

ALTER TABLE provider_charges ADD COLUMN payment_ref TEXT;
ALTER TABLE provider_charges ADD COLUMN closes_at BIGINT;
UPDATE provider_charges SET payment_ref = provider_ref WHERE provider = 'xendit';
-- Xendit's callbacks about refunds name neither the order nor the workspace.
CREATE INDEX provider_charges_by_payment ON provider_charges (payment_ref);

ALTER TABLE payment_methods ADD COLUMN is_key_refused BOOLEAN NOT NULL DEFAULT FALSE;

-- Money that a provider took and that fits no checkout.
CREATE TABLE suspense (
    workspace_id TEXT NOT NULL,
    mode TEXT NOT NULL,
    id TEXT NOT NULL,
    order_id TEXT NOT NULL,
    session_id TEXT NOT NULL,
    invoice_id TEXT,
    misfit TEXT NOT NULL,
    amount BIGINT NOT NULL CHECK (amount > 0),
    -- The part that was refunded or reversed at the provider while it was held.
    gone BIGINT NOT NULL,
    currency TEXT NOT NULL,
    is_managed BOOLEAN NOT NULL,
    channel TEXT,
    channel_refunds BOOLEAN NOT NULL,
    is_held BOOLEAN NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode, id),
    FOREIGN KEY (workspace_id, mode, order_id) REFERENCES provider_charges (workspace_id, mode, id)
);
CREATE UNIQUE INDEX suspense_one_an_order ON suspense (workspace_id, mode, order_id);
CREATE INDEX suspense_by_state ON suspense (workspace_id, mode, is_held, id);

ALTER TABLE payouts ADD COLUMN totals_then TEXT NOT NULL DEFAULT '[]';
ALTER TABLE payouts ADD COLUMN sent_at BIGINT;
ALTER TABLE payouts ADD COLUMN remark TEXT;
CREATE INDEX payouts_by_currency ON payouts (workspace_id, mode, currency, id);

ALTER TABLE fee_invoices ADD COLUMN shortfalls TEXT NOT NULL DEFAULT '[]';
ALTER TABLE debts ADD COLUMN is_in_transit BOOLEAN NOT NULL DEFAULT FALSE;
