//! Exports a whole workspace as one ZIP, or one buyer's data as one JSON file. Each is read in one transaction.

mod amounts;
pub mod buyer;
mod columns;
mod contents;
mod objects;
mod spool;

use std::io::Write;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use self::spool::Spool;
use crate::commerce::brand::images;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::export::PendingExport;
use crate::tenancy::workspaces::{Action, Scope};
use crate::types::error::{Error, Result};
use crate::types::values::Mode;

pub fn zip(scope: &Scope) -> Result<PendingExport> {
    scope.require(Action::ExportAll)?;
    let entry = Entry::new(
        AuditAction::ExportWorkspace,
        scope.workspace().id,
        audit_msg!("{actor} exported the whole workspace."),
    );
    let writer_scope = scope.clone();
    // Nothing is read until the first chunk is asked for, which is after the audit entry is written.
    let chunks = std::iter::once_with(move || {
        let folder = writer_scope.platform().config.data_dir.clone();
        Spool::start(&folder, move |out| write_zip(&writer_scope, out))
    })
    .flat_map(|started| {
        let (spool, failure) = match started {
            Ok(spool) => (Some(spool), None),
            Err(cause) => (None, Some(Err(Error::internal(cause)))),
        };
        spool.into_iter().flatten().chain(failure)
    });
    Ok(PendingExport::from_chunks(scope, chunks).with_audit_entry(entry))
}

fn write_zip(scope: &Scope, out: &mut dyn Write) -> Result<()> {
    // Each export holds a connection for as long as it reads, so a region runs one at a time.
    let _turn = scope.platform().store.region(scope.workspace().region).long_read.lock();
    let view = &mut scope.snapshot()?;
    let workspace = scope.workspace();
    let mut readme = format!(
        "{} ({}), exported from Plugipay on {} ({}).\n\n{}\n",
        workspace.name,
        workspace.slug,
        workspace.timezone.date_time(view.now),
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
            let name = format!("{folder}{}", dataset.name);
            readme += &format!("{name}.csv and .json: {}.\n", dataset.description);
            files.extend([(format!("{name}.csv"), dataset.csv), (format!("{name}.json"), dataset.json)]);
        }
        readme.push('\n');
    }
    for id in images::ids(view)? {
        readme += &format!("images/{id}.png: a logo or another picture that was uploaded.\n");
        files.push((format!("images/{id}.png"), PendingExport::from_bytes(scope, images::png(view, id)?)));
    }
    files.insert(0, ("README.txt".into(), PendingExport::from_bytes(scope, readme.into_bytes())));

    // ZIP64 is always on, since no file's size is known in advance and one may exceed 4 GB.
    let options = SimpleFileOptions::default()
        .compression_method(CompressionMethod::Deflated)
        .compression_level(Some(2))
        .large_file(true)
        .last_modified_time(workspace.timezone.local(view.now).naive_local().try_into().unwrap_or_default());
    let mut zip = ZipWriter::new_stream(out);
    for (name, file) in files {
        zip.start_file(name, options).map_err(Error::internal)?;
        file.write_to(view, &mut zip)?;
    }
    zip.finish().map(drop).map_err(Error::internal)
}
