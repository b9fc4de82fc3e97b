//! Answers requests that match no operation: 403 for SDK calls that keys may not make, 501 for SDK calls that this
//! server lacks, and otherwise 404.

use std::rc::Rc;

use super::caller::Api;
use super::envelope;
use crate::types::error::{Error, Rejection};
use crate::web::http::request::Request;
use crate::web::http::response::Response;

pub fn unknown(request: &Rc<Request>) -> Response {
    let path: Vec<&str> = request.path.strip_prefix("/api/v1/").unwrap_or_default().split('/').collect();
    let error = match error_for_sdk_call(request.method.as_str(), &path) {
        // A request without a valid key gets the authentication error instead.
        Some(refusal) => Api::authenticate(request).err().unwrap_or(refusal),
        None => Error::NotFound,
    };
    envelope::failure(request, &error)
}

/// The error for a call that the SDK has but this server does not serve. `None` for any other path.
fn error_for_sdk_call(method: &str, path: &[&str]) -> Option<Error> {
    let unsupported_feature = match (method, path) {
        (_, ["api-keys" | "account", ..])
        | ("POST" | "PATCH" | "DELETE", ["workspaces" | "billing", ..] | ["payouts", "bank-account"]) => {
            return Some(Rejection::PersonOnly.with_message("Only a person can do this, in the dashboard."));
        }
        (_, ["gift-cards", ..]) => "The gift card API",
        (_, ["dashboard", ..]) => "The dashboard's own API",
        (_, ["reports", "ledger.csv"]) => "Exporting the ledger with a key",
        (_, ["portal-sessions", ..]) => "The customer portal",
        (_, ["uploads", ..]) => "Uploading anything but an image",
        (_, ["admin" | "admin-portal", ..]) => "The partner and admin API",
        (_, ["billing", ..]) => "The billing tier API",
        (_, ["checkout" | "config" | "public" | "test", ..]) => "The public checkout and test API",
        (_, ["adapters", "paypal"]) => "PayPal",
        (_, ["onboarding", ..] | ["adapters", "managed", ..]) => "Managed onboarding",
        ("POST", ["payouts", ..]) => "Making or changing a payout",
        (_, ["prices", ..] | ["plans", _, "prices"]) => "Changing a plan's prices",
        (_, ["events", "replay" | "trigger"]) => "Replaying or triggering events",
        ("DELETE", ["checkout-sessions", _]) => "Deleting a checkout session",
        ("POST", ["invoices", _, "send"] | ["receipts", _, "email"] | ["checkout-sessions", _, "receipt", "email"]) => {
            "This way of sending"
        }
        (_, ["checkout-sessions" | "invoices" | "receipts", _, file, ..])
            if ["receipt", "invoice.", "pdf"].iter().any(|start| file.starts_with(start)) =>
        {
            "Fetching a receipt or invoice as a document"
        }
        _ => return None,
    };
    Some(Error::Unsupported(unsupported_feature.into()))
}
