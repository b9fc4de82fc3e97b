//! The check on opening the data, and what `backup` and `upgrade` do to data of an earlier format.

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use super::*;
use crate::upgrade::{recorded, released_databases};

fn program(databases: &Databases, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_plugipay"));
    command.env_clear().args(arguments.split_whitespace()).args(databases.flags()).arg("--listen=127.0.0.1:0");
    command
}

fn outcome(mut command: Command) -> (bool, String) {
    let output = command.output().unwrap();
    (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

/// Starts the real program, and returns once it is serving.
fn serve(databases: &Databases) -> Child {
    let mut server = program(databases, "").stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(server.stdout.as_mut().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().starts_with("No SMTP server")));
    server
}

fn kill(mut server: Child) {
    server.kill().and_then(|()| server.wait()).unwrap();
}

/// What a start says when it is refused.
fn refusal(databases: &Databases, flags: &str) -> String {
    let mut server = program(databases, flags).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    if BufReader::new(server.stdout.as_mut().unwrap()).lines().next().is_some() {
        kill(server);
        panic!("the start was not refused");
    }
    let output = server.wait_with_output().unwrap();
    assert!(!output.status.success());
    String::from_utf8(output.stderr).unwrap()
}

/// Leaves a change in each database's write-ahead log, as a crash does.
fn crash_after_a_write(databases: &Databases) {
    for name in [DIRECTORY, JAKARTA, SINGAPORE] {
        databases.execute(name, "PRAGMA application_id = 1");
    }
    let files = files_in(&databases.folder());
    databases.disconnect();
    files.into_iter().for_each(|(path, content)| fs::write(path, content).unwrap());
}

fn files_in(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.map(|path| (path.clone(), fs::read(path).unwrap_or_default())).collect()
}

fn all_rows(databases: &Databases) -> Vec<Vec<Value>> {
    let rows_of = |name| Vec::from_iter(databases.tables(name).iter().flat_map(|table| databases.rows(name, table)));
    let rows = [DIRECTORY, JAKARTA, SINGAPORE].map(rows_of).into();
    databases.disconnect();
    rows
}

fn released(format: u8) -> Databases {
    let databases = released_databases(format);
    fs::write(databases.folder().join("secret.key"), recorded(format, "sample.key")).unwrap();
    databases
}

#[test]
fn a_refused_start_creates_and_changes_no_file_even_after_a_crash() {
    let databases = Databases::in_files();
    let folder = databases.folder();
    kill(serve(&databases));
    crash_after_a_write(&databases);
    let refuse = |flags: &str, words: &str| {
        let before = files_in(&folder);
        let output = refusal(&databases, flags);
        assert!(output.contains(words), "{output}");
        assert!(files_in(&folder) == before, "{words}");
    };
    let wrong_key = format!("--secret-key={}", "ab".repeat(32));
    assert!(folder.join("id-jakarta.db-wal").metadata().unwrap().len() > 0);
    refuse(&wrong_key, "another secret key");

    fs::rename(folder.join("id-jakarta.db"), folder.join("aside")).unwrap();
    refuse("", "put the database back");
    fs::rename(folder.join("aside"), folder.join("id-jakarta.db")).unwrap();

    fs::remove_file(folder.join("directory.db-shm")).unwrap();
    refuse(&wrong_key, "another secret key");

    assert!(outcome(program(&databases, "audit verify")).0);
    for name in [DIRECTORY, JAKARTA, SINGAPORE] {
        databases.execute(name, "PRAGMA wal_checkpoint(TRUNCATE)");
    }
    databases.disconnect();
    assert!(!folder.join("directory.db-wal").exists());
    refuse(&wrong_key, "another secret key");
}

#[test]
fn the_server_starts_wherever_a_crash_cut_the_write_ahead_log_off() {
    let databases = Databases::in_files();
    kill(serve(&databases));
    crash_after_a_write(&databases);
    let crashed = files_in(&databases.folder());
    // Within the log's header, just after it, within a frame's header, and within a frame's page.
    for length in [0, 16, 32, 33, 56, 2000] {
        for (path, content) in &crashed {
            let is_log = path.to_string_lossy().ends_with("-wal");
            fs::write(path, if is_log { &content[..length] } else { content }).unwrap();
        }
        kill(serve(&databases));
    }
}

#[test]
fn a_backup_that_is_copied_over_a_crashed_database_is_not_mixed_with_its_log() {
    let databases = Databases::in_files();
    let folder = databases.folder();
    let backup = tempfile::tempdir().unwrap();
    kill(serve(&databases));
    assert!(outcome(program(&databases, &format!("backup {}", backup.path().display()))).0);
    let copied = files_in(backup.path());
    for command in
        ["check", "audit verify", "ledger verify", "payouts list", "invoices list", "suspense list", "jobs list"]
    {
        let mut program = Command::new(env!("CARGO_BIN_EXE_plugipay"));
        program.env_clear().args(command.split(' ')).arg("--listen=127.0.0.1:0").arg("--data-dir").arg(backup.path());
        assert!(outcome(program).0 && files_in(backup.path()) == copied, "{command}");
    }
    crash_after_a_write(&databases);
    for (path, content) in copied {
        fs::write(folder.join(path.file_name().unwrap()), content).unwrap();
    }
    for name in [DIRECTORY, JAKARTA, SINGAPORE] {
        let before = files_in(&folder);
        let output = refusal(&databases, "");
        assert!(output.contains(&format!("{name}.db-wal belongs to the database that it replaced")), "{output}");
        assert!(files_in(&folder) == before);
        for suffix in ["wal", "shm"] {
            fs::remove_file(folder.join(format!("{name}.db-{suffix}"))).unwrap();
        }
    }
    let (passed, output) = outcome(program(&databases, "check"));
    assert!(passed && output.contains("They are a restored backup"), "{output}");
}

#[test]
fn a_server_saves_nothing_while_its_files_are_moved_away() {
    let owner = App::on(Databases::in_files(), &[], START).merchant();
    let file = owner.app.folder().join("id-jakarta.db");
    let aside = file.with_extension("aside");
    let page = owner.get("/dashboard/customers/new");
    fs::rename(&file, &aside).unwrap();
    fs::copy(&aside, &file).unwrap();
    owner.send(&page.form("/dashboard/customers").with(&[("name", "Budi")])).is(503);
    owner.get("/readyz").is(503);
    fs::rename(&aside, &file).unwrap();
    owner.get("/dashboard/customers").omits("Budi");
}

#[test]
fn a_refused_start_makes_no_data_folder() {
    let existing = App::start().merchant().app;
    let parent = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_plugipay"));
    let mut flags = existing.program("").get_args().map(ToOwned::to_owned).collect::<Vec<_>>();
    flags.retain(|flag| {
        !["--data-dir", "--database-url=", "--database-url-id"]
            .iter()
            .any(|name| flag.to_string_lossy().starts_with(name))
    });
    command.env_clear().current_dir(&parent).args(flags).arg("--database-url-id-jakarta=sqlite:///nowhere/jakarta.db");
    assert!(!outcome(command).0 && files_in(parent.path()).is_empty());
}

#[test]
fn databases_of_two_installations_with_one_key_are_refused() {
    let [ours, theirs] = [(); 2].map(|()| Databases::in_files());
    let key = format!("--secret-key={}", "ab".repeat(32));
    for databases in [&ours, &theirs] {
        fs::write(databases.folder().join("secret.key"), &key["--secret-key=".len()..]).unwrap();
        kill(serve(databases));
    }
    let mixed = format!("--database-url-sg-singapore={}", theirs.folder().join("sg-singapore.db").display());
    let output = refusal(&ours, &mixed);
    assert!(output.contains("SG_SINGAPORE") && output.contains("another installation"), "{output}");
}

#[test]
fn only_an_upgrade_or_a_start_migrates_and_a_backup_copies_any_format_unchanged() {
    for format in [1, 2] {
        let databases = released(format);
        let before = all_rows(&databases);
        for command in ["payouts list", "audit verify", "key reseal", "after-restore", "use-sqlite", "check", MOVE] {
            let (succeeded, output) = outcome(program(&databases, command));
            assert!(
                command == "use-sqlite" || (!succeeded && output.contains("`plugipay upgrade`")),
                "{command}: {output}"
            );
        }
        let backup = tempfile::tempdir().unwrap();
        let (succeeded, output) = outcome(program(&databases, &format!("backup {}", backup.path().display())));
        assert!(succeeded && all_rows(&databases) == before, "{output}");

        assert!(outcome(program(&databases, "upgrade")).0 && outcome(program(&databases, "ledger verify")).0);
        assert!(all_rows(&databases) != before);
        [DIRECTORY, JAKARTA, SINGAPORE].iter().for_each(|name| databases.put_back(backup.path(), name));
        assert!(all_rows(&databases) == before);
    }
}

#[test]
fn an_upgrade_is_refused_while_an_earlier_release_has_the_data_open() {
    let databases = released(2);
    let before = all_rows(&databases);
    // Simulates an idle connection of the earlier release, which takes none of our locks.
    let is_sqlite = databases.flags().len() == 1;
    databases.execute(SINGAPORE, if is_sqlite { "PRAGMA journal_mode = WAL; SELECT * FROM jobs" } else { "SELECT 1" });
    for command in ["upgrade", ""] {
        let (succeeded, output) = outcome(program(&databases, command));
        assert!(!succeeded && output.contains("Stop every server and command of the earlier release"), "{output}");
    }
    assert!(all_rows(&databases) == before && outcome(program(&databases, "upgrade")).0);
}

#[test]
fn a_backup_that_was_killed_does_not_start_as_an_empty_installation() {
    let databases = Databases::in_files();
    fs::write(databases.folder().join("BACKUP.txt"), START).unwrap();
    let output = refusal(&databases, "");
    assert!(output.contains("a backup that was not finished"), "{output}");
}

#[test]
fn an_unknown_variable_is_named_without_its_value() {
    let app = App::start();
    let mut command = app.program("jobs list");
    command.env("PLUGIPAY_DATABSE_URL", "hunter2").env("PLUGIPAY_LOG", "info");
    let (_, output) = outcome(command);
    assert!(output.contains("PLUGIPAY_DATABSE_URL is not a setting") && !output.contains("hunter2"), "{output}");
    assert!(!output.contains("PLUGIPAY_LOG"), "{output}");
}
