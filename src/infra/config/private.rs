//! Files and folders that only their owner can read.

use std::{
    fs::{self, File, OpenOptions},
    io,
    path::Path,
};

/// Creates the folder if it is missing, and makes it private if it is empty. A folder with other files in it may be
/// shared on purpose.
pub fn make_folder(path: &Path) -> io::Result<()> {
    fs::create_dir_all(path)?;
    if fs::read_dir(path)?.next().is_none() {
        restrict(path);
    }
    Ok(())
}

/// Options for writing a file that, if created, only its owner can read and write.
pub fn file_options() -> OpenOptions {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true);
    options
}

/// Creates a private file. Fails if it exists.
pub fn create_file(path: &Path) -> io::Result<File> {
    file_options().create_new(true).open(path)
}

/// Removes all permissions but the owner's, if the path exists.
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

/// Gives the file to the folder's owner, so that a command run as root leaves no file that the server cannot open.
pub fn give_to_owner_of(file: &File, folder: &Path) {
    #[cfg(unix)]
    if let Ok(folder) = fs::metadata(folder) {
        use std::os::unix::fs::{MetadataExt, fchown};
        // This fails unless we are root, and only root needs it.
        fchown(file, Some(folder.uid()), None).ok();
    }
}
