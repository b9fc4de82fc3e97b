ALTER TABLE payments ADD COLUMN fee BIGINT NOT NULL DEFAULT 0;
ALTER TABLE payments ADD COLUMN fee_currency TEXT;
ALTER TABLE payments ADD COLUMN is_managed BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE payments ADD COLUMN order_id TEXT;
ALTER TABLE payments ADD COLUMN needs_attention BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE payments ADD COLUMN remark TEXT;
CREATE INDEX payments_by_attention ON payments (workspace_id, mode, needs_attention, id);

ALTER TABLE billing_records ADD COLUMN payout_schedule TEXT;

-- One attempt to collect a session's money through a provider. Its id is the order id there.
CREATE TABLE provider_charges (
    workspace_id TEXT NOT NULL,
    mode TEXT NOT NULL,
    id TEXT NOT NULL,
    session_id TEXT NOT NULL,
    provider TEXT NOT NULL,
    managed_in TEXT,
    sealed_account TEXT NOT NULL,
    state TEXT NOT NULL,
    provider_ref TEXT,
    pay_url TEXT,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode, id),
    FOREIGN KEY (workspace_id, mode, session_id) REFERENCES checkout_sessions (workspace_id, mode, id)
);
CREATE INDEX provider_charges_by_session ON provider_charges (workspace_id, mode, session_id);

-- A month is the number year * 12 + month - 1, by the workspace's calendar when the payment was made.
CREATE TABLE fee_totals (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    month BIGINT NOT NULL,
    is_managed BOOLEAN NOT NULL,
    currency TEXT NOT NULL,
    payment_count BIGINT NOT NULL,
    fee BIGINT NOT NULL,
    is_billed BOOLEAN NOT NULL,
    PRIMARY KEY (workspace_id, month, is_managed, currency)
);

CREATE TABLE fee_invoices (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    id TEXT NOT NULL,
    month BIGINT NOT NULL,
    is_open BOOLEAN NOT NULL,
    billed_to TEXT NOT NULL,
    lines TEXT NOT NULL,
    bank_reference TEXT,
    issued_at BIGINT NOT NULL,
    paid_at BIGINT,
    PRIMARY KEY (workspace_id, id)
);
CREATE UNIQUE INDEX fee_invoices_one_a_month ON fee_invoices (workspace_id, month);

-- What the operator holds for a workspace: managed takings, less fees, refunds and payouts.
CREATE TABLE balances (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    currency TEXT NOT NULL,
    amount BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, currency)
);

CREATE TABLE payouts (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    mode TEXT NOT NULL,
    id TEXT NOT NULL,
    status TEXT NOT NULL,
    amount BIGINT NOT NULL CHECK (amount > 0),
    currency TEXT NOT NULL,
    sealed_account TEXT NOT NULL,
    bank_reference TEXT,
    created_at BIGINT NOT NULL,
    paid_at BIGINT,
    PRIMARY KEY (workspace_id, mode, id)
);
CREATE INDEX payouts_by_status ON payouts (workspace_id, mode, status, id);
