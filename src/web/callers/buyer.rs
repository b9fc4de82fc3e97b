use std::{ops::Deref, rc::Rc};

use super::Visitor;
use crate::{
    error::{Error, Result},
    values::{Id, IdKind},
    web::{
        http::{reply::Reply, request::Request, router::Caller},
        layout::ErrorPage,
    },
    workspaces::{Scope, View},
};

/// Whoever holds a hosted link: `/…/{slug}/{id}`.
pub struct Buyer(Visitor);

impl Caller for Buyer {
    fn admit(request: &Rc<Request>) -> Result<Self, Reply> {
        Visitor::admit(request).map(Self)
    }

    fn explain(&self, error: &Error) -> Reply {
        ErrorPage::of(self, error).for_buyer().reply(|title, content| self.render(title, content))
    }
}

impl Buyer {
    /// The link's object, and the scope that knowing its id gives.
    pub fn open<K: IdKind, T>(&self, get: fn(&mut View, Id<K>) -> Result<T>) -> Result<(Scope, T)> {
        let (scope, object) = Scope::of_buyer(&self.platform, self.params.get("slug"), |view| {
            self.reader.know_as_buyer_at(&view.workspace);
            get(view, self.params.id("id")?)
        })?;
        Ok((scope.acting_once(self.once()?), object))
    }
}

impl Deref for Buyer {
    type Target = Visitor;

    fn deref(&self) -> &Visitor {
        &self.0
    }
}
