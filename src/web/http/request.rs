//! A request as handlers see it: plain data, read in full.

use std::{
    cell::{OnceCell, RefCell},
    sync::Arc,
};

use actix_web::{
    HttpRequest, HttpResponse,
    http::{
        ConnectionType, Method,
        header::{CONTENT_TYPE, HeaderMap},
    },
    web::{self, Bytes, Payload},
};
use askama::Template;

use super::body::{Allowance, BodyError, Budget, MAX_BODY, MAX_BODY_KIB, Reservation};
use super::cookies::Cookies;
use super::fields::Fields;
use super::language::LanguagePreference;
use super::proxies::{Client, client_of};
use super::reply::Reply;
use super::{errors, upload};
use crate::identity::{IdempotencyKey, RequestContext};
use crate::infra::platform::Platform;
use crate::types::error::{Error, Rejection, Result};
use crate::types::i18n::Phrase;
use crate::types::values::{RequestId, hash_token, random_token};

/// The limits of a route that accepts a file.
#[derive(Clone, Copy)]
pub struct Upload {
    pub max_mb: usize,
    /// Identifies the caller if they may upload. It runs before the body is read.
    pub sender: fn(&Request) -> Option<String>,
}

pub struct Request {
    pub platform: Arc<Platform>,
    pub id: RequestId,
    pub method: Method,
    pub path: String,
    /// The path with its query, as sent.
    pub target: String,
    pub params: Fields,
    pub query: Fields,
    pub posted: Fields,
    pub body: Result<Bytes, BodyError>,
    /// The body's share of the memory budget.
    reservation: Reservation,
    /// The route's limit on a file, in MB.
    pub max_file_mb: Option<usize>,
    /// The uploaded file, with the name of its field. `body` is then empty.
    file: Option<(String, Bytes)>,
    pub jar: RefCell<Cookies>,
    pub reader: LanguagePreference,
    headers: HeaderMap,
    client: Option<Client>,
    /// Why the form on this page was just refused.
    refusal: OnceCell<Error>,
    once_for_forms: OnceCell<String>,
    draft: OnceCell<Fields>,
}

impl Request {
    pub async fn read(
        platform: Arc<Platform>,
        budget: &Budget,
        http: &HttpRequest,
        payload: Payload,
        upload: Option<Upload>,
    ) -> Self {
        let mut request = Self::without_body(platform, http);
        let content_type = request.header(CONTENT_TYPE.as_str());
        let Some((upload, boundary)) = upload.zip(content_type.and_then(|kind| multer::parse_boundary(kind).ok()))
        else {
            request.read_body(budget, http, payload, &Allowance::Body).await;
            request.posted = request.body.as_deref().map(Fields::decode).unwrap_or_default();
            return request;
        };
        request.max_file_mb = Some(upload.max_mb);
        let head = Self::without_body(Arc::clone(&request.platform), http);
        let sender = web::block(move || (upload.sender)(&head)).await.ok().flatten();
        let max_bytes = (upload.max_mb << 20) + MAX_BODY;
        let allowance = sender.map_or(Allowance::UploadRefused, |sender| Allowance::Upload { sender, max_bytes });
        request.read_body(budget, http, payload, &allowance).await;
        if let Ok(whole) = request.body.as_mut().map(std::mem::take) {
            let (fields, file) = upload::split(whole, boundary).await.unwrap_or_default();
            if fields.0.iter().map(|(name, value)| name.len() + value.len()).sum::<usize>() > MAX_BODY {
                request.body = Err(BodyError::TooLarge);
            } else {
                request.posted = fields;
                request.file = file;
            }
        }
        request
    }

    async fn read_body(&mut self, budget: &Budget, http: &HttpRequest, payload: Payload, allowance: &Allowance) {
        self.body = budget.read(http, payload, allowance).await.map(|(body, reservation)| {
            self.reservation = reservation;
            body
        });
    }

    fn without_body(platform: Arc<Platform>, http: &HttpRequest) -> Self {
        let jar = Cookies::read(http);
        Self {
            id: RequestId::new(platform.now()),
            method: http.method().clone(),
            path: http.path().into(),
            target: http.uri().path_and_query().map_or("/", |target| target.as_str()).into(),
            params: Fields(http.match_info().iter().map(|(name, value)| (name.into(), value.into())).collect()),
            query: Fields::decode(http.query_string().as_bytes()),
            posted: Fields::default(),
            file: None,
            max_file_mb: None,
            reader: LanguagePreference::of(http, &jar),
            jar: RefCell::new(jar),
            headers: http.headers().clone(),
            client: client_of(http, platform.config.trusted_proxies.as_deref()),
            refusal: OnceCell::new(),
            once_for_forms: OnceCell::new(),
            draft: OnceCell::new(),
            body: Ok(Bytes::new()),
            reservation: Reservation::default(),
            platform,
        }
    }

