-- Sign-ups whose emailed link has not been used yet. No account exists until it is.
CREATE TABLE sign_ups (
    token_hash TEXT NOT NULL PRIMARY KEY,
    email TEXT NOT NULL,
    -- Of a secret in the browser that began it.
    browser_hash TEXT NOT NULL,
    -- The name and the password's hash.
    sealed_details TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX sign_ups_by_email ON sign_ups (email);

-- Keyed hashes of the email addresses that an account has had.
CREATE TABLE former_addresses (
    user_id TEXT NOT NULL REFERENCES users (id),
    address_hash TEXT NOT NULL,
    PRIMARY KEY (user_id, address_hash)
);
