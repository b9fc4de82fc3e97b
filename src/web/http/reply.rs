use actix_web::{
    HttpResponse,
    http::{
        StatusCode, header,
        header::{HeaderName, HeaderValue},
    },
    web,
    web::Bytes,
};
use futures_util::Stream;

use crate::tenancy::workspaces::export::Export;
use crate::types::error::Result;
use crate::types::values::RequestId;

const POLICY: &str = "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; \
                      base-uri 'none'; frame-ancestors 'none'; form-action 'self'";

pub struct Reply {
    pub status: StatusCode,
    headers: Vec<(HeaderName, String)>,
    body: Body,
}

enum Body {
    Whole(Vec<u8>),
    Streamed(Export),
}

impl Reply {
    pub fn new(content_type: &str, body: impl Into<Vec<u8>>) -> Self {
        Self {
            status: StatusCode::OK,
            headers: vec![(header::CONTENT_TYPE, content_type.into())],
            body: Body::Whole(body.into()),
        }
    }

    pub fn html(body: String) -> Self {
        Self::new("text/html; charset=utf-8", body)
    }

    pub fn json(value: &impl serde::Serialize) -> Self {
        Self::new("application/json", serde_json::to_string(value).unwrap_or_default())
    }

    pub fn see_other(location: &str) -> Self {
        Self::html(String::new()).with_status(StatusCode::SEE_OTHER).with_header(header::LOCATION, location)
    }

    pub fn download(file_name: &str, export: Export) -> Self {
        let content_type = match file_name.rsplit('.').next() {
            Some("csv") => "text/csv; charset=utf-8",
            Some("zip") => "application/zip",
            _ => "application/json",
        };
        let reply = Self { body: Body::Streamed(export), ..Self::new(content_type, String::new()) };
        reply.with_header(header::CONTENT_DISPOSITION, format!("attachment; filename=\"{file_name}\""))
    }

    pub fn with_status(self, status: StatusCode) -> Self {
        Self { status, ..self }
    }

    /// Relaxes `form-action`, for a page whose form is answered with a redirect to another site.
    pub fn allowing_forms_to_leave(self) -> Self {
        self.with_header(header::CONTENT_SECURITY_POLICY, format!("{POLICY} https: http:"))
    }

    pub fn with_header(mut self, name: HeaderName, value: impl ToString) -> Self {
        self.headers.push((name, value.to_string()));
        self
    }

    pub fn into_response(self, request: RequestId, is_https: bool) -> HttpResponse {
        let mut response = HttpResponse::build(self.status);
        let always = [
            (header::CACHE_CONTROL, "no-store"),
            (header::CONTENT_SECURITY_POLICY, POLICY),
            (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
            (header::REFERRER_POLICY, "same-origin"),
        ];
        let https_only = is_https.then_some((header::STRICT_TRANSPORT_SECURITY, "max-age=31536000"));
        for (name, value) in always.into_iter().chain(https_only) {
            response.insert_header((name, HeaderValue::from_static(value)));
        }
        response.insert_header(("x-request-id", request.as_str()));
        for header in self.headers {
            response.insert_header(header);
        }
        match self.body {
            Body::Whole(body) => response.body(body),
            Body::Streamed(export) => response.streaming(chunks(export)),
        }
    }
}

/// Streams an export, producing each chunk once the client has taken the last. An error drops the connection, so that a
/// partial file is not taken for a whole one.
fn chunks(export: Export) -> impl Stream<Item = Result<Bytes, std::io::Error>> {
    futures_util::stream::try_unfold(export, |mut export| async {
        let (chunk, export) = web::block(move || (export.0.next(), export)).await.map_err(std::io::Error::other)?;
        let chunk = chunk.transpose().inspect_err(|error| tracing::error!(%error, "an export broke off"));
        Ok(chunk.map_err(std::io::Error::other)?.map(|chunk| (Bytes::from(chunk), export)))
    })
}
