-- Empty until the secret key is first changed. Then one row holds the keys of the hashes that cannot be made again.
CREATE TABLE hash_keys (
    id BIGINT NOT NULL PRIMARY KEY CHECK (id = 1),
    sealed_keys TEXT NOT NULL
);
