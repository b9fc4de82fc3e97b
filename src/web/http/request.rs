//! The parts of a request that a handler's thread needs. `HttpRequest` cannot be sent between threads.

use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;

use actix_web::dev::Payload;
use actix_web::http::Method;
use actix_web::http::header::HeaderMap;
use actix_web::web::{self, Data};
use actix_web::{FromRequest, HttpMessage, HttpRequest};
use futures_util::future::LocalBoxFuture;

use super::body::{Allowance, Body, Budget};
use super::middleware::NamedWorkspace;
use super::proxies::{Client, client_of};
use crate::identity::{IdempotencyKey, RequestContext};
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::values::{Mode, RequestId, Slug, UserId, WorkspaceId};
use crate::web::fields::{FieldSpec, Fields};
use crate::web::session::{Cookies, LanguagePreference};

/// Set as a resource's `app_data`, it lets the resource take a file.
#[derive(Clone, Copy)]
pub struct UploadLimit {
    pub max_mb: usize,
    /// Identifies the caller if they may upload. It runs before the body is read.
    pub sender: fn(&Request) -> Option<String>,
}

/// Set as a resource's `app_data`, it lets the resource take a JSON body of that many mebibytes.
#[derive(Clone, Copy)]
pub struct DocumentLimit(pub usize);

/// The workspace and mode that a page's links and forms name.
#[derive(Clone)]
pub struct ActiveWorkspace {
    pub id: WorkspaceId,
    pub slug: Slug,
    pub mode: Mode,
}

pub struct Request {
    pub platform: Arc<Platform>,
    pub id: RequestId,
    pub method: Method,
    /// The path as it was routed, so `/dashboard/…` for a request of `/w/{slug}/…`.
    pub path: String,
    /// The path and query as they were sent.
    pub target: String,
    pub named_slug: Option<String>,
    pub query: Fields,
    pub headers: HeaderMap,
    pub body: Arc<Body>,
    /// The fields of the forms that the handler extracts.
    pub form_fields: Vec<FieldSpec>,
    pub cookies: RefCell<Cookies>,
    pub language: LanguagePreference,
    pub is_download: Cell<bool>,
    pub user_id: Cell<Option<UserId>>,
    pub workspace: RefCell<Option<ActiveWorkspace>>,
    /// Why the form or filter on the page was just refused.
    pub refusal: OnceCell<Error>,
    /// The `_once` token of the forms on the page.
    pub once_token: OnceCell<String>,
    client: Option<Client>,
}

impl FromRequest for Request {
    type Error = actix_web::Error;
    type Future = LocalBoxFuture<'static, Result<Self, Self::Error>>;

    /// Reads the body too, and leaves it in the request's extensions for the extractors of forms and JSON.
    fn from_request(http: &HttpRequest, payload: &mut Payload) -> Self::Future {
        let http = http.clone();
        let payload = payload.take();
        Box::pin(async move {
            let (platform, budget) = <(Data<Platform>, Data<Budget>)>::extract(&http).await?;
            let mut request = Self::without_body(platform.into_inner(), &http);
            let boundary = request.header("content-type").and_then(|kind| multer::parse_boundary(kind).ok());
            let mut allowance =
                http.app_data().map_or(Allowance::Form, |&DocumentLimit(max_mb)| Allowance::Document { max_mb });
            if let Some((&UploadLimit { max_mb, sender }, boundary)) = http.app_data().zip(boundary) {
                let identified = web::block(move || (sender(&request), request)).await?;
                allowance = Allowance::Upload { max_mb, boundary, sender: identified.0 };
                request = identified.1;
            }
            request.body = Arc::new(Body::read(&budget, &http, payload, allowance).await);
            http.extensions_mut().insert(Arc::clone(&request.body));
            Ok(request)
        })
    }
}

impl Request {
    /// The label of the field `name`, in the form that was posted.
    pub fn label_of(&self, name: &str) -> Option<Phrase> {
        self.form_fields.iter().find_map(|field| field.describe(name)).map(|field| field.label)
    }

    fn without_body(platform: Arc<Platform>, http: &HttpRequest) -> Self {
        let cookies = Cookies::read(http);
        let named = http.extensions_mut().remove::<NamedWorkspace>();
        let id = http.extensions().get().copied().unwrap_or_else(|| RequestId::new(platform.now()));
        Self {
            id,
            method: http.method().clone(),
            path: http.path().into(),
            named_slug: named.as_ref().map(|named| named.slug.clone()),
            target: named.map_or_else(
                || http.uri().path_and_query().map_or("/", |sent| sent.as_str()).into(),
                |named| named.target,
            ),
            query: Fields::decode(http.query_string().as_bytes()),
            headers: http.headers().clone(),
            body: Arc::default(),
            form_fields: Vec::new(),
            language: LanguagePreference::of(http, &cookies),
            cookies: RefCell::new(cookies),
            is_download: Cell::default(),
            user_id: Cell::default(),
            workspace: RefCell::default(),
            refusal: OnceCell::new(),
            once_token: OnceCell::new(),
            client: client_of(http, platform.config.trusted_proxies.as_deref()),
            platform,
        }
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name).and_then(|value| value.to_str().ok())
    }

    /// What the handler's forms declare about a posted field. `None` if the handler does not read it.
    pub fn describe_field(&self, name: &str) -> Option<FieldSpec> {
        self.form_fields.iter().find_map(|field| field.describe(name))
    }

    /// The path and query of the page that the browser was on, or blank.
    pub fn came_from(&self) -> &str {
        let (_, rest) = self.header("referer").and_then(|url| url.split_once("://")).unwrap_or_default();
        rest.find('/').map_or("", |start| &rest[start..])
    }

    /// Whether nobody is looking at the answer: it is for a prefetch, a script or a HEAD request.
    pub fn is_in_background(&self) -> bool {
        let is_prefetch = |name| self.header(name).is_some_and(|purpose| purpose.starts_with("prefetch"));
        self.method == Method::HEAD
            || matches!(self.header("x-requested-with"), Some("fetch" | "XMLHttpRequest"))
            || ["sec-purpose", "purpose", "x-moz"].into_iter().any(is_prefetch)
    }

    /// Whether the user is opening a page, which is the only kind of GET that selects a workspace or a mode.
    pub fn is_navigation(&self) -> bool {
        self.method == Method::GET && !self.is_download.get() && !self.is_in_background()
    }

    /// The idempotency key of the posted form. It covers the input, so the same form with other input is a new request.
    pub fn idempotency_key(&self) -> Result<Option<IdempotencyKey>> {
        if self.body.fields.get("_once").is_empty() {
            return Ok(None);
        }
        let mut fields = self.body.fields.filter(|name| name != "_switch_back").0;
        fields.sort_by(|one, other| one.0.cmp(&other.0));
        fields.extend(self.body.file_hash().map(|hash| (String::new(), hash)));
        let hash = self.platform.key.sign("form", &(&self.path, fields))?;
        Ok(Some(IdempotencyKey { key_hash: hash.clone(), request_hash: hash, request_id: self.id }))
    }

    pub fn context(&self) -> Result<RequestContext> {
        Ok(RequestContext {
            platform: Arc::clone(&self.platform),
            idempotency_key: self.idempotency_key()?,
            client: self.client.map(|client| client.network.to_string()).unwrap_or_default(),
            is_client_unverified: self.client.is_some_and(|client| client.is_unverified),
            user_agent: self.header("user-agent").unwrap_or_default().into(),
            language: self.language.of_browser(),
            browser_tokens: self.cookies.borrow().browser_tokens().into(),
        })
    }
}
