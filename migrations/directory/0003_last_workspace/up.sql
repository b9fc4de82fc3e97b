ALTER TABLE users ADD COLUMN last_workspace_id TEXT;
