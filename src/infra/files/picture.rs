//! Uploaded images are decoded and re-encoded, so that only their pixels are ever stored or served.

use std::io::Cursor;

use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Limits};
use moxcms::{ColorProfile, Layout};

use crate::types::error::Parsed;

/// The largest file that can be uploaded, in mebibytes.
pub const MAX_MB: usize = 2;
/// Large enough for a photograph from a phone.
const MAX_SIDE_PIXELS: u32 = 4200;
const MAX_DECODED_BYTES: u64 = 64 << 20;
const STORED_SIDE_PIXELS: u32 = 400;
/// A decoded picture is shrunk to this size, at which it is scanned for a QR code.
const SCAN_SIDE_PIXELS: u32 = 1400;

pub struct Picture(DynamicImage);

impl Picture {
    pub fn decode(bytes: &[u8]) -> Parsed<Self> {
        let format = image::guess_format(bytes)
            .ok()
            .filter(|format| [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::WebP].contains(format));
        let format = match format {
            _ if bytes.is_empty() => return Err(t!("This file is empty.")),
            _ if bytes.len() > MAX_MB << 20 => return Err(t!("An image can be at most {most} MB.", most = MAX_MB)),
            format => format.ok_or(t!("This is not a PNG, JPEG or WebP image. Save it as one of those."))?,
        };
        let too_large = || {
            t!("This image has too many pixels. Make it {side} by {side} or smaller.", side = STORED_SIDE_PIXELS * 5)
        };
        let unreadable = |why| match why {
            image::ImageError::Limits(_) => too_large(),
            _ => t!("This image is damaged, or was cut short."),
        };
        let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
        let mut limits = Limits::default();
        (limits.max_image_width, limits.max_image_height, limits.max_alloc) =
            (Some(MAX_SIDE_PIXELS), Some(MAX_SIDE_PIXELS), Some(MAX_DECODED_BYTES));
        reader.limits(limits);
        let mut decoder = reader.into_decoder().map_err(unreadable)?;
        if decoder.total_bytes() > MAX_DECODED_BYTES {
            return Err(too_large());
        }
        let exif = decoder.exif_metadata().map_err(unreadable)?.unwrap_or_default();
        // Some programs write JPEG's marker before the EXIF data of a WebP file too.
        let orientation = Orientation::from_exif_chunk(exif.strip_prefix(b"Exif\0\0").unwrap_or(&exif));
        let profile = decoder.icc_profile().map_err(unreadable)?;
        let mut picture = shrink_to(DynamicImage::from_decoder(decoder).map_err(unreadable)?, SCAN_SIDE_PIXELS);
        picture.apply_orientation(orientation.unwrap_or(Orientation::NoTransforms));
        Ok(Self(profile.and_then(|profile| to_srgb(&picture, &profile)).unwrap_or(picture)))
    }

    /// The picture as it is stored: a PNG with no side longer than `STORED_SIDE_PIXELS`.
    pub fn to_stored_png(&self) -> image::ImageResult<Vec<u8>> {
        let mut png = Cursor::new(Vec::new());
        shrink_to(self.0.clone(), STORED_SIDE_PIXELS)
            .to_rgba8()
            .write_to(&mut png, ImageFormat::Png)
            .map(|()| png.into_inner())
    }

    /// The text of the image's QR code, if it has exactly one.
    pub fn qr_text(&self) -> Option<String> {
        let grey = self.0.to_luma_alpha8();
        // A pixel is a brightness and an alpha value. Transparency is added to the brightness, so it reads as white.
        let brightness_at = |x: usize, y: usize| {
            let pixel = grey.get_pixel_checked(x.try_into().ok()?, y.try_into().ok()?)?;
            Some(pixel[0].saturating_add(u8::MAX - pixel[1]))
        };
        let width = grey.width().try_into().ok()?;
        let height = grey.height().try_into().ok()?;
        // The QR detector has assertions that can fail on arbitrary images, so a panic is caught.
        let scan = std::panic::AssertUnwindSafe(|| {
            let mut prepared = rqrr::PreparedImage::prepare_from_greyscale(width, height, |x, y| {
                brightness_at(x, y).unwrap_or(u8::MAX)
            });
            Vec::from_iter(prepared.detect_grids().iter().filter_map(|grid| grid.decode().ok()).map(|(_, text)| text))
        });
        <[String; 1]>::try_from(std::panic::catch_unwind(scan).ok()?).ok().map(|[text]| text)
    }
}

fn shrink_to(picture: DynamicImage, side: u32) -> DynamicImage {
    if picture.width().max(picture.height()) > side { picture.thumbnail(side, side) } else { picture }
}

/// Converts from the picture's colour profile, such as Display P3, since the stored PNG has none. `None` if the profile
/// is damaged or is not for RGB.
fn to_srgb(picture: &DynamicImage, icc_profile: &[u8]) -> Option<DynamicImage> {
    let profile = ColorProfile::new_from_slice(icc_profile).ok()?;
    let transform = profile
        .create_transform_8bit(Layout::Rgba, &ColorProfile::new_srgb(), Layout::Rgba, Default::default())
        .ok()?;
    let source = picture.to_rgba8();
    let mut converted = source.clone();
    transform.transform(&source, &mut converted).ok().map(|()| converted.into())
}
