//! The files of `static`, built into the program. Each is named by its content, so browsers can keep it for good.

use std::{io::Write, sync::LazyLock};

use actix_web::{
    HttpRequest, HttpResponse,
    http::header::{ACCEPT_ENCODING, CACHE_CONTROL, CONTENT_ENCODING, VARY, X_CONTENT_TYPE_OPTIONS},
};
use flate2::{Compression, write::GzEncoder};

use crate::types::values::hash_token;

pub const FOR_GOOD: &str = "public, max-age=31536000, immutable";

#[derive(rust_embed::Embed)]
#[folder = "static"]
struct Files;

pub static STYLES: LazyLock<Asset> = LazyLock::new(|| Asset::bundle("css", "text/css; charset=utf-8"));
pub static SCRIPT: LazyLock<Asset> = LazyLock::new(|| Asset::bundle("js", "text/javascript; charset=utf-8"));
pub static ICON: LazyLock<Asset> = LazyLock::new(|| Asset::bundle("svg", "image/svg+xml"));

pub struct Asset {
    pub path: String,
    content_type: &'static str,
    plain: Vec<u8>,
    gzipped: Option<Vec<u8>>,
}

impl Asset {
    /// Joins the files with that extension, in the order of their paths.
    fn bundle(extension: &str, content_type: &'static str) -> Self {
        let mut names: Vec<_> = Files::iter().filter(|name| name.ends_with(extension)).collect();
        names.sort();
        let plain: Vec<u8> =
            names.iter().filter_map(|name| Files::get(name)).flat_map(|file| file.data.into_owned()).collect();
        let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
        let gzipped = encoder.write_all(&plain).and_then(|()| encoder.finish()).ok();
        Self {
            path: format!("/assets/plugipay-{}.{extension}", &hash_token(&plain)[..12]),
            content_type,
            plain,
            gzipped,
        }
    }
}

pub async fn serve(http: HttpRequest) -> HttpResponse {
    let Some(asset) = [&*STYLES, &*SCRIPT, &*ICON].into_iter().find(|asset| asset.path == http.path()) else {
        return HttpResponse::NotFound().finish();
    };
    let mut response = HttpResponse::Ok();
    response.content_type(asset.content_type).insert_header((CACHE_CONTROL, FOR_GOOD));
    response.insert_header((VARY, "Accept-Encoding")).insert_header((X_CONTENT_TYPE_OPTIONS, "nosniff"));
    let accepted = http.headers().get(ACCEPT_ENCODING).and_then(|header| header.to_str().ok()).unwrap_or_default();
    match asset.gzipped.as_deref().filter(|_| accepted.contains("gzip")) {
        Some(gzipped) => response.insert_header((CONTENT_ENCODING, "gzip")).body(gzipped),
        None => response.body(asset.plain.as_slice()),
    }
}
