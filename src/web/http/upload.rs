//! Parses multipart bodies.

use actix_web::web::Bytes;
use futures_util::stream;

use super::fields::Fields;

/// Returns the text fields and the first file with its field's name, or `None` if the body is malformed. Among the
/// fields, a file's value is its file name.
pub async fn split(body: Bytes, boundary: String) -> Option<(Fields, Option<(String, Bytes)>)> {
    let mut parts = multer::Multipart::new(stream::iter([Ok::<_, std::io::Error>(body)]), boundary);
    let mut fields = Fields::default();
    let mut file = None;
    while let Some(part) = parts.next_field().await.ok()? {
        let name = part.name()?.to_owned();
        let file_name = part.file_name().map(String::from);
        let content = part.bytes().await.ok()?;
        fields.0.push((name.clone(), file_name.clone().unwrap_or_else(|| String::from_utf8_lossy(&content).into())));
        // A browser sends an untouched file input with no file name and no content.
        if file_name.is_some_and(|file_name| !file_name.is_empty() || !content.is_empty()) {
            file = file.or(Some((name, content)));
        }
    }
    Some((fields, file))
}
