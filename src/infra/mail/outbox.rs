//! The folder in which emails are saved while no SMTP server is set.

use std::fs;
use std::io::{self, Write};

use mail_parser::{Message, MessageParser};

use crate::infra::config::private;
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::values::{Email, JobId, Slug, UserId, WorkspaceId};

/// The header that names an email's workspace or user, so that the file can be deleted with them.
const OWNER_HEADER: &str = "X-Plugipay-Owner";

/// Saves an email, and returns the file's path. `owner` is the id of the workspace or user that it belongs to.
pub(super) fn save(platform: &Platform, job: JobId, owner: &str, message: &[u8]) -> io::Result<std::path::PathBuf> {
    let outbox = platform.config.outbox();
    private::make_folder(&outbox)?;
    // The file is renamed into place, so that a program watching the folder never reads half an email.
    let temporary_path = outbox.join(format!(".{job}.tmp"));
    let path = outbox.join(format!("{}.eml", job.without_prefix()));
    let mut file = private::file_options().create(true).truncate(true).open(&temporary_path)?;
    file.write_all(&[format!("{OWNER_HEADER}: {owner}\r\n").as_bytes(), message].concat())?;
    file.sync_all()?;
    fs::rename(temporary_path, &path).map(|()| path)
}

/// Deletes a workspace's saved emails. Those from an earlier release have no owner header, and are matched by their
/// links.
pub fn delete_workspace_mail(platform: &Platform, workspace: WorkspaceId, slugs: &[Slug]) -> Result<()> {
    // A link either ends in the workspace's id, or has one of its slugs after `/w/` (dashboard), `/c/` (checkout),
    // `/i/` (invoice) or `/r/` (receipt).
    let is_workspace_link = |word: &str| {
        let path: Vec<&str> = word.split(['/', '?']).skip(3).take(2).collect();
        word.starts_with("http")
            && (word.ends_with(workspace.without_prefix())
                || matches!(path[..], ["w" | "c" | "i" | "r", slug] if slugs.iter().any(|own| own.as_str() == slug)))
    };
    remove_where(platform, |message| match owner_of(message) {
        Some(owner) => owner == workspace.as_str(),
        None => message.body_text(0).is_some_and(|text| text.split_whitespace().any(is_workspace_link)),
    })
}

/// Deletes the saved emails that belong to the user or were sent to their address.
pub fn delete_user_mail(platform: &Platform, user: UserId, address: &Email) -> Result<()> {
    remove_where(platform, |message| {
        owner_of(message) == Some(user.as_str()) || message.to().is_some_and(|to| to.contains(address.as_str()))
    })
}

/// Deletes the saved emails whose plain text `should_delete` accepts.
pub fn delete_mail_where(platform: &Platform, should_delete: impl Fn(&str) -> bool) -> Result<()> {
    remove_where(platform, |message| message.body_text(0).is_some_and(|text| should_delete(&text)))
}

fn owner_of<'a>(message: &'a Message) -> Option<&'a str> {
    message.header_raw(OWNER_HEADER).map(str::trim)
}

fn remove_where(platform: &Platform, should_delete: impl Fn(&Message) -> bool) -> Result<()> {
    let parser = MessageParser::default();
    for entry in fs::read_dir(platform.config.outbox()).into_iter().flatten().flatten() {
        // A file that cannot be read has just been renamed or deleted.
        let content = fs::read(entry.path()).unwrap_or_default();
        if parser.parse(&content).is_some_and(|message| should_delete(&message)) {
            fs::remove_file(entry.path()).map_err(Error::internal)?;
        }
    }
    Ok(())
}
