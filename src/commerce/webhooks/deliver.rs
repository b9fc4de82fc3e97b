//! Makes one attempt at a webhook delivery, and records the result.

use chrono::TimeDelta;

use super::deliveries::{Attempt, Delivery, GRACE_AFTER_ARCHIVE, Status, archive_grace_end};
use super::endpoints::{Endpoint, FAILURES_TO_DISABLE, disabled_reason};
use super::events::Event;
use crate::infra::http_client::{self, Destination};
use crate::infra::mail::Mail;
use crate::infra::platform::Platform;
use crate::tenancy::team::notify;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Activity, Change, Scope};
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::paths::{self, PathPattern};
use crate::types::values::{DeliveryId, Json, Period, Timestamp, hmac_hex};

pub const TIMEOUT: Period = Period::seconds(10);
const FIRST_RETRY_DELAYS: [TimeDelta; 4] =
    [TimeDelta::minutes(1), TimeDelta::minutes(5), TimeDelta::minutes(25), TimeDelta::hours(2)];
const LATER_RETRY_DELAY: TimeDelta = TimeDelta::hours(12);

/// The delivery job. Returns when to run again, if at all.
pub fn attempt(scope: &Scope, id: DeliveryId) -> Result<Option<Timestamp>> {
    match attempt_if_due(scope, id) {
        // The endpoint was deleted, with its deliveries.
        Err(Error::NotFound) if matches!(Delivery::get(&mut scope.view()?, id), Err(Error::NotFound)) => Ok(None),
        other => other,
    }
}

fn attempt_if_due(scope: &Scope, id: DeliveryId) -> Result<Option<Timestamp>> {
    let mut view = scope.view()?;
    let delivery = Delivery::get(&mut view, id)?;
    // A time further ahead than any retry delay was set by a wrong clock, and is treated as due.
    if delivery.next_attempt_at.is_none_or(|due| due > view.now && due < view.now + LATER_RETRY_DELAY * 2) {
        return Ok(delivery.next_attempt_at);
    }
    // An archived workspace gives up on its pending deliveries once the grace period has passed.
    let is_dropped = archive_grace_end(&view).is_some_and(|drop_at| drop_at <= view.earliest_possible_now());
    // A backup restore may have brought back a deleted endpoint, so nothing is sent until the Owner has reviewed
    // access. That review also wakes this job.
    if !view.workspace.allows(Activity::DeliverWebhooks) && !is_dropped {
        return Ok(Some(view.now + LATER_RETRY_DELAY));
    }
    let endpoint = Endpoint::get(&mut view, delivery.endpoint_id)?;
    let event = Event::get(&mut view, delivery.event_id)?;
    let secret = endpoint.secret(&view)?;
    let body = event.body(&view).to_string();
    drop(view);
    let attempt = (!is_dropped).then(|| post(scope.platform(), &endpoint.url, &secret, &body));
    scope.write(Action::RunJob, |change| record_attempt(change, id, attempt))
}

/// Sends the body with an HMAC signature of `<Unix seconds>.<body>`. Only a 2xx response counts as a success.
fn post(platform: &Platform, url: &str, secret: &str, body: &str) -> Attempt {
    let attempted_at = platform.now();
    let seconds = attempted_at.millis() / 1000;
    let signature = format!("t={seconds},v1={}", hmac_hex(secret, &format!("{seconds}.{body}")));
    let destination = Destination::for_merchants(platform.config.webhook_allow_private);
    let request = http_client::agent(destination, TIMEOUT.duration())
        .post(url)
        .content_type("application/json")
        .header("X-Plugipay-Signature", signature);
    let (response_code, error) = match request.send(body).map(|reply| reply.status()) {
        Ok(status) if status.is_success() => (Some(status.as_u16()), None),
        Ok(status) if status.is_redirection() => {
            (Some(status.as_u16()), Some(t!("It redirected, and redirects are not followed.")))
        }
        Ok(status) => (Some(status.as_u16()), Some(t!("It answered {status}.", status = status.to_string()))),
        Err(ureq::Error::Timeout(_)) => (None, Some(t!("It did not answer within {term}.", term = TIMEOUT))),
        Err(cause) => (None, Some(describe_failure(&cause))),
    };
    Attempt { attempted_at, response_code, error }
}

