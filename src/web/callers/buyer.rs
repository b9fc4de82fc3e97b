use std::{ops::Deref, rc::Rc};

use super::{Caller, Visitor};
use crate::{
    error::{Error, Result},
    values::{Id, IdKind},
    web::{errors, reply::Reply, request::Request},
    workspaces::{Scope, View},
};

/// Whoever holds a hosted link: `/…/{slug}/{id}`.
pub struct Buyer(Visitor);

impl Caller for Buyer {
    fn admit(request: &Rc<Request>) -> Result<Self, Reply> {
        Visitor::admit(request).map(Self)
    }

    fn explain(&self, error: &Error) -> Reply {
        errors::explain(self, error, None, |page| self.render(page.title, &page.for_buyer()))
    }
}

impl Buyer {
    /// The link's object, and the scope that knowing its id gives.
    pub fn open<K: IdKind, T>(&self, get: fn(&mut View, Id<K>) -> Result<T>) -> Result<(Scope, T)> {
        let (scope, object) =
            Scope::of_buyer(&self.platform, self.params.get("slug"), |view| get(view, self.params.id("id")?))?;
        Ok((scope.acting_once(self.once()?), object))
    }
}

impl Deref for Buyer {
    type Target = Visitor;

    fn deref(&self) -> &Visitor {
        &self.0
    }
}
