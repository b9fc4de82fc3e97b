//! Exports a whole workspace as one ZIP, which is streamed as it is read.
//!
//! A test takes every table from the schema, and fails on one that is neither exported here nor listed as secret or
//! internal.

mod contents;
mod objects;
mod stream;

use crate::commerce::brand::images;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::export::PendingExport;
use crate::tenancy::workspaces::{Action, Scope};
use crate::types::error::Result;
use crate::types::values::Mode;

pub fn zip(scope: &Scope) -> Result<PendingExport> {
    scope.require(Action::ExportAll)?;
    let workspace = scope.workspace();
    let now = scope.platform().now();
    let mut readme = format!(
        "{} ({}), exported from Plugipay on {} ({}).\n\n{}\n",
        workspace.name,
        workspace.slug,
        workspace.timezone.date_time(now),
        workspace.timezone,
        include_str!("note.txt")
    );
    let mut files = Vec::new();
    let mode_folders =
        [Mode::Live, Mode::Test].map(|mode| (format!("{mode}/"), contents::mode_datasets(&scope.in_mode(mode))));
    for (folder, datasets) in
        [(String::new(), contents::workspace_datasets(&scope.in_mode(Mode::Live)))].into_iter().chain(mode_folders)
    {
        for dataset in datasets {
            readme += &format!("{folder}{}.csv and .json: {}.\n", dataset.name, dataset.description);
            files.extend(
                [("csv", dataset.csv), ("json", dataset.json)]
                    .map(|(format, export)| (format!("{folder}{}.{format}", dataset.name), export)),
            );
        }
        readme.push('\n');
    }
    for id in images::ids(&mut scope.view()?)? {
        readme += &format!("images/{id}.png: a logo or another picture that was uploaded.\n");
        let image_scope = scope.clone();
        files.push((
            format!("images/{id}.png"),
            PendingExport::from_chunks(scope, std::iter::once_with(move || images::png(&mut image_scope.view()?, id))),
        ));
    }
    files.insert(0, ("README.txt".into(), PendingExport::from_bytes(scope, readme.into_bytes())));
    let entry =
        Entry::new(AuditAction::ExportWorkspace, workspace.id, audit_msg!("{actor} exported the whole workspace."));
    Ok(PendingExport::from_chunks(scope, stream::Zip::of(files, workspace.timezone.local(now).naive_local()))
        .with_audit_entry(entry))
}
