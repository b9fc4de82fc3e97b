//! The files of `static`, built into the program. Each bundle's URL contains a hash of its content, so browsers can
//! cache it indefinitely.

use std::sync::LazyLock;

use actix_web::http::header::{CACHE_CONTROL, ContentEncoding};
use actix_web::{HttpRequest, HttpResponse};

use crate::types::values::hash_token;

pub const CACHE_FOREVER: &str = "public, max-age=31536000, immutable";

#[derive(rust_embed::Embed)]
#[folder = "static"]
struct Files;

pub static STYLES: LazyLock<Asset> = LazyLock::new(|| Asset::bundle("css", "text/css; charset=utf-8"));
pub static SCRIPT: LazyLock<Asset> = LazyLock::new(|| Asset::bundle("js", "text/javascript; charset=utf-8"));
pub static ICON: LazyLock<Asset> = LazyLock::new(|| Asset::bundle("svg", "image/svg+xml"));

/// The style sheet names this path, so it has the font's version in place of a hash.
pub static FONT: LazyLock<Asset> =
    LazyLock::new(|| Asset { path: "/assets/inter-4.1.woff2".into(), ..Asset::bundle("woff2", "font/woff2") });

pub struct Asset {
    pub path: String,
    content_type: &'static str,
    content: Vec<u8>,
}

impl Asset {
    /// Joins the files with that extension, in the order of their paths.
    fn bundle(extension: &str, content_type: &'static str) -> Self {
        let mut names: Vec<_> = Files::iter().filter(|name| name.ends_with(extension)).collect();
        names.sort();
        let content: Vec<u8> =
            names.iter().filter_map(|name| Files::get(name)).flat_map(|file| file.data.into_owned()).collect();
        Self { path: format!("/assets/plugipay-{}.{extension}", &hash_token(&content)[..12]), content_type, content }
    }
}

pub async fn serve(http: HttpRequest) -> HttpResponse {
    let Some(asset) = [&*STYLES, &*SCRIPT, &*ICON, &*FONT].into_iter().find(|asset| asset.path == http.path()) else {
        return HttpResponse::NotFound().finish();
    };
    let mut response = HttpResponse::Ok();
    if asset.path == FONT.path {
        // The font is compressed already.
        response.insert_header(ContentEncoding::Identity);
    }
    response
        .content_type(asset.content_type)
        .insert_header((CACHE_CONTROL, CACHE_FOREVER))
        .body(asset.content.as_slice())
}
