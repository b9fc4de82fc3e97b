use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::{Arc, LazyLock, RwLock, RwLockReadGuard};

use chrono::{DateTime, TimeDelta, Utc};
use plugipay::TestServer;
use serde_json::Value;
use tempfile::TempDir;

use super::database::Databases;
use super::stand_in::StandIn;
use super::{Browser, DIRECTORY, JAKARTA, Mail, SINGAPORE, providers, sql_guard};

pub const START: &str = "2026-10-05T03:00:00Z";

/// A running server with its own data.
#[derive(Clone)]
pub struct App(Arc<Installation>);

struct Installation {
    server: RwLock<Option<TestServer>>,
    flags: Vec<String>,
    databases: Databases,
}

impl App {
    pub fn start() -> Self {
        Self::with(&[])
    }

    pub fn with(extra_flags: &[&str]) -> Self {
        let has_own_key = extra_flags.iter().any(|flag| flag.contains("secret-key"));
        Self::on(if has_own_key { Databases::create() } else { Databases::ready() }, extra_flags, START)
    }

    pub fn on(databases: Databases, extra_flags: &[&str], time: &str) -> Self {
        sql_guard::install();
        databases.disconnect();
        let mut flags = databases.flags();
        flags.extend(["--listen=127.0.0.1:0"].iter().chain(extra_flags).map(ToString::to_string));
        // Tests move the clock, so turn off the guard against clock jumps unless the test sets it.
        if !flags.iter().any(|flag| flag.starts_with("--clock-settle-seconds")) {
            flags.push("--clock-settle-seconds=0".into());
        }
        if !flags.iter().any(|flag| flag.starts_with("--xendit-url")) {
            // Saving a key calls its provider, and no test may reach a real one.
            static ABSENT: LazyLock<StandIn> = LazyLock::new(|| StandIn::answering(&[503]));
            flags.extend(providers::url_flags(&ABSENT.url));
        }
        let server = TestServer::start(&flags, time.parse::<DateTime<Utc>>().unwrap().into()).unwrap();
        Self(Arc::new(Installation { server: RwLock::new(Some(server)), flags, databases }))
    }

    pub fn restart(&self) {
        self.restart_with(str::to_owned);
    }

    /// Restarts the server with each flag passed through `rewrite`. Commands keep the original flags.
    pub fn restart_with(&self, rewrite: impl Fn(&str) -> String) {
        self.restart_at(self.now(), rewrite, || {});
    }

    fn restart_at(&self, time: DateTime<Utc>, rewrite: impl Fn(&str) -> String, meanwhile: impl FnOnce()) {
        let flags = Vec::from_iter(self.0.flags.iter().map(|flag| rewrite(flag)));
        *self.0.server.write().unwrap() = None;
        meanwhile();
        *self.0.server.write().unwrap() = Some(TestServer::start(&flags, time.into()).unwrap());
    }

    /// Stops the server, and starts it again with its clock that far on.
    pub fn restart_after(&self, time: TimeDelta) {
        self.restart_at(self.now() + time, str::to_owned, || {});
    }

    /// Stops the server, runs `act`, and starts it again.
    pub fn while_stopped(&self, act: impl FnOnce()) {
        self.restart_at(self.now(), str::to_owned, || {
            self.0.databases.disconnect();
            act();
        });
    }

    /// Takes a backup with the real program, and gives it this server's time.
    pub fn back_up(&self) -> TempDir {
        let folder = tempfile::tempdir().unwrap();
        let (succeeded, output) = self.command(&format!("backup {}", folder.path().display()));
        assert!(succeeded, "{output}");
        std::fs::write(folder.path().join("BACKUP.txt"), self.now().to_rfc3339()).unwrap();
        folder
    }

    /// Puts the whole backup in place, as the manual says.
    pub fn restore(&self, backup: &TempDir) {
        self.while_stopped(|| self.put_back_all(backup));
    }

    /// Replaces all databases with the backup's. The server must be stopped.
    pub fn put_back_all(&self, backup: &TempDir) {
        [DIRECTORY, JAKARTA, SINGAPORE].iter().for_each(|database| self.put_back(backup, database));
        std::fs::copy(backup.path().join("BACKUP.txt"), self.folder().join("BACKUP.txt")).unwrap();
    }

    /// Replaces one database with the backup's. The server must be stopped.
    pub fn put_back(&self, backup: &TempDir, database: &str) {
        self.0.databases.put_back(backup.path(), database);
    }

    /// Holds the lock that a running command would, until the result is dropped.
    pub fn lock_as(&self, command: &str) -> Box<dyn std::any::Any> {
        self.0.databases.lock_as(&format!("command: {command}"))
    }

