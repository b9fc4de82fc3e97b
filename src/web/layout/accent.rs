//! A template's accent colour as a style sheet, since the content security policy allows no inline style.

use actix_web::{HttpRequest, HttpResponse, http::header::CACHE_CONTROL};

use super::assets::CACHE_FOREVER;
use crate::types::values::Colour;

pub async fn serve(http: HttpRequest) -> HttpResponse {
    let Ok(colour) = http.match_info().query("colour").parse::<Colour>() else {
        return HttpResponse::NotFound().finish();
    };
    let styles = format!(".document {{ --accent: {colour}; --on-accent: {}; }}", colour.text_colour());
    HttpResponse::Ok().content_type("text/css").insert_header((CACHE_CONTROL, CACHE_FOREVER)).body(styles)
}
