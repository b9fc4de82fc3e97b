-- The batch in which a payout was sent to the bank.
ALTER TABLE payouts ADD COLUMN batch_id TEXT;
ALTER TABLE debts ADD COLUMN batch_id TEXT;

ALTER TABLE billing_records ADD COLUMN payout_weekday TEXT;
ALTER TABLE billing_records ADD COLUMN payout_day_of_month BIGINT;
ALTER TABLE billing_records ADD COLUMN was_account_flagged BOOLEAN NOT NULL DEFAULT FALSE;

-- Invoices that were issued before these columns existed have none of the first four.
ALTER TABLE fee_invoices ADD COLUMN number TEXT;
ALTER TABLE fee_invoices ADD COLUMN issuer TEXT;
ALTER TABLE fee_invoices ADD COLUMN due_at BIGINT;
ALTER TABLE fee_invoices ADD COLUMN tax_basis_points BIGINT;
ALTER TABLE fee_invoices ADD COLUMN waived_at BIGINT;

-- At most one row, which numbers this region's fee invoices.
CREATE TABLE fee_invoice_series (
    region TEXT NOT NULL PRIMARY KEY,
    prefix TEXT NOT NULL,
    last_number BIGINT NOT NULL
);

-- The fees that purged workspaces paid, which stay in the operator's books.
CREATE TABLE former_revenue (
    month BIGINT NOT NULL,
    former_workspace TEXT NOT NULL,
    currency TEXT NOT NULL,
    managed_fees BIGINT NOT NULL,
    own_account_fees BIGINT NOT NULL,
    tax_basis_points BIGINT NOT NULL,
    is_waived BOOLEAN NOT NULL,
    invoice_id TEXT,
    invoice_number TEXT,
    PRIMARY KEY (month, former_workspace, currency)
);
