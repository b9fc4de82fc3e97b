ALTER TABLE workspaces ADD COLUMN suspension_reason TEXT;
ALTER TABLE workspaces ADD COLUMN is_approved_for_managed BOOLEAN NOT NULL DEFAULT FALSE;

-- What a purged workspace and the operator still owe each other. It belongs to the operator, and to no workspace.
CREATE TABLE debts (
    id TEXT NOT NULL,
    currency TEXT NOT NULL,
    -- Above zero the operator owes it, and below zero it is owed to the operator.
    amount BIGINT NOT NULL,
    former_workspace TEXT NOT NULL,
    workspace_name TEXT NOT NULL,
    -- The day since which a payout is due, or the month of an invoice.
    dated TEXT NOT NULL,
    sealed_counterpart TEXT,
    bank_reference TEXT,
    PRIMARY KEY (id, currency)
);
