-- Paging by id and searching by prefix need text to sort by its bytes, and a language's collation may not: Danish puts
-- "aa" after "z". The migrations cannot say so themselves, since SQLite runs them too.
DO $$
DECLARE
    wrong record;
BEGIN
    IF EXISTS (
        SELECT FROM pg_database AS own
        WHERE datname = current_database()
            AND datcollate IN ('C', 'POSIX', 'C.UTF-8', 'C.utf8')
            AND to_jsonb(own) ->> 'datlocprovider' IS DISTINCT FROM 'i'
    ) THEN
        RETURN;
    END IF;
    FOR wrong IN
        SELECT table_name, string_agg(format('ALTER %I TYPE text COLLATE "C"', column_name), ', ') AS changes
        FROM information_schema.columns
        WHERE table_schema = current_schema() AND data_type = 'text' AND collation_name IS NULL
            AND table_name = ANY (string_to_array('{tables}', ' '))
        GROUP BY table_name
    LOOP
        EXECUTE format('ALTER TABLE %I %s', wrong.table_name, wrong.changes);
    END LOOP;
END
$$
