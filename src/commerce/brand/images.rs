//! A workspace's images. They are stored as rows, so backups, moves and purges include them.

use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use diesel::prelude::*;

use super::Brand;
use crate::infra::db::OrNotFound;
use crate::infra::db::schema::images;
use crate::infra::files::picture::Picture;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope, View, scoped};
use crate::types::error::{Error, Result};
use crate::types::values::{ImageId, Mode, WorkspaceId};

/// How many images are kept besides the logos in use, since sent emails still show former ones. A new upload deletes the
/// oldest.
const MAX_UNUSED: usize = 10;

/// An upload that has been converted to a small PNG, with the text of its QR code if one was read.
pub struct PreparedImage {
    pub png: Vec<u8>,
    qr_text: Option<String>,
}

/// Decodes an upload and passes it to `read`. Decoding is slow, so call this before a write. Errors are reported on
/// `field`.
pub(super) fn with_decoded<T>(
    platform: &Platform,
    field: &str,
    file: &[u8],
    read: impl FnOnce(&Picture) -> Result<T>,
) -> Result<T> {
    platform.pictures.run(|| read(&Picture::decode(file).map_err(|why| Error::invalid(field, why))?))
}

/// Reads the QR code in an uploaded picture. Errors are reported on the form field `field`.
pub fn qr_text(platform: &Platform, field: &str, file: &[u8]) -> Result<String> {
    let unreadable = || {
        Error::invalid(field, t!("No single QR code can be read in this image. Try a sharper one, of the code alone."))
    };
    with_decoded(platform, field, file, |picture| picture.qr_text().ok_or_else(unreadable))
}

/// Decodes a logo. That is slow, so call this before a write.
pub fn prepare_logo_file(platform: &Platform, file: &[u8]) -> Result<PreparedImage> {
    with_decoded(platform, "logo", file, prepare_logo)
}

fn prepare_logo(picture: &Picture) -> Result<PreparedImage> {
    Ok(PreparedImage { png: picture.to_stored_png().map_err(Error::internal)?, qr_text: None })
}

/// Stores an image uploaded through the API. It is prepared both as a logo and as a QRIS code, since only a later
/// request says which it is. Returns its id and its stored size in bytes.
pub fn upload(scope: &Scope, file: &[u8]) -> Result<(ImageId, usize)> {
    scope.require(Action::EditCheckout)?;
    let image = with_decoded(scope.platform(), "file", file, |picture| {
        Ok(PreparedImage { qr_text: picture.qr_text(), ..prepare_logo(picture)? })
    })?;
    scope.write(Action::EditCheckout, |change| {
        let id = add(change, &image)?;
        change
            .audit(Entry::new(AuditAction::BrandImageUploaded, id, audit_msg!("{actor} uploaded an image.")))
            .map(|()| (id, image.png.len()))
    })
}

pub fn add(change: &mut Change, image: &PreparedImage) -> Result<ImageId> {
    unused(change)?.into_iter().rev().skip(MAX_UNUSED - 1).try_for_each(|id| delete(change, id))?;
    let id = change.new_id();
    let row = (
        images::workspace_id.eq(change.workspace.id),
        images::id.eq(id),
        images::png.eq(STANDARD.encode(&image.png)),
        images::qr_text.eq(&image.qr_text),
    );
    Ok(diesel::insert_into(images::table).values(row).execute(change.db()).map(|_| id)?)
}

/// The ids of the workspace's images, oldest first.
pub fn ids(view: &mut View) -> Result<Vec<ImageId>> {
    Ok(scoped!(view, images).order(images::id).select(images::id).load(view.db())?)
}

pub fn png(view: &mut View, id: ImageId) -> Result<Vec<u8>> {
    let stored: String =
        scoped!(view, images).filter(images::id.eq(id)).select(images::png).first(view.db()).or_not_found()?;
    STANDARD.decode(stored).map_err(Error::internal)
}

/// An image for anyone who has its URL, such as a buyer's browser or mail client.
pub fn public_png(platform: &Arc<Platform>, file: &str) -> Result<Vec<u8>> {
    let (id, workspace) = parse_file_name(file).ok_or(Error::NotFound)?;
    png(&mut Scope::public(platform, workspace)?.view()?, id)
}

/// The id and QR text of this workspace's image at that URL or path.
pub fn find_by_url(view: &mut View, field: &str, url: &str) -> Result<(ImageId, Option<String>)> {
    let id = url.trim().rsplit_once("/api/v1/files/").and_then(|(_, file)| parse_file_name(file)).map(|(id, _)| id);
    let found = scoped!(view, images)
        .filter(images::id.eq(id.as_ref().map_or("", ImageId::as_str)))
        .select((images::id, images::qr_text));
    found.first(view.db()).optional()?.ok_or_else(|| {
        Error::invalid(
            field,
            english!("Give the url that /uploads/image answered with. Other addresses are not fetched."),
        )
    })
}

/// Parses an image's file name, which is the image's id followed by its workspace's id without the prefix.
fn parse_file_name(file: &str) -> Option<(ImageId, WorkspaceId)> {
    let workspace = WorkspaceId::from_token_suffix(file)?;
    Some((file.strip_suffix(workspace.without_prefix())?.parse().ok()?, workspace))
}

/// The images that are not the logo in either mode, oldest first.
fn unused(view: &mut View) -> Result<Vec<ImageId>> {
    let logos = [view.in_mode(Mode::Live, Brand::of)?.logo_id, view.in_mode(Mode::Test, Brand::of)?.logo_id];
    Ok(ids(view)?.into_iter().filter(|id| !logos.contains(&Some(*id))).collect())
}

fn delete(change: &mut Change, id: ImageId) -> Result<()> {
    Ok(diesel::delete(scoped!(change, images).filter(images::id.eq(id))).execute(change.db()).map(drop)?)
}
