-- Amounts are in the currency's smallest unit. Columns named metadata, lines, methods and look hold JSON.

ALTER TABLE workspaces ADD COLUMN is_live BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE workspaces ADD COLUMN has_been_live BOOLEAN NOT NULL DEFAULT FALSE;

ALTER TABLE workspaces ADD COLUMN letterhead TEXT;

CREATE TABLE billing_records (
    workspace_id TEXT NOT NULL PRIMARY KEY REFERENCES workspaces (id),
    legal_name TEXT,
    invoice_address TEXT,
    tax_id TEXT,
    sealed_payout_account TEXT
);

CREATE TABLE events (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    mode TEXT NOT NULL,
    id TEXT NOT NULL,
    kind TEXT NOT NULL,
    object TEXT NOT NULL,
    occurred_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode, id)
);
CREATE INDEX events_by_kind ON events (workspace_id, mode, kind, id);

CREATE TABLE counters (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    mode TEXT NOT NULL,
    series TEXT NOT NULL,
    last_number BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode, series)
);

CREATE TABLE payment_methods (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    mode TEXT NOT NULL,
    kind TEXT NOT NULL,
    sealed_setup TEXT NOT NULL,
    position BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode, kind)
);

CREATE TABLE templates (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    mode TEXT NOT NULL,
    id TEXT NOT NULL,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    is_default BOOLEAN NOT NULL,
    look TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode, id)
);
CREATE UNIQUE INDEX templates_one_default ON templates (workspace_id, mode, kind) WHERE is_default;

CREATE TABLE customers (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    mode TEXT NOT NULL,
    id TEXT NOT NULL,
    name TEXT,
    email TEXT,
    phone TEXT,
    tax_id TEXT,
    external_id TEXT,
    metadata TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode, id)
);
CREATE UNIQUE INDEX customers_by_external_id ON customers (workspace_id, mode, external_id);
CREATE INDEX customers_by_email ON customers (workspace_id, mode, email, id);

-- One row for each word that a customer can be found by. all_terms repeats the others, to match them without a join.
CREATE TABLE customer_terms (
    workspace_id TEXT NOT NULL,
    mode TEXT NOT NULL,
    term TEXT NOT NULL,
    customer_id TEXT NOT NULL,
    all_terms TEXT NOT NULL,
    PRIMARY KEY (workspace_id, mode, term, customer_id),
    FOREIGN KEY (workspace_id, mode, customer_id) REFERENCES customers (workspace_id, mode, id)
);
CREATE INDEX customer_terms_by_customer ON customer_terms (workspace_id, mode, customer_id);

CREATE TABLE plans (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    mode TEXT NOT NULL,
    id TEXT NOT NULL,
    name TEXT NOT NULL,
    description TEXT,
    interval_unit TEXT NOT NULL,
    interval_count BIGINT NOT NULL,
    trial_days BIGINT NOT NULL,
    active BOOLEAN NOT NULL,
    metadata TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode, id)
);

CREATE TABLE prices (
    workspace_id TEXT NOT NULL,
    mode TEXT NOT NULL,
    id TEXT NOT NULL,
    plan_id TEXT NOT NULL,
    amount BIGINT NOT NULL CHECK (amount > 0),
    currency TEXT NOT NULL,
    PRIMARY KEY (workspace_id, mode, id),
    FOREIGN KEY (workspace_id, mode, plan_id) REFERENCES plans (workspace_id, mode, id)
);
CREATE INDEX prices_by_plan ON prices (workspace_id, mode, plan_id, id);

CREATE TABLE subscriptions (
    workspace_id TEXT NOT NULL,
    mode TEXT NOT NULL,
    id TEXT NOT NULL,
    customer_id TEXT NOT NULL,
    plan_id TEXT NOT NULL,
    price_id TEXT NOT NULL,
    status TEXT NOT NULL,
    anchor BIGINT NOT NULL,
    periods_since_anchor BIGINT NOT NULL,
    period_start BIGINT NOT NULL,
    period_end BIGINT NOT NULL,
    trial_end BIGINT,
    pending_discount BIGINT NOT NULL,
    paused_at BIGINT,
    resume_at BIGINT,
    cancel_at BIGINT,
    cancel_reason TEXT,
    metadata TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode, id),
    FOREIGN KEY (workspace_id, mode, customer_id) REFERENCES customers (workspace_id, mode, id),
    FOREIGN KEY (workspace_id, mode, plan_id) REFERENCES plans (workspace_id, mode, id),
    FOREIGN KEY (workspace_id, mode, price_id) REFERENCES prices (workspace_id, mode, id)
);
CREATE INDEX subscriptions_by_status ON subscriptions (workspace_id, mode, status, id);
CREATE INDEX subscriptions_by_customer ON subscriptions (workspace_id, mode, customer_id, id);
CREATE INDEX subscriptions_by_plan ON subscriptions (workspace_id, mode, plan_id, id);

