ALTER TABLE users ADD COLUMN suspension_reason TEXT;

-- The workspaces that were suspended because their Owner was.
CREATE TABLE owner_suspensions (
    workspace_id TEXT NOT NULL PRIMARY KEY,
    user_id TEXT NOT NULL REFERENCES users (id)
);

-- Keyed hashes of the payout account numbers of suspended workspaces.
CREATE TABLE flagged_accounts (
    account_hash TEXT NOT NULL,
    workspace_id TEXT NOT NULL,
    PRIMARY KEY (account_hash, workspace_id)
);
