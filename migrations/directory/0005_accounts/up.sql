ALTER TABLE users ADD COLUMN has_common_password BOOLEAN NOT NULL DEFAULT FALSE;
-- Set when the provider was asked for a fresh sign-in and did not show one.
ALTER TABLE users ADD COLUMN provider_cannot_confirm BOOLEAN NOT NULL DEFAULT FALSE;
-- A deleted account stays as an empty row, since regions go on referring to its id.
ALTER TABLE users ADD COLUMN deleted_at BIGINT;

-- A change in a region that is giving this person a seat or a workspace just now.
CREATE TABLE gains (
    id TEXT NOT NULL PRIMARY KEY,
    user_id TEXT NOT NULL REFERENCES users (id),
    expires_at BIGINT NOT NULL
);
CREATE INDEX gains_by_user ON gains (user_id);

-- A mailed code is a keyed hash of its seed.
ALTER TABLE sign_ins ADD COLUMN code_seed TEXT;
ALTER TABLE sign_ins ADD COLUMN code_expires_at BIGINT;

ALTER TABLE spent_forms ADD COLUMN user_id TEXT;
CREATE INDEX spent_forms_by_user ON spent_forms (user_id);
CREATE INDEX jobs_by_subject ON jobs (subject);

CREATE TABLE passkeys (
    id TEXT NOT NULL PRIMARY KEY,
    user_id TEXT NOT NULL REFERENCES users (id),
    credential_hash TEXT NOT NULL UNIQUE,
    -- The public key and its counter, as JSON.
    credential TEXT NOT NULL,
    name TEXT NOT NULL,
    last_used_at BIGINT
);
CREATE INDEX passkeys_by_user ON passkeys (user_id);
