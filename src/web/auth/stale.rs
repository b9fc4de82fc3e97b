//! Stops a form from being saved to a workspace or mode that another tab has switched to.

use std::rc::Rc;

use actix_web::http::StatusCode;

use super::SignedIn;
use super::held_form::{HeldForm, Obstacle};
use crate::tenancy::workspaces::switcher;
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::values::{Mode, WorkspaceId};
use crate::web::http::reply::Reply;
use crate::web::http::request::Request;
use crate::web::http::router::Caller;
use crate::web::layout::ErrorPage;

/// Authenticates the user. On a POST, their active workspace becomes the one that the form names.
pub fn admit(request: &Rc<Request>) -> Result<SignedIn, Reply> {
    let mut person = SignedIn::admit(request)?;
    if person.is_post() {
        person.active = Ok(Some(check(&person)?));
    }
    match &person.active {
        Err(outage) => Err(person.explain(outage)),
        Ok(_) => Ok(person),
    }
}

/// The workspace and mode that the posted form may act in.
fn check(person: &SignedIn) -> Result<(WorkspaceId, Mode), Reply> {
    let (Ok(id), Ok(mode)) = (person.posted.id("_workspace"), person.posted.id("_mode")) else {
        let advice =
            t!("It does not say which workspace and mode it is for. Nothing was saved. Reload the page and try again.");
        return Err(refuse(person, StatusCode::BAD_REQUEST, t!("That form is incomplete"), advice));
    };
    let drawn_for = match person.memberships.require(&person.platform, id) {
        Ok(membership) => membership.workspace(),
        Err(Error::NotFound) => return Err(access_lost(person, id).unwrap_or_else(|error| person.explain(&error))),
        Err(error) => return Err(person.explain(&error)),
    };
    if person.posted.is_ticked("_switch_back") {
        person.switch_to(id);
        person.switch_mode(id, mode);
    } else if !matches!(person.active, Ok(Some(active)) if active == (id, mode)) {
        let obstacle = Obstacle::Switch(person.active().map(|(active, mode)| (active.workspace(), mode)));
        let form = HeldForm { page: person, drawn_for, form_mode: mode, obstacle };
        return Err(person.give_back(&form, StatusCode::CONFLICT));
    }
    Ok((id, mode))
}

fn access_lost(person: &SignedIn, id: WorkspaceId) -> Result<Reply> {
    if let Some(once) = person.once()?
        && switcher::is_repeated_form(&person.platform, id, &once)?
    {
        return Ok(Reply::see_other("/dashboard"));
    }
    let message = t!(
        "That form was for a workspace that you cannot open. You may have been removed, or it may have been archived."
    );
    Ok(refuse(person, StatusCode::NOT_FOUND, t!("Nothing was saved"), message))
}

fn refuse(person: &SignedIn, status: StatusCode, title: Phrase, message: Phrase) -> Reply {
    ErrorPage::new(status, title, message).reply(|title, content| person.render(title, content))
}