/// Why no response came, in words that a merchant can act on.
fn describe_failure(cause: &ureq::Error) -> Phrase {
    use std::io::ErrorKind::{ConnectionRefused, ConnectionReset, InvalidData, UnexpectedEof};
    let unreachable = t!("It could not be reached. Check its host name.");
    match cause {
        ureq::Error::Io(io) => match io.kind() {
            ConnectionRefused => t!("It refused the connection. Check that the server is running on that port."),
            ConnectionReset | UnexpectedEof => t!("It closed the connection without answering."),
            InvalidData => t!("Its HTTPS certificate or connection was not accepted."),
            // Our own resolver refuses a private address with a phrase.
            _ => io.get_ref().and_then(|cause| cause.downcast_ref()).cloned().unwrap_or(unreachable),
        },
        ureq::Error::HostNotFound | ureq::Error::ConnectionFailed => unreachable,
        _ => t!("Its answer was not valid HTTP."),
    }
}

/// Records an attempt. `None` means that the delivery was dropped because the workspace is archived.
fn record_attempt(change: &mut Change, id: DeliveryId, attempt: Option<Attempt>) -> Result<Option<Timestamp>> {
    let mut delivery = Delivery::get(change, id)?;
    let Some(attempt) = attempt else {
        if !change.workspace.is_archived() {
            // The workspace was restored a moment ago.
            return Ok(Some(change.now));
        }
        delivery.given_up_because = Some(
            t!("It was still pending {term} after the workspace was archived.", term = GRACE_AFTER_ARCHIVE).into(),
        );
        return delivery.save_status(change, Status::Failed, None).map(|()| None);
    };
    let succeeded = attempt.error.is_none();
    let retry_at = change.now + FIRST_RETRY_DELAYS.get(delivery.attempts.len()).copied().unwrap_or(LATER_RETRY_DELAY);
    let will_retry = !succeeded && delivery.status == Status::Pending && retry_at <= delivery.retry_until;
    let next = will_retry.then(|| archive_grace_end(change).map_or(retry_at, |drop_at| drop_at.min(retry_at)));
    delivery.attempts = Json::new(delivery.attempts.iter().cloned().chain([attempt]).collect())?;
    delivery.save_status(
        change,
        if succeeded {
            Status::Succeeded
        } else if will_retry {
            Status::Pending
        } else {
            Status::Failed
        },
        next,
    )?;
    update_endpoint_health(change, &delivery, succeeded)?;
    Ok(next)
}

/// Updates the endpoint's count of consecutive failures. An endpoint that reaches [`FAILURES_TO_DISABLE`] and has been
/// failing for a day is disabled, and the Owner is emailed.
fn update_endpoint_health(change: &mut Change, delivery: &Delivery, succeeded: bool) -> Result<()> {
    let mut endpoint = Endpoint::get(change, delivery.endpoint_id)?;
    (endpoint.consecutive_failures, endpoint.failing_since) = if succeeded {
        (0, None)
    } else {
        (endpoint.consecutive_failures + 1, endpoint.failing_since.or(Some(change.now)))
    };
    let has_failed_for_a_day =
        endpoint.failing_since.is_some_and(|since| change.earliest_possible_now() - since >= TimeDelta::days(1));
    if endpoint.active && has_failed_for_a_day && endpoint.consecutive_failures >= FAILURES_TO_DISABLE {
        endpoint.active = false;
        endpoint.disabled_at = Some(change.now);
        change.audit(Entry::in_mode(
            AuditAction::WebhookDisabled,
            endpoint.id,
            audit_msg!("{actor} turned off the failing webhook {endpoint}.", endpoint = endpoint.url_without_query()),
        ))?;
        let mail = Mail::new(t!("A webhook of {workspace} was turned off", workspace = change.workspace.name))
            .paragraph(disabled_reason().then(t!("It gets no more events until you turn it on again.")))
            .fact(t!("Endpoint"), endpoint.url_without_query())
            .button(
                t!("See its deliveries"),
                change.link_to(&paths::WEBHOOK.with(endpoint.id).query("mode", change.mode)),
            );
        notify::to_those_who_may(change, Action::ManageCommerce, endpoint.id.as_str(), mail)?;
    }
    endpoint.save_and_fail_pending_if_disabled(change)
}
