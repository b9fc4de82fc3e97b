//! What handlers return. `HttpResponse` cannot leave its thread, so these are actix responders that can.

use actix_web::body::BoxBody;
use actix_web::http::{StatusCode, header};
use actix_web::web::{self, Bytes};
use actix_web::{CustomizeResponder, HttpRequest, HttpResponse, Responder};

use crate::tenancy::workspaces::export::Export;

pub type Response = CustomizeResponder<Bytes>;

pub fn with_body(content_type: &'static str, body: impl Into<Bytes>) -> Response {
    body.into().customize().insert_header((header::CONTENT_TYPE, content_type))
}

pub fn html(body: String) -> Response {
    with_body("text/html; charset=utf-8", body)
}

pub fn text(body: impl ToString) -> Response {
    with_body("text/plain; charset=utf-8", body.to_string())
}

pub fn json(value: &impl serde::Serialize) -> Response {
    with_body("application/json", serde_json::to_vec(value).unwrap_or_default())
}

pub fn see_other(location: &str) -> Response {
    html(String::new()).with_status(StatusCode::SEE_OTHER).insert_header((header::LOCATION, location))
}

pub struct Download {
    pub file_name: String,
    pub export: Export,
}

impl Responder for Download {
    type Body = BoxBody;

    /// Produces each chunk once the client has taken the last. An error drops the connection, so that a partial file is
    /// not taken for a whole one.
    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        let chunks = futures_util::stream::try_unfold(self.export, |mut export| async {
            let (chunk, export) = web::block(move || (export.0.next(), export)).await?;
            let chunk = chunk.transpose().inspect_err(|error| tracing::error!(%error, "an export broke off"))?;
            Ok::<_, actix_web::Error>(chunk.map(|chunk| (Bytes::from(chunk), export)))
        });
        let content_type = match self.file_name.rsplit('.').next() {
            Some("csv") => "text/csv; charset=utf-8",
            Some("zip") => "application/zip",
            _ => "application/json",
        };
        let disposition = header::ContentDisposition::attachment(self.file_name);
        HttpResponse::Ok().content_type(content_type).insert_header(disposition).streaming(chunks)
    }
}
