-- Each row changes one of a workspace's two rates. With no row, it pays the server's standard rates.
CREATE TABLE fee_changes (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    id TEXT NOT NULL,
    rate TEXT NOT NULL,
    -- Basis points, or a flat fee in the smallest unit of `currency`. NULL goes back to the standard rate.
    value BIGINT,
    currency TEXT NOT NULL,
    starts_at BIGINT NOT NULL,
    timezone TEXT NOT NULL,
    PRIMARY KEY (workspace_id, id)
);

-- What a new Owner has yet to review.
CREATE TABLE handover_reviews (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    item TEXT NOT NULL,
    former_owner_id TEXT,
    handed_over_at BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, item)
);

-- A changed issuer, client or secret, until the Owner has signed in with it.
ALTER TABLE sso_connections ADD COLUMN sealed_pending TEXT;

-- The last day that someone had when they went, which SCIM may not undo.
ALTER TABLE departures ADD COLUMN last_day TEXT;
ALTER TABLE scim_users ADD COLUMN last_day TEXT;

ALTER TABLE invitations ADD COLUMN is_provisioned BOOLEAN NOT NULL DEFAULT FALSE;
UPDATE invitations SET is_provisioned = TRUE WHERE EXISTS (
    SELECT 1 FROM audit_entries
    WHERE audit_entries.workspace_id = invitations.workspace_id AND audit_entries.target_id = invitations.id
        AND action = 'invitation.created' AND actor_id = 'scim'
);

-- It follows from `workspaces.archived_at`.
ALTER TABLE webhook_deliveries DROP COLUMN drop_at;

-- The tax that a payment includes. A payment of less than its invoice includes its share.
ALTER TABLE payments ADD COLUMN tax BIGINT NOT NULL DEFAULT 0;
UPDATE payments SET tax = coalesce((
    SELECT CASE
        WHEN payments.amount >= invoices.total THEN invoices.tax
        ELSE CAST(round(CAST(invoices.tax AS DOUBLE PRECISION) * payments.amount / invoices.total) AS BIGINT)
    END FROM invoices
    WHERE invoices.workspace_id = payments.workspace_id AND invoices.mode = payments.mode
        AND invoices.id = payments.invoice_id AND invoices.currency = payments.currency
), 0) WHERE invoice_id IS NOT NULL;
CREATE INDEX payments_with_tax ON payments (workspace_id, mode, id, currency, tax) WHERE tax > 0;

-- Issued documents keep the timezone and the texts that they are shown with today.
ALTER TABLE invoices ADD COLUMN document_settings TEXT NOT NULL DEFAULT '{"timezone":"Asia/Jakarta"}';
UPDATE invoices SET document_settings =
    '{"timezone":"' || (SELECT timezone FROM workspaces WHERE workspaces.id = invoices.workspace_id) || '"'
    || coalesce((
        SELECT ',"tagline":"' || replace(replace(tagline, '\', '\\'), '"', '\"') || '"' FROM brands
        WHERE brands.workspace_id = invoices.workspace_id AND brands.mode = invoices.mode
    ), '')
    || coalesce((
        SELECT ',"texts":' || min(look) FROM templates
        WHERE templates.workspace_id = invoices.workspace_id AND templates.mode = invoices.mode
            AND kind = 'invoice' AND is_default
    ), '')
    || '}';

ALTER TABLE payments ADD COLUMN document_settings TEXT NOT NULL DEFAULT '{"timezone":"Asia/Jakarta"}';
UPDATE payments SET document_settings =
    '{"timezone":"' || (SELECT timezone FROM workspaces WHERE workspaces.id = payments.workspace_id) || '"'
    || coalesce((
        SELECT ',"tagline":"' || replace(replace(tagline, '\', '\\'), '"', '\"') || '"' FROM brands
        WHERE brands.workspace_id = payments.workspace_id AND brands.mode = payments.mode
    ), '')
    || coalesce((
        SELECT ',"texts":' || min(look) FROM templates
        WHERE templates.workspace_id = payments.workspace_id AND templates.mode = payments.mode
            AND kind = 'receipt' AND is_default
    ), '')
    || '}';

ALTER TABLE fee_invoices ADD COLUMN timezone TEXT NOT NULL DEFAULT '';
UPDATE fee_invoices SET timezone = (SELECT timezone FROM workspaces WHERE workspaces.id = fee_invoices.workspace_id);