    fn server(&self) -> RwLockReadGuard<'_, Option<TestServer>> {
        self.0.server.read().unwrap()
    }

    pub fn address(&self) -> String {
        self.server().as_ref().unwrap().address()
    }

    pub fn folder(&self) -> PathBuf {
        self.0.databases.folder()
    }

    pub fn now(&self) -> DateTime<Utc> {
        self.server().as_ref().unwrap().now().into()
    }

    pub fn set_time(&self, time: &str) {
        self.server().as_ref().unwrap().set_time(time.parse::<DateTime<Utc>>().unwrap().into());
    }

    pub fn advance(&self, by: TimeDelta) {
        self.set_time(&(self.now() + by).to_rfc3339());
    }

    pub fn run_jobs(&self) -> usize {
        self.server().as_ref().unwrap().run_due_jobs().unwrap()
    }

    /// Runs `test` with the job worker of a real server, which starts jobs by itself.
    pub fn with_worker(&self, test: impl FnOnce()) {
        self.server().as_ref().unwrap().with_worker(test);
    }

    /// The real program beside this server, on the system's clock and with its own worker. It is killed when dropped.
    pub fn second_server(&self) -> impl Drop + use<> {
        struct Running(std::process::Child);
        impl Drop for Running {
            fn drop(&mut self) {
                self.0.kill().and_then(|()| self.0.wait()).unwrap();
            }
        }
        Running(self.program("").stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap())
    }

    /// The real program, pointed at this installation.
    pub fn program(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_plugipay"));
        command.env_clear().args(arguments.split_whitespace()).args(&self.0.flags);
        command
    }

    /// Runs an operator's command, and returns whether it succeeded and all that it printed.
    pub fn command(&self, arguments: &str) -> (bool, String) {
        let output = self.program(arguments).output().unwrap();
        (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    }

    /// Marks a payout as in transit and then as paid, and returns whether both succeeded.
    pub fn pay_out(&self, payout: &str, reference: &str) -> bool {
        self.command(&format!("payouts mark-in-transit {payout}")).0
            && self.command(&format!("payouts mark-paid {payout} --reference {reference}")).0
    }

    pub fn visitor(&self) -> Browser {
        Browser::new(self, "")
    }

    /// Signs up `<name in lower case>@example.com`.
    pub fn sign_up(&self, name: &str) -> Browser {
        Browser::new(self, &format!("{}@example.com", name.to_lowercase())).sign_up(name)
    }

    /// Signs up a user who owns a workspace with that name.
    pub fn owner_of(&self, name: &str, workspace: &str) -> Browser {
        let owner = self.sign_up(name);
        owner.create_workspace(workspace);
        owner
    }

    /// Runs due jobs, then reads the outbox, oldest first.
    pub fn mails_to(&self, address: &str) -> Vec<Mail> {
        self.run_jobs();
        let files = std::fs::read_dir(self.folder().join("outbox")).into_iter().flatten();
        let mut files: Vec<_> = files.map(|file| file.unwrap().path()).collect();
        files.sort();
        files.iter().map(|file| Mail::parse(std::fs::read(file).unwrap())).filter(|mail| mail.to == address).collect()
    }

    pub fn subjects_to(&self, address: &str) -> Vec<String> {
        self.mails_to(address).into_iter().map(|mail| mail.subject).collect()
    }

    #[track_caller]
    pub fn last_mail(&self, address: &str) -> Mail {
        self.mails_to(address).pop().unwrap_or_else(|| panic!("no mail to {address}"))
    }

    pub fn tables(&self, database: &str) -> Vec<String> {
        self.0.databases.tables(database)
    }

    pub fn columns(&self, database: &str, table: &str) -> Vec<String> {
        self.0.databases.columns(database, table)
    }

    pub fn rows(&self, database: &str, table: &str) -> Vec<Value> {
        self.0.databases.rows(database, table)
    }

    pub fn execute(&self, database: &str, sql: &str) {
        self.0.databases.execute(database, sql);
    }

    /// Every row of a database, as text.
    pub fn dump(&self, database: &str) -> String {
        self.0.databases.dump(database, &[])
    }

    /// The actions of the audit entries in Jakarta, oldest first.
    pub fn audit_actions(&self) -> Vec<String> {
        let mut entries = self.rows(JAKARTA, "audit_entries");
        entries.sort_by_key(|entry| entry["id"].to_string());
        entries.iter().map(|entry| entry["action"].as_str().unwrap().into()).collect()
    }

    /// The objects of the events of that kind in Jakarta, as in `refund.issued`.
    pub fn events(&self, kind: &str) -> Vec<Value> {
        let events =
            self.rows(JAKARTA, "events").into_iter().filter(|event| event["kind"] == format!("plugipay.{kind}.v1"));
        events.map(|event| serde_json::from_str(event["object"].as_str().unwrap()).unwrap()).collect()
    }

    pub fn audit_count(&self, action: &str) -> usize {
        self.audit_actions().iter().filter(|recorded| *recorded == action).count()
    }

    /// Runs `act`, and fails if anything but attempt counters and "last seen" times was written.
    #[track_caller]
    pub fn unchanged<T>(&self, act: impl FnOnce() -> T) -> T {
        let state = || {
            [DIRECTORY, JAKARTA, SINGAPORE]
                .map(|name| {
                    self.0.databases.dump(
                        name,
                        &[
                            "throttles",
                            "sign_ins",
                            "last_used_at",
                            "last_active_at",
                            "last_workspace_id",
                            "clock_seen_at",
                        ],
                    )
                })
                .concat()
        };
        let before = state();
        let result = act();
        let after = state();
        let differing: Vec<_> = after.lines().filter(|row| before != after && !before.contains(row)).collect();
        assert!(before == after, "something was written: {differing:#?}");
        result
    }
}
