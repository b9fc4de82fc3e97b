-- For buyers, and for mail to people with no account.
ALTER TABLE workspaces ADD COLUMN language TEXT NOT NULL DEFAULT 'en';

-- The sentence as a message and its parts, in JSON. Earlier entries have only their English.
ALTER TABLE audit_entries ADD COLUMN wording TEXT;