CREATE TABLE invoices (
    workspace_id TEXT NOT NULL,
    mode TEXT NOT NULL,
    id TEXT NOT NULL,
    customer_id TEXT NOT NULL,
    subscription_id TEXT,
    period_start BIGINT,
    status TEXT NOT NULL,
    number TEXT,
    issuer_name TEXT NOT NULL,
    letterhead TEXT,
    customer_name TEXT NOT NULL,
    currency TEXT NOT NULL,
    lines TEXT NOT NULL,
    discount BIGINT NOT NULL,
    tax BIGINT NOT NULL,
    total BIGINT NOT NULL CHECK (total >= 0),
    memo TEXT,
    due_at BIGINT,
    issued_at BIGINT,
    paid_at BIGINT,
    voided_at BIGINT,
    payment_id TEXT,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode, id),
    FOREIGN KEY (workspace_id, mode, customer_id) REFERENCES customers (workspace_id, mode, id),
    FOREIGN KEY (workspace_id, mode, subscription_id) REFERENCES subscriptions (workspace_id, mode, id)
);
CREATE UNIQUE INDEX invoices_by_number ON invoices (workspace_id, mode, number);
CREATE UNIQUE INDEX invoices_one_a_period ON invoices (workspace_id, mode, subscription_id, period_start);
CREATE INDEX invoices_by_status ON invoices (workspace_id, mode, status, id);
CREATE INDEX invoices_by_customer ON invoices (workspace_id, mode, customer_id, id);
CREATE INDEX invoices_by_subscription ON invoices (workspace_id, mode, subscription_id, id);

CREATE TABLE checkout_sessions (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    mode TEXT NOT NULL,
    id TEXT NOT NULL,
    customer_id TEXT,
    invoice_id TEXT,
    template_id TEXT,
    status TEXT NOT NULL,
    amount BIGINT NOT NULL CHECK (amount > 0),
    currency TEXT NOT NULL,
    description TEXT,
    lines TEXT NOT NULL,
    methods TEXT NOT NULL,
    success_url TEXT,
    cancel_url TEXT,
    metadata TEXT NOT NULL,
    buyer_email TEXT,
    method TEXT,
    payment_id TEXT,
    expires_at BIGINT NOT NULL,
    completed_at BIGINT,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode, id),
    FOREIGN KEY (workspace_id, mode, customer_id) REFERENCES customers (workspace_id, mode, id),
    FOREIGN KEY (workspace_id, mode, invoice_id) REFERENCES invoices (workspace_id, mode, id)
);
CREATE INDEX checkout_sessions_by_status ON checkout_sessions (workspace_id, mode, status, id);
CREATE INDEX checkout_sessions_by_customer ON checkout_sessions (workspace_id, mode, customer_id, id);
CREATE INDEX checkout_sessions_by_invoice ON checkout_sessions (workspace_id, mode, invoice_id, id);

CREATE TABLE payments (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    mode TEXT NOT NULL,
    id TEXT NOT NULL,
    session_id TEXT,
    invoice_id TEXT,
    customer_id TEXT,
    status TEXT NOT NULL,
    amount BIGINT NOT NULL CHECK (amount > 0),
    refunded BIGINT NOT NULL CHECK (refunded BETWEEN 0 AND amount),
    currency TEXT NOT NULL,
    method TEXT NOT NULL,
    receipt_number TEXT NOT NULL,
    issuer_name TEXT NOT NULL,
    letterhead TEXT,
    payer_name TEXT,
    payer_email TEXT,
    description TEXT,
    lines TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode, id),
    FOREIGN KEY (workspace_id, mode, session_id) REFERENCES checkout_sessions (workspace_id, mode, id),
    FOREIGN KEY (workspace_id, mode, invoice_id) REFERENCES invoices (workspace_id, mode, id),
    FOREIGN KEY (workspace_id, mode, customer_id) REFERENCES customers (workspace_id, mode, id)
);
CREATE UNIQUE INDEX payments_one_a_session ON payments (workspace_id, mode, session_id);
CREATE UNIQUE INDEX payments_one_an_invoice ON payments (workspace_id, mode, invoice_id);
CREATE INDEX payments_by_receipt ON payments (workspace_id, mode, receipt_number);
CREATE INDEX payments_by_status ON payments (workspace_id, mode, status, id);
CREATE INDEX payments_by_customer ON payments (workspace_id, mode, customer_id, id);

CREATE TABLE refunds (
    workspace_id TEXT NOT NULL,
    mode TEXT NOT NULL,
    id TEXT NOT NULL,
    payment_id TEXT NOT NULL,
    invoice_id TEXT,
    status TEXT NOT NULL,
    amount BIGINT NOT NULL CHECK (amount > 0),
    currency TEXT NOT NULL,
    reason TEXT NOT NULL,
    failure TEXT,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode, id),
    FOREIGN KEY (workspace_id, mode, payment_id) REFERENCES payments (workspace_id, mode, id)
);
CREATE INDEX refunds_by_payment ON refunds (workspace_id, mode, payment_id, id);
CREATE INDEX refunds_by_status ON refunds (workspace_id, mode, status, id);

-- Sums by quarter of an hour, which add up to whole days in any timezone.
CREATE TABLE volumes (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    mode TEXT NOT NULL,
    starts_at BIGINT NOT NULL,
    currency TEXT NOT NULL,
    payment_count BIGINT NOT NULL,
    paid BIGINT NOT NULL,
    refunded BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode, starts_at, currency)
);
