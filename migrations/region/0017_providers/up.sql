-- `channel_variant` names the row of the table of channels that applies, where the channel's name does not.
ALTER TABLE payments ADD COLUMN channel_variant TEXT;
UPDATE payments SET channel_variant = 'no_refunds' WHERE NOT channel_refunds;
ALTER TABLE payments DROP COLUMN channel_refunds;

ALTER TABLE suspense ADD COLUMN channel_variant TEXT;
UPDATE suspense SET channel_variant = 'no_refunds' WHERE NOT channel_refunds;
ALTER TABLE suspense DROP COLUMN channel_refunds;

-- The id by which the provider is asked about the buyer's payment. `payment_ref` is set only once that is confirmed.
ALTER TABLE provider_charges ADD COLUMN transaction_id TEXT;
UPDATE provider_charges SET transaction_id = payment_ref, payment_ref = NULL
WHERE payment_ref IS NOT NULL AND state NOT IN ('paid', 'in_suspense');

ALTER TABLE payment_methods ADD COLUMN key_problem TEXT;
UPDATE payment_methods SET key_problem = 'invalid' WHERE is_key_refused;
ALTER TABLE payment_methods DROP COLUMN is_key_refused;

-- Google's `hd` claim, as the Owner's sign-in showed it.
ALTER TABLE sso_connections ADD COLUMN hosted_domain TEXT;
ALTER TABLE sso_connections ADD COLUMN is_domain_known BOOLEAN NOT NULL DEFAULT FALSE;
