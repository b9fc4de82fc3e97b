//! Changing the secret key of the first release's installation.

use std::{
    io::{BufRead, BufReader},
    process::{Command, Stdio},
};

use super::{Upgraded, recorded, released_databases};
use crate::support::*;

fn new_key() -> String {
    "cd".repeat(32)
}

fn program(databases: &Databases, arguments: &str, key: &str, old_keys: &str) -> Command {
    databases.disconnect();
    let mut command = Command::new(env!("CARGO_BIN_EXE_plugipay"));
    command.env_clear().args(arguments.split(' ')).args(databases.flags());
    command.env("PLUGIPAY_SECRET_KEY", key).env("PLUGIPAY_OLD_SECRET_KEYS", old_keys);
    command
}

fn succeeds(mut command: Command) -> bool {
    command.output().unwrap().status.success()
}

impl Upgraded {
    /// The command is killed halfway and run again, and the server then has the new key alone.
    pub(super) fn with_new_key() -> Self {
        let databases = released_databases(1);
        let old = recorded(1, "sample.key");
        let new = new_key();
        assert!(succeeds(program(&databases, "upgrade", &new, &old)));
        let mut reseal = program(&databases, "key reseal", &new, &old);
        // Lock Singapore, so that the command stops there.
        databases.execute(SINGAPORE, "BEGIN; UPDATE workspaces SET name = name");
        let mut reseal = reseal.stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(reseal.stdout.take().unwrap()).lines();
        assert!(lines.any(|line| line.unwrap().starts_with(JAKARTA)));
        reseal.kill().and_then(|()| reseal.wait()).unwrap();
        databases.execute(SINGAPORE, "ROLLBACK");
        assert!([&old, &new].into_iter().all(|alone| !succeeds(program(&databases, "jobs list", alone, ""))));
        assert!(succeeds(program(&databases, "key reseal", &new, &old)));
        Self::keyed(1, databases, &[&format!("--secret-key={new}")])
    }
}

#[test]
fn nothing_that_the_old_key_sealed_is_left() {
    let before = released_databases(1);
    let after = Upgraded::with_new_key().app;
    for name in [DIRECTORY, JAKARTA, SINGAPORE] {
        // Find encrypted values by their shape rather than their column: base64 of a nonce, ciphertext and a tag.
        let is_sealed = |value: &&str| {
            value.len() > 54
                && value.contains(char::is_uppercase)
                && value.bytes().all(|c| c.is_ascii_alphanumeric() || b"+/".contains(&c))
        };
        let old_rows: String =
            before.tables(name).iter().flat_map(|table| before.rows(name, table)).map(|row| row.to_string()).collect();
        let new_rows = after.dump(name);
        let sealed: Vec<_> = old_rows.split('"').filter(is_sealed).collect();
        assert!(!sealed.is_empty() && !sealed.iter().any(|value| new_rows.contains(value)), "{name}");
    }
}

#[test]
fn a_server_works_with_both_keys_and_the_key_can_change_a_second_time() {
    let databases = released_databases(1);
    let old = recorded(1, "sample.key");
    let new = new_key();
    let third = "ef".repeat(32);
    assert!(succeeds(program(&databases, "upgrade", &old, "")));
    assert!(succeeds(program(&databases, "key reseal", &new, &old)));
    assert!(!succeeds(program(&databases, "jobs list", &old, "")));
    assert!(!succeeds(program(&databases, "key reseal", &third, &old)));
    let mut reseal = program(&databases, "key reseal", &third, &format!("{},{new}", old.trim()));
    let upgraded =
        Upgraded::keyed(1, databases, &[&format!("--secret-key={third}"), &format!("--old-secret-keys={new}")]);
    upgraded.check_replies();
    assert!(reseal.output().unwrap().status.success());
    upgraded.check_exports();
    assert!(upgraded.app.command("audit verify").0);
}

#[test]
fn a_value_that_no_key_opens_stops_the_change() {
    let databases = released_databases(1);
    databases.execute(JAKARTA, "UPDATE webhook_endpoints SET sealed_secret = 'A' || sealed_secret");
    assert!(succeeds(program(&databases, "upgrade", &recorded(1, "sample.key"), "")));
    let refusal = program(&databases, "key reseal", &new_key(), &recorded(1, "sample.key")).output().unwrap().stderr;
    assert!(String::from_utf8(refusal).unwrap().contains("no key opens a value of webhook_endpoints.sealed_secret"));
    assert!(!succeeds(program(&databases, "jobs list", &new_key(), "")));
}
