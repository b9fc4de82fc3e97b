//! A template's accent colour as a style sheet, since the content security policy allows no inline style.

use actix_web::{HttpRequest, HttpResponse, http::header::CACHE_CONTROL};

use super::assets::FOR_GOOD;

pub async fn serve(http: HttpRequest) -> HttpResponse {
    let (colour, mut channels) = (http.match_info().query("colour"), [0; 3]);
    if hex::decode_to_slice(colour, &mut channels).is_err() {
        return HttpResponse::NotFound().finish();
    }
    let styles = format!(".document {{ --accent: #{colour}; --on-accent: {}; }}", readable_on(channels));
    HttpResponse::Ok().content_type("text/css").insert_header((CACHE_CONTROL, FOR_GOOD)).body(styles)
}

/// Black or white, whichever contrasts more by WCAG's measure. One of them always reaches 4.5 to 1.
fn readable_on(channels: [u8; 3]) -> &'static str {
    let linear = channels.map(|channel| match f64::from(channel) / 255.0 {
        dark @ ..=0.04045 => dark / 12.92,
        light => ((light + 0.055) / 1.055).powf(2.4),
    });
    if 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] > 0.179 { "#000" } else { "#fff" }
}
