-- The totals gain fees, and are split by the way that buyers paid. Refunds are not split, so their channel is blank.
CREATE TABLE new_volumes (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    mode TEXT NOT NULL,
    starts_at BIGINT NOT NULL,
    currency TEXT NOT NULL,
    channel TEXT NOT NULL,
    payment_count BIGINT NOT NULL,
    paid BIGINT NOT NULL,
    refunded BIGINT NOT NULL,
    fees BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode, starts_at, currency, channel)
);
INSERT INTO new_volumes
SELECT workspace_id, mode, starts_at, currency, channel, sum(payment_count), sum(paid), sum(refunded), sum(fees)
FROM (
    SELECT workspace_id, mode, created_at / 900000 * 900000 AS starts_at, currency,
        coalesce(channel, method) AS channel, 1 AS payment_count, amount AS paid, 0 AS refunded, 0 AS fees
    FROM payments
    UNION ALL
    SELECT workspace_id, mode, created_at / 900000 * 900000, fee_currency, coalesce(channel, method), 0, 0, 0, fee
    FROM payments WHERE fee_currency IS NOT NULL AND fee != 0
    UNION ALL
    SELECT workspace_id, mode, starts_at, currency, '', 0, 0, refunded, 0 FROM volumes WHERE refunded != 0
) AS parts
GROUP BY workspace_id, mode, starts_at, currency, channel;
DROP TABLE volumes;
ALTER TABLE new_volumes RENAME TO volumes;

-- The program fills this again from `volumes`.
DROP TABLE daily_volumes;
CREATE TABLE daily_volumes (
    workspace_id TEXT NOT NULL REFERENCES workspaces (id),
    mode TEXT NOT NULL,
    timezone TEXT NOT NULL,
    starts_at BIGINT NOT NULL,
    currency TEXT NOT NULL,
    channel TEXT NOT NULL,
    payment_count BIGINT NOT NULL,
    paid BIGINT NOT NULL,
    refunded BIGINT NOT NULL,
    fees BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, mode, timezone, starts_at, currency, channel)
);

-- A workspace now has a row here only while one of its rules is on.
DELETE FROM approval_rules WHERE refunds_over = '{}' AND NOT covers_destinations;
