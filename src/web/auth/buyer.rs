use std::{ops::Deref, rc::Rc};

use super::Visitor;
use crate::tenancy::workspaces::{Scope, View, slugs};
use crate::types::error::{Error, Result};
use crate::types::values::{Id, IdKind};
use crate::web::http::reply::Reply;
use crate::web::http::request::Request;
use crate::web::http::router::Caller;
use crate::web::layout::ErrorPage;

/// Anyone who opens a hosted link, `/…/{slug}/{id}`.
pub struct Buyer(Visitor);

impl Caller for Buyer {
    fn admit(request: &Rc<Request>) -> Result<Self, Reply> {
        let buyer = Self(Visitor(Rc::clone(request)));
        match buyer.refusal() {
            Some(page) => Err(buyer.turn_away(page)),
            None => Ok(buyer),
        }
    }

    fn explain(&self, error: &Error) -> Reply {
        self.turn_away(ErrorPage::of(self, error))
    }
}

impl Buyer {
    fn turn_away(&self, page: ErrorPage) -> Reply {
        if !self.reader.is_known() {
            let workspace = slugs::workspace_of(&self.platform, self.params.get("slug")).ok().flatten();
            self.reader.know_as_buyer(workspace.map(|workspace| workspace.language).unwrap_or_default());
        }
        page.for_buyer().reply(|title, content| self.render(title, content))
    }

    /// Loads the object that the link names, with the limited scope that holding the link grants.
    pub fn open<K: IdKind, T>(&self, get: fn(&mut View, Id<K>) -> Result<T>) -> Result<(Scope, T)> {
        let (scope, object) = Scope::of_buyer(&self.platform, self.params.get("slug"), |view| {
            self.reader.know_as_buyer(view.workspace.language);
            get(view, self.params.id("id")?)
        })?;
        Ok((scope.with_idempotency_key(self.once()?), object))
    }
}

impl Deref for Buyer {
    type Target = Visitor;

    fn deref(&self) -> &Visitor {
        &self.0
    }
}
