//! Reading a request's body within limits of size and time, and within one budget of memory for all requests.

use std::{
    collections::HashMap,
    sync::Arc,
    time::{Duration, Instant},
};

use actix_web::{
    HttpRequest,
    http::header::CONTENT_LENGTH,
    rt::time::timeout,
    web::{Bytes, Payload},
};
use futures_util::StreamExt;
use parking_lot::Mutex;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

pub const MAX_BODY_KIB: usize = 256;
pub const MAX_BODY: usize = MAX_BODY_KIB << 10;
/// Bodies up to this size, which covers ordinary forms, are read without using the budget.
const UNBUDGETED: usize = 16 << 10;
/// Uploads have a separate budget, so that stalled ones cannot block forms and API calls, or the reverse.
const BUDGET_FOR_BODIES: usize = 16 << 20;
const BUDGET_FOR_UPLOADS: usize = 64 << 20;
const UPLOADS_PER_SENDER: usize = 2;
/// The time allowed for a whole ordinary body, and for a pause in an upload.
const BODY_TIMEOUT: Duration = Duration::from_secs(10);
const UPLOAD_TIMEOUT: Duration = Duration::from_secs(120);
/// A browser shows no response until it has sent everything, so up to this much of a refused upload is read and
/// dropped.
const MAX_DISCARDED: usize = 64 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum BodyError {
    TooLarge,
    /// The body is over the limit for callers who may not upload a file.
    NotAllowed,
    /// The body stalled or was cut off.
    TimedOut,
    /// The memory budget is used up.
    Busy,
}

/// What a caller may send.
pub enum Allowance {
    Body,
    /// A multipart body from someone who may not send a file.
    UploadRefused,
    Upload {
        sender: String,
        max_bytes: usize,
    },
}

pub struct Budget {
    bodies: Arc<Semaphore>,
    uploads: Arc<Semaphore>,
    senders: Mutex<HashMap<String, Arc<Semaphore>>>,
}

/// A body's share of the memory budget, released on drop.
#[derive(Default)]
pub struct Reservation(Vec<OwnedSemaphorePermit>);

impl Default for Budget {
    fn default() -> Self {
        Self {
            bodies: Arc::new(Semaphore::new(BUDGET_FOR_BODIES)),
            uploads: Arc::new(Semaphore::new(BUDGET_FOR_UPLOADS)),
            senders: Mutex::default(),
        }
    }
}

fn declared_length(http: &HttpRequest) -> Option<usize> {
    http.headers().get(CONTENT_LENGTH)?.to_str().ok()?.parse().ok()
}

impl Budget {
    pub async fn read(
        &self,
        http: &HttpRequest,
        payload: Payload,
        allowance: &Allowance,
    ) -> Result<(Bytes, Reservation), BodyError> {
        let (max_bytes, time) = match allowance {
            Allowance::Body => (MAX_BODY, BODY_TIMEOUT),
            Allowance::UploadRefused => (MAX_BODY, UPLOAD_TIMEOUT),
            Allowance::Upload { max_bytes, .. } => (*max_bytes, UPLOAD_TIMEOUT),
        };
        let mut chunks = Chunks { payload, deadline: Instant::now() + time };
        let outcome = self.collect(&mut chunks, declared_length(http).unwrap_or(max_bytes), max_bytes, allowance).await;
        if matches!(outcome, Err(BodyError::TooLarge | BodyError::Busy)) && !matches!(allowance, Allowance::Body) {
            chunks.discard().await;
        }
        outcome.map_err(|error| match (error, allowance) {
            (BodyError::TooLarge, Allowance::UploadRefused) => BodyError::NotAllowed,
            _ => error,
        })
    }

    async fn collect(
        &self,
        chunks: &mut Chunks,
        expected: usize,
        max_bytes: usize,
        allowance: &Allowance,
    ) -> Result<(Bytes, Reservation), BodyError> {
        if expected > max_bytes {
            return Err(BodyError::TooLarge);
        }
        let mut body = Vec::new();
        let mut reservation = Reservation::default();
        while let Some(chunk) = chunks.next().await? {
            let length = body.len() + chunk.len();
            if length > max_bytes {
                return Err(BodyError::TooLarge);
            } else if length > UNBUDGETED && reservation.0.is_empty() {
                reservation = self.reserve(expected, allowance).await.ok_or(BodyError::Busy)?;
                body.reserve_exact(expected.saturating_sub(body.len()));
            }
            body.extend_from_slice(&chunk);
        }
        Ok((body.into(), reservation))
    }

    /// Reserves memory for a body. Only an upload waits for it: anyone can send other bodies, and each waiting one
    /// would hold a buffer.
    async fn reserve(&self, bytes: usize, allowance: &Allowance) -> Option<Reservation> {
        let bytes = u32::try_from(bytes).ok()?;
        let Allowance::Upload { sender, .. } = allowance else {
            return Some(Reservation(vec![Arc::clone(&self.bodies).try_acquire_many_owned(bytes).ok()?]));
        };
        let own_turns = {
            let mut senders = self.senders.lock();
            senders.retain(|_, turns| Arc::strong_count(turns) > 1);
            Arc::clone(senders.entry(sender.clone()).or_insert_with(|| Arc::new(Semaphore::new(UPLOADS_PER_SENDER))))
        };
        let permits = async {
            let turn = own_turns.acquire_owned().await.ok()?;
            Some(Reservation(vec![turn, Arc::clone(&self.uploads).acquire_many_owned(bytes).await.ok()?]))
        };
        timeout(BODY_TIMEOUT, permits).await.ok()?
    }
}

struct Chunks {
    payload: Payload,
    deadline: Instant,
}

impl Chunks {
    async fn next(&mut self) -> Result<Option<Bytes>, BodyError> {
        let wait = self.deadline.saturating_duration_since(Instant::now()).min(BODY_TIMEOUT);
        let chunk = timeout(wait, self.payload.next()).await.map_err(|_| BodyError::TimedOut)?;
        chunk.transpose().map_err(|_| BodyError::TimedOut)
    }

    async fn discard(&mut self) {
        let mut discarded = 0;
        while discarded < MAX_DISCARDED
            && let Ok(Some(chunk)) = self.next().await
        {
            discarded += chunk.len();
        }
    }
}
