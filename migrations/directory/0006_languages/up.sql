-- Empty until the person or their browser at sign-up has named one.
ALTER TABLE users ADD COLUMN language TEXT;
-- For mail to someone who has none.
ALTER TABLE users ADD COLUMN browser_language TEXT;
