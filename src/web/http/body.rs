//! Reading a request's body within limits of size and time, and within one budget of memory for all requests.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use actix_web::dev::Payload;
use actix_web::http::header::ContentLength;
use actix_web::rt::time::timeout;
use actix_web::web::Bytes;
use actix_web::{HttpMessage, HttpRequest};
use futures_util::{StreamExt, stream};
use parking_lot::Mutex;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::types::error::{Error, Rejection, Result};
use crate::types::i18n::Phrase;
use crate::types::values::hash_token;
use crate::web::fields::Fields;

const MAX_BODY_KIB: usize = 256;
const MAX_BODY: usize = MAX_BODY_KIB << 10;
/// Bodies up to this size, which covers ordinary forms, are read without using the budget.
const UNBUDGETED: usize = 16 << 10;
const UPLOADS_PER_SENDER: usize = 2;
/// The time allowed for a whole ordinary body, and for a pause in an upload.
const BODY_TIMEOUT: Duration = Duration::from_secs(10);
const UPLOAD_TIMEOUT: Duration = Duration::from_secs(120);
/// A browser shows no response until it has sent everything, so up to this much of a refused upload is read and
/// dropped.
const MAX_DISCARDED: usize = 64 << 20;

#[derive(Default)]
pub struct Body {
    /// Empty for a multipart body, which is split into `fields` and `file`.
    bytes: Bytes,
    /// The body read as a form. A file's value is its file name.
    pub fields: Fields,
    /// The first uploaded file, with the name of its field.
    pub file: Option<(String, Bytes)>,
    pub error: Option<BodyError>,
    /// The body's share of the memory budget, released on drop.
    permits: Vec<OwnedSemaphorePermit>,
}

#[derive(Clone)]
pub enum BodyError {
    /// With the sentence that states the limit.
    TooLarge(Phrase),
    /// The body is over the limit for callers who may not upload a file.
    NotAllowed,
    /// The body stalled or was cut off.
    TimedOut,
    /// The memory budget is used up.
    Busy,
}

/// What a caller may send.
pub enum Allowance {
    Form,
    /// A JSON body that is a whole file.
    Document {
        max_mb: usize,
    },
    /// A multipart body. With no `sender`, the caller may not upload and gets the size limit of a form.
    Upload {
        max_mb: usize,
        boundary: String,
        sender: Option<String>,
    },
}

/// Bytes that may be held at once. Uploads have their own, so that stalled ones cannot block forms, or the reverse.
pub struct Budget {
    bodies: Arc<Semaphore>,
    uploads: Arc<Semaphore>,
    senders: Mutex<HashMap<String, Arc<Semaphore>>>,
}

impl Body {
    /// The body that the adapter has read, for an extractor.
    pub fn of(http: &HttpRequest) -> Arc<Self> {
        http.extensions().get().cloned().unwrap_or_default()
    }

    pub async fn read(budget: &Budget, http: &HttpRequest, mut payload: Payload, allowance: Allowance) -> Self {
        let is_upload = matches!(allowance, Allowance::Upload { .. });
        let deadline = Instant::now() + if is_upload { UPLOAD_TIMEOUT } else { BODY_TIMEOUT };
        let mut next_chunk = async || {
            let wait = deadline.saturating_duration_since(Instant::now()).min(BODY_TIMEOUT);
            timeout(wait, payload.next()).await.ok().and_then(|chunk| chunk.transpose().ok()).ok_or(BodyError::TimedOut)
        };
        let mut body = Self::default();
        let declared = http.get_header::<ContentLength>().map(usize::from);
        let Err(error) = body.fill(budget, &allowance, declared, &mut next_chunk).await else { return body };
        drop(body);
        let mut discarded = 0;
        // The start and the end of an upload hold its other fields, which can go back into the form.
        let mut ends = Vec::new();
        while is_upload
            && !matches!(error, BodyError::TimedOut)
            && discarded < MAX_DISCARDED
            && let Ok(Some(chunk)) = next_chunk().await
        {
            discarded += chunk.len();
            ends.extend_from_slice(&chunk);
            if ends.len() > 2 * UNBUDGETED {
                ends.drain(UNBUDGETED..ends.len() - UNBUDGETED);
            }
        }
        let fields = match (&error, &allowance) {
            (BodyError::TooLarge(_), Allowance::Upload { boundary, .. }) => {
                split_multipart(ends.into(), boundary).await
            }
            _ => None,
        };
        Self { error: Some(error), fields: fields.unwrap_or_default().0, ..Self::default() }
    }

