use std::process::Command;

use crate::support::*;

#[test]
fn a_bad_setting_stops_the_start_and_is_named_without_its_value() {
    let folder = tempfile::tempdir().unwrap();
    let settings = [
        ("PLUGIPAY_LISTEN", "8080"),
        ("PLUGIPAY_BASE_URL", "pay.example.com"),
        ("PLUGIPAY_BASE_URL", "https://example.com/pay"),
        ("PLUGIPAY_DATA_DIR", "/dev/null/data"),
        ("PLUGIPAY_DATABASE_URL", "postgress://user:hunter2@localhost/db"),
        ("PLUGIPAY_DATABASE_URL_SG_SINGAPORE", "sqlite:///dev/null/sg.db"),
        ("PLUGIPAY_SECRET_KEY", "hunter2"),
        ("PLUGIPAY_SMTP_URL", "smpt://user:hunter2@localhost"),
        ("PLUGIPAY_MAIL_FROM", "nobody"),
        ("PLUGIPAY_RATE_LIMITS", "maybe"),
    ];
    for (name, value) in settings {
        let mut program = Command::new(env!("CARGO_BIN_EXE_plugipay"));
        let output = program
            .current_dir(&folder)
            .env_clear()
            .env("PLUGIPAY_LISTEN", "127.0.0.1:0")
            .env(name, value)
            .output()
            .unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            !output.status.success() && message.contains(&format!("{name} (--")) && !message.contains("hunter2"),
            "{name}: {message}"
        );
    }
}

#[cfg(unix)]
#[test]
fn the_secret_key_is_made_once_and_kept_private() {
    use std::os::unix::fs::PermissionsExt;

    let app = App::on(Databases::create(), &[], START);
    let file = app.folder().join("secret.key");
    let key = std::fs::read_to_string(&file).unwrap();
    app.restart();
    assert_eq!(
        (std::fs::read_to_string(&file).unwrap(), file.metadata().unwrap().permissions().mode() & 0o777),
        (key, 0o600)
    );
}

#[test]
fn a_wrong_or_lost_secret_key_stops_the_start_and_changes_nothing() {
    let app = App::start();
    app.owner_of("Olivia", "Acme");
    let file = app.folder().join("secret.key");
    std::fs::remove_file(&file).unwrap();
    for flag in [format!("--secret-key={}", "ab".repeat(32)), String::new()] {
        let (started, output) = app.unchanged(|| app.command(&flag));
        assert!(!started && output.contains("another secret key") && !file.exists(), "{output}");
    }
}

#[test]
fn a_database_from_a_newer_release_stops_the_start_and_changes_nothing() {
    let app = App::start();
    app.execute(SINGAPORE, "INSERT INTO __diesel_schema_migrations (version) VALUES ('9999')");
    let (started, output) = app.unchanged(|| app.command(""));
    assert!(
        !started && output.contains("PLUGIPAY_DATABASE_URL_SG_SINGAPORE") && output.contains("newer release"),
        "{output}"
    );
}

#[test]
fn an_empty_database_does_not_take_the_place_of_a_missing_one() {
    let app = App::start().merchant().app;
    let flags = app.program("").get_args().map(|flag| flag.to_string_lossy().into_owned()).collect::<Vec<_>>();
    for setting in ["--database-url=", "--database-url-sg-singapore="] {
        let mut program = std::process::Command::new(env!("CARGO_BIN_EXE_plugipay"));
        program.args(flags.iter().filter(|flag| !flag.starts_with(setting)));
        let output = program.arg(format!("{setting}{}", app.folder().join("stray.db").display())).output().unwrap();
        assert!(String::from_utf8(output.stderr).unwrap().contains("missing or empty"), "{setting}");
    }
}

#[test]
fn a_blank_setting_counts_as_unset_and_a_blank_flag_wins_over_its_variable() {
    let folder = tempfile::tempdir().unwrap();
    let mut program = Command::new(env!("CARGO_BIN_EXE_plugipay"));
    program.current_dir(&folder).env_clear().args(["--log", "", "--sign-up=", "check"]);
    program.envs([
        ("PLUGIPAY_LISTEN", "127.0.0.1:0"),
        ("PLUGIPAY_DATABASE_CONNECTIONS", " "),
        ("PLUGIPAY_SMTP_URL", ""),
        ("PLUGIPAY_LOG", "loud"),
    ]);
    let output = String::from_utf8(program.output().unwrap().stdout).unwrap();
    assert!(output.contains("mail relay: none is set"), "{output}");
}