    pub fn respond(self, http: &HttpRequest, reply: Reply) -> HttpResponse {
        let reply = match self.refusal.get() {
            Some(refusal) if reply.status.is_success() => errors::with_status_of(reply, refusal),
            _ => reply,
        };
        let mut response = reply.into_response(self.id, self.platform.config.is_https());
        if self.body.is_err() {
            response.head_mut().set_connection_type(ConnectionType::Close);
        }
        self.jar.into_inner().write(http, &mut response, self.platform.config.is_https());
        response
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name).and_then(|value| value.to_str().ok())
    }

    /// The path and query of the page that the browser was on, or blank.
    pub fn came_from(&self) -> &str {
        let (_, rest) = self.header("referer").and_then(|url| url.split_once("://")).unwrap_or_default();
        rest.find('/').map_or("", |start| &rest[start..])
    }

    pub fn has_header(&self, name: &str) -> bool {
        self.headers.contains_key(name)
    }

    /// The body, or the error for an API caller. A browser gets an error page before this is called.
    pub fn whole_body(&self) -> Result<&[u8]> {
        match &self.body {
            Ok(body) => Ok(body),
            // The caller may not upload, and authenticating their key reports why.
            Err(BodyError::NotAllowed) => Ok(&[]),
            Err(BodyError::TooLarge) => Err(Rejection::PayloadTooLarge.with_message(self.limit().to_string())),
            Err(BodyError::TimedOut) => Err(Rejection::RequestTimeout.with_message("The body did not arrive in time.")),
            Err(BodyError::Busy) => {
                Err(Error::Unavailable(english!("Too many large requests are being read. Try again.")))
            }
        }
    }

    pub fn limit(&self) -> Phrase {
        match self.max_file_mb {
            Some(most) => t!("A file can be at most {most} MB here.", most),
            None => t!("A request can hold at most {most} KiB.", most = MAX_BODY_KIB),
        }
    }

    /// The uploaded file. It is an error if only its name arrived, as when a held form is submitted again.
    pub fn file(&self, field: &str) -> Result<Option<&[u8]>> {
        match &self.file {
            Some((own, content)) if own == field => Ok(Some(content)),
            _ if self.posted.get(field).is_empty() => Ok(None),
            _ => Err(Error::invalid(field, t!("The file did not come with the form. Choose it again."))),
        }
    }

    pub fn has_file(&self) -> bool {
        self.file.is_some()
    }

    pub fn file_hash(&self) -> Option<String> {
        self.file.as_ref().map(|(_, content)| hash_token(content))
    }

    pub fn is_post(&self) -> bool {
        self.method == Method::POST
    }

    pub fn refuse(&self, error: Error) {
        self.refusal.get_or_init(|| error);
    }

    pub fn refusal(&self) -> Option<&Error> {
        self.refusal.get()
    }

    /// Turns an invalid filter into an empty list, so that the page can show the error beside the filter.
    pub fn or_refuse<T: Default>(&self, result: Result<T>) -> Result<T> {
        match result {
            Err(error @ Error::Invalid(_)) => {
                self.refuse(error);
                Ok(T::default())
            }
            other => other,
        }
    }

    /// The input with which to render the form for `action`: what was just submitted to it, or its saved draft.
    pub fn input_for(&self, action: &str) -> Option<&Fields> {
        if self.is_post() {
            return (self.path == action).then_some(&self.posted);
        }
        let (_, kept) = self.jar.borrow_mut().session.draft.take_if(|(meant_for, _)| meant_for == action)?;
        Some(self.draft.get_or_init(|| kept))
    }

    /// The `_once` token for the forms that this request renders.
    pub fn once_for_forms(&self) -> &str {
        self.once_for_forms.get_or_init(random_token)
    }

    /// The idempotency key of the posted form. It covers the input, so the same form with other input is a new request.
    pub fn once(&self) -> Result<Option<IdempotencyKey>> {
        if self.posted.get("_once").is_empty() {
            return Ok(None);
        }
        let mut fields: Vec<_> = self.posted.0.iter().filter(|(name, _)| name != "_switch_back").collect();
        fields.sort_by_key(|(name, _)| name);
        let file = self.file_hash().map(|hash| (String::new(), hash));
        fields.extend(&file);
        let hash = self.platform.key.sign("form", &(&self.path, fields))?;
        Ok(Some(IdempotencyKey { key_hash: hash.clone(), request_hash: hash, request_id: self.id }))
    }

    pub fn context(&self) -> Result<RequestContext> {
        let user_agent = self.header("user-agent").unwrap_or_default().into();
        Ok(RequestContext {
            platform: Arc::clone(&self.platform),
            idempotency_key: self.once()?,
            client: self.client.map(|client| client.network.to_string()).unwrap_or_default(),
            is_client_unverified: self.client.is_some_and(|client| client.is_unverified),
            user_agent,
            language: self.reader.offered(),
            browser_tokens: self.jar.borrow().marks().into(),
        })
    }

    pub fn draw(&self, template: &impl Template) -> Result<String> {
        Ok(self.reader.language().render(template)?)
    }
}
