//! Today's code returns every value that the earlier release did. It may add fields and columns.

use super::{Upgraded, is_recounted, recorded};
use crate::support::*;

#[track_caller]
fn assert_kept(old: &Value, new: &Value, place: &str) {
    match (old, new) {
        (Value::Object(fields), Value::Object(_)) => {
            for (name, value) in fields.iter().filter(|(name, _)| !is_recounted(old, name)) {
                assert_kept(
                    value,
                    new.get(name).unwrap_or_else(|| panic!("{place} lacks {name}")),
                    &format!("{place} {name}"),
                );
            }
        }
        (Value::Array(old), Value::Array(new)) => {
            assert_eq!(old.len(), new.len(), "{place}");
            old.iter().zip(new).for_each(|(old, new)| assert_kept(old, new, place));
        }
        _ => assert_eq!(old, new, "{place}"),
    }
}

fn rows_of(file: &str) -> Vec<Value> {
    if file.starts_with('[') {
        return serde_json::from_str(file).unwrap();
    }
    let mut reader = csv::Reader::from_reader(file.as_bytes());
    let header = reader.headers().unwrap().clone();
    reader.records().map(|row| header.iter().zip(&row.unwrap()).collect()).collect()
}

impl Upgraded {
    pub fn check_replies(&self) {
        let replies: Vec<Value> =
            recorded(self.format, "replies.jsonl").lines().map(|line| line.parse().unwrap()).collect();
        assert!(replies.len() > 100);
        for reply in replies {
            let [key, path] = ["key", "path"].map(|name| reply[name].as_str().unwrap());
            assert_kept(&reply["data"], &self.key(key).get(path).data(), &format!("{key}: {path}"));
        }
    }

    pub fn check_exports(&self) {
        let owner = self.person("olivia");
        for (path, file) in self.record["exports"].as_object().unwrap() {
            let old = file.as_str().unwrap();
            let new = owner.open(path).is(200).body;
            let old_rows = rows_of(old);
            let mut rows = rows_of(&new);
            if path.ends_with("audit-log.csv") {
                // Each export adds an entry.
                rows.truncate(old_rows.len());
            }
            assert_kept(&old_rows.into(), &rows.into(), path);
            assert!(new.starts_with(old.lines().next().unwrap()), "{path} has moved a column");
        }
    }
}

#[test]
fn api_replies_have_the_same_values() {
    Upgraded::every_format().for_each(|upgraded| upgraded.check_replies());
}

#[test]
fn exports_have_the_same_values() {
    Upgraded::every_format().for_each(|upgraded| upgraded.check_exports());
}

#[test]
fn the_operators_lists_have_the_same_lines() {
    for Upgraded { app, record, .. } in Upgraded::every_format() {
        for (command, old) in record["commands"].as_object().unwrap() {
            let old = old.as_str().unwrap();
            let output = app.program(command).output().unwrap();
            let succeeded = output.status.success();
            let new = String::from_utf8(output.stdout).unwrap();
            assert!(
                succeeded && old.lines().count() > 1 && old.lines().count() == new.lines().count(),
                "{command}: {new}"
            );
            assert!(old.lines().zip(new.lines()).all(|(old, new)| new.starts_with(old)), "{command}: {new}");
        }
    }
}

#[test]
fn a_form_and_an_idempotency_key_that_acted_before_do_not_act_again() {
    for upgraded in Upgraded::every_format() {
        let app = &upgraded.app;
        let record = &upgraded.record;
        let admin = upgraded.person("adi");
        admin.open("/w/acme?mode=test");
        let fields = serde_json::from_value(record["sent_form"]["fields"].clone()).unwrap();
        let reply = app.unchanged(|| admin.send(&Form { action: "/dashboard/customers".into(), fields }));
        assert_eq!(reply.destination(), record["sent_form"]["led_to"]);

        let repeat = || {
            upgraded.key("acme live").send("POST /customers", &[("idempotency-key", "sample")], r#"{"name":"Once"}"#)
        };
        assert_kept(&record["idempotent_reply"], &app.unchanged(repeat).json(), "the repeat");
    }
}
