//! The URLs at which payment providers call back, and to which they return the buyer. Neither contains the workspace's
//! slug, so both keep working when the slug changes.

use std::rc::Rc;

use crate::commerce::payments::charges;
use crate::commerce::payments::methods::Method;
use crate::web::auth::Buyer;
use crate::web::http::adapter::Caller;
use crate::web::http::request::Request;
use crate::web::http::{errors, response};
use crate::web::prelude::*;

/// A payment provider. What it sends is authenticated later, with the credentials of the order that it names.
pub struct Gateway(Rc<Request>);

impl Caller for Gateway {
    fn authenticate(request: &Rc<Request>) -> Result<Self, Box<Response>> {
        Ok(Self(Rc::clone(request)))
    }

    fn error_response(&self, error: &Error) -> Response {
        errors::with_status_of(response::text(errors::public_message(self.0.id, error)), error)
    }
}

pub fn callback(Gateway(request): &Gateway, provider: Path<Method>) -> Result<Response> {
    let body = serde_json::from_slice(request.body.bytes()?)
        .map_err(|_| Error::invalid("", english!("The body is not JSON.")))?;
    charges::handle_callback(
        &request.platform,
        *provider,
        &body,
        request.header("x-callback-token").unwrap_or_default(),
    )?;
    Ok(response::text("ok"))
}

pub fn buyer_returns(page: &Buyer, order: Path<String>) -> Result<Response> {
    let buyer_return = charges::on_buyer_return(page.platform(), &order)?;
    if !buyer_return.has_money_arrived {
        page.warn(t!("No payment has arrived yet. If you have just paid, wait a minute and reload."));
    }
    page.redirect(&buyer_return.url)
}