    async fn fill(
        &mut self,
        budget: &Budget,
        allowance: &Allowance,
        declared: Option<usize>,
        mut next_chunk: impl AsyncFnMut() -> Result<Option<Bytes>, BodyError>,
    ) -> Result<(), BodyError> {
        let max_bytes = allowance.max_bytes();
        let expected = Some(declared.unwrap_or(max_bytes)).filter(|length| *length <= max_bytes);
        let expected = expected.ok_or_else(|| allowance.exceeded())?;
        let mut bytes = Vec::new();
        while let Some(chunk) = next_chunk().await? {
            let length = bytes.len() + chunk.len();
            if length > max_bytes {
                return Err(allowance.exceeded());
            } else if length > UNBUDGETED && self.permits.is_empty() {
                self.permits = budget.reserve(expected, allowance).await.ok_or(BodyError::Busy)?;
                bytes.reserve_exact(expected.saturating_sub(bytes.len()));
            }
            bytes.extend_from_slice(&chunk);
        }
        if let Allowance::Upload { boundary, .. } = allowance {
            (self.fields, self.file) = split_multipart(bytes.into(), boundary).await.unwrap_or_default();
            if self.fields.0.iter().map(|(name, value)| name.len() + value.len()).sum::<usize>() > MAX_BODY {
                return Err(allowance.exceeded());
            }
        } else {
            self.fields = Fields::decode(&bytes);
            self.bytes = bytes.into();
        }
        Ok(())
    }

    /// The body, or the error for an API caller. A browser gets an error page before any handler runs.
    pub fn bytes(&self) -> Result<&[u8]> {
        match &self.error {
            // If the caller may not upload, authenticating their key reports why.
            None | Some(BodyError::NotAllowed) => Ok(&self.bytes),
            Some(BodyError::TooLarge(limit)) => Err(Rejection::PayloadTooLarge.with_message(limit.to_string())),
            Some(BodyError::TimedOut) => {
                Err(Rejection::RequestTimeout.with_message("The body did not arrive in time."))
            }
            Some(BodyError::Busy) => {
                Err(Error::Unavailable(english!("Too many large requests are being read. Try again.")))
            }
        }
    }

    pub fn file_hash(&self) -> Option<String> {
        self.file.as_ref().map(|(_, content)| hash_token(content))
    }
}

impl Allowance {
    fn max_bytes(&self) -> usize {
        match self {
            Self::Upload { max_mb, sender: Some(_), .. } => (max_mb << 20) + MAX_BODY,
            Self::Document { max_mb } => max_mb << 20,
            _ => MAX_BODY,
        }
    }

    fn exceeded(&self) -> BodyError {
        match self {
            Self::Form => BodyError::TooLarge(t!("A request can hold at most {most} KiB.", most = MAX_BODY_KIB)),
            Self::Upload { sender: None, .. } => BodyError::NotAllowed,
            Self::Upload { max_mb, .. } | Self::Document { max_mb } => {
                BodyError::TooLarge(t!("A file can be at most {most} MB here.", most = *max_mb))
            }
        }
    }
}

impl Default for Budget {
    fn default() -> Self {
        let [bodies, uploads] = [16 << 20, 64 << 20].map(|bytes| Arc::new(Semaphore::new(bytes)));
        Self { bodies, uploads, senders: Mutex::default() }
    }
}

impl Budget {
    /// Reserves memory for a body. Only an upload waits for it: anyone can send other bodies, and each waiting one
    /// would hold a buffer.
    async fn reserve(&self, bytes: usize, allowance: &Allowance) -> Option<Vec<OwnedSemaphorePermit>> {
        let bytes = u32::try_from(bytes).ok()?;
        let Allowance::Upload { sender: Some(sender), .. } = allowance else {
            return Some(vec![Arc::clone(&self.bodies).try_acquire_many_owned(bytes).ok()?]);
        };
        let senders_slots = {
            let mut senders = self.senders.lock();
            senders.retain(|_, slots| Arc::strong_count(slots) > 1);
            Arc::clone(senders.entry(sender.clone()).or_insert_with(|| Arc::new(Semaphore::new(UPLOADS_PER_SENDER))))
        };
        let permits = async {
            let slot = senders_slots.acquire_owned().await.ok()?;
            Some(vec![slot, Arc::clone(&self.uploads).acquire_many_owned(bytes).await.ok()?])
        };
        timeout(BODY_TIMEOUT, permits).await.ok()?
    }
}

/// Returns the fields and the first file, or `None` if the body is malformed.
async fn split_multipart(body: Bytes, boundary: &str) -> Option<(Fields, Option<(String, Bytes)>)> {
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
