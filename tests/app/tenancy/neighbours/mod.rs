//! A workspace's load or trouble is its own. What needs a real worker or a PostgreSQL to freeze is in `tests/e2e`.

mod order;
mod setbacks;
mod test_mail;
mod traces;
