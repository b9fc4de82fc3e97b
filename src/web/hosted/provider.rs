//! The URLs at which payment providers call back, and to which they return the buyer. Neither contains the workspace's
//! slug, so both keep working when the slug changes.

use std::rc::Rc;

use crate::commerce::payments::charges;
use crate::web::auth::Buyer;
use crate::web::http::errors;
use crate::web::http::request::Request;
use crate::web::prelude::*;

pub fn callback(request: &Rc<Request>) -> Reply {
    let handled = request.params.id("provider").and_then(|provider| {
        let body = serde_json::from_slice(request.whole_body()?)
            .map_err(|_| Error::invalid("", english!("The body is not JSON.")))?;
        charges::handle_callback(
            &request.platform,
            provider,
            &body,
            request.header("x-callback-token").unwrap_or_default(),
        )
    });
    match handled {
        Ok(()) => Reply::new("text/plain", "ok"),
        Err(error) => errors::with_status_of(
            Reply::new("text/plain; charset=utf-8", errors::public_message(request.id, &error).to_string()),
            &error,
        ),
    }
}

pub fn buyer_returns(page: &Buyer) -> Result<Reply> {
    let buyer_return = charges::on_buyer_return(&page.platform, page.params.get("order"))?;
    if !buyer_return.has_money_arrived {
        page.jar.borrow_mut().session.warning =
            Some(t!("No payment has arrived yet. If you have just paid, wait a minute and reload."));
    }
    Ok(Reply::see_other(&buyer_return.url))
}
