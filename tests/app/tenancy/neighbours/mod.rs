//! One workspace's load or failures do not affect another. Tests that need a real worker or a frozen PostgreSQL are in
//! `tests/e2e`.

mod erased_files;
mod failed_jobs;
mod fairness;
mod test_mail;
