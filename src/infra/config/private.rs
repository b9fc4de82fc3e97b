//! Files and folders that only their owner can read.

use std::{
    fs::{self, File, OpenOptions},
    io,
    path::Path,
};

/// Makes the folder if it is missing. One that holds other things may be shared on purpose, and is left as it is.
pub fn make_folder(path: &Path) -> io::Result<()> {
    fs::create_dir_all(path)?;
    if fs::read_dir(path)?.next().is_none() {
        restrict(path);
    }
    Ok(())
}

pub fn file_options() -> OpenOptions {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true);
    options
}

/// Fails if it exists.
pub fn create_file(path: &Path) -> io::Result<File> {
    file_options().create_new(true).open(path)
}

/// Takes away the access of everyone but its owner, if it exists.
pub fn restrict(path: &Path) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        let mode = fs::metadata(path).map_or(0, |metadata| metadata.permissions().mode());
        if mode & 0o077 != 0
            && let Err(error) = fs::set_permissions(path, fs::Permissions::from_mode(mode & 0o700))
        {
            tracing::warn!(%error, "cannot make {} private", path.display());
        }
    }
}

/// So that a command which root runs leaves no file that the server's user cannot open.
pub fn give_to_owner_of(file: &File, folder: &Path) {
    #[cfg(unix)]
    if let Ok(folder) = fs::metadata(folder) {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may, and only root needs to.
        fchown(file, Some(folder.uid()), None).ok();
    }
}
