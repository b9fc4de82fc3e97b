ALTER TABLE invoices ADD COLUMN discount_rate BIGINT;
