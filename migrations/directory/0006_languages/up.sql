-- Empty until the person or their browser has named one.
ALTER TABLE users ADD COLUMN language TEXT;
