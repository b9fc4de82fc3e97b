-- Files are text in base64, since rows travel between databases as JSON.
CREATE TABLE images (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    id TEXT NOT NULL,
    png TEXT NOT NULL,
    -- What a QR code in it said, before it was made smaller.
    qr_text TEXT,
    PRIMARY KEY (workspace_id, id)
);

CREATE TABLE brands (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    mode TEXT NOT NULL,
    name TEXT,
    logo_id TEXT,
    accent_color TEXT,
    tagline TEXT,
    reply_to TEXT,
    phone TEXT,
    PRIMARY KEY (workspace_id, mode)
);
ALTER TABLE workspaces ADD COLUMN logo_id TEXT;

CREATE TABLE imports (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    mode TEXT NOT NULL,
    id TEXT NOT NULL,
    file_name TEXT NOT NULL,
    state TEXT NOT NULL,
    preview TEXT NOT NULL,
    confirmer_name TEXT,
    rows_done BIGINT NOT NULL,
    added BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode, id)
);

-- The file in pieces, and from the confirmation on the rows that are still to be added, in batches.
CREATE TABLE import_parts (
    workspace_id TEXT NOT NULL,
    mode TEXT NOT NULL,
    import_id TEXT NOT NULL,
    is_batch BOOLEAN NOT NULL,
    number BIGINT NOT NULL,
    content TEXT NOT NULL,
    PRIMARY KEY (workspace_id, mode, import_id, is_batch, number),
    FOREIGN KEY (workspace_id, mode, import_id) REFERENCES imports (workspace_id, mode, id)
);

-- How far the program has got with giving earlier customers the newer search terms. Null once it is through.
ALTER TABLE workspaces ADD COLUMN terms_backlog TEXT;
UPDATE workspaces SET terms_backlog = ''
    WHERE EXISTS (SELECT 1 FROM customers WHERE customers.workspace_id = workspaces.id);

-- In thousandths of a percent.
ALTER TABLE invoices ADD COLUMN tax_rate BIGINT;
ALTER TABLE invoices ADD COLUMN customer_tax_id TEXT;

ALTER TABLE subscriptions ADD COLUMN next_price_id TEXT;
ALTER TABLE subscriptions ADD COLUMN timezone TEXT;
UPDATE subscriptions SET timezone =
    (SELECT timezone FROM workspaces WHERE workspaces.id = subscriptions.workspace_id);
