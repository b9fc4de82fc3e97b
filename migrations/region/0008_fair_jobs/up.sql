-- A queue is one workspace's jobs in one lane.
DROP INDEX jobs_due;
DROP INDEX jobs_by_lane;
CREATE INDEX jobs_due ON jobs (failed, run_at, workspace_id, lane);
CREATE INDEX jobs_by_queue ON jobs (workspace_id, failed, lane, run_at, id);

ALTER TABLE workspaces ADD COLUMN test_mail_resumes_at BIGINT;
