use std::cell::OnceCell;
use std::rc::Rc;

use serde::Deserialize;

use super::visitor::bad_request_page;
use crate::commerce::brand::Brand;
use crate::tenancy::workspaces::{Scope, View, slugs};
use crate::types::error::{Error, Result};
use crate::types::values::{Id, IdKind};
use crate::web::browser::BrowserCaller;
use crate::web::http::adapter::Caller;
use crate::web::http::request::Request;
use crate::web::http::response::Response;
use crate::web::layout::ErrorPage;

/// Anyone who opens a hosted link, `/…/{slug}/{id}`.
pub struct Buyer {
    request: Rc<Request>,
    /// The name of the business, once the link is known to be one of its own.
    business: OnceCell<String>,
}

/// The id is parsed after the slug is looked up, so that a former slug answers 410 whatever follows it.
#[derive(Deserialize)]
pub struct HostedPath {
    slug: String,
    id: String,
}

impl Caller for Buyer {
    fn authenticate(request: &Rc<Request>) -> Result<Self, Box<Response>> {
        let buyer = Self { request: Rc::clone(request), business: OnceCell::new() };
        match bad_request_page(request) {
            Some(page) => Err(buyer.show_error(page).into()),
            None => Ok(buyer),
        }
    }

    fn error_response(&self, error: &Error) -> Response {
        self.show_error(ErrorPage::of(&self.request, error))
    }
}

impl BrowserCaller for Buyer {
    fn request(&self) -> &Request {
        &self.request
    }
}

impl Buyer {
    /// Loads the object that the link names, with the limited scope that holding the link grants.
    pub fn open<K: IdKind, T>(&self, link: &HostedPath, get: fn(&mut View, Id<K>) -> Result<T>) -> Result<(Scope, T)> {
        let (scope, object) = Scope::of_buyer(self.platform(), &link.slug, |view| {
            self.request.language.set_buyer(view.workspace.language);
            let object = get(view, link.id.parse().map_err(|_| Error::NotFound)?)?;
            // Only a POST can fail after this point without showing the business's own page.
            if self.is_post() {
                let name = Brand::current_name(view)?;
                self.business.get_or_init(|| name);
            }
            Ok(object)
        })?;
        Ok((scope.with_idempotency_key(self.request.idempotency_key()?), object))
    }

    fn show_error(&self, page: ErrorPage) -> Response {
        if !self.request.language.is_reader_known() {
            let slug = self.path().split('/').nth(2).unwrap_or_default();
            let workspace = slugs::workspace_of(self.platform(), slug).ok().flatten();
            self.request.language.set_buyer(workspace.map(|workspace| workspace.language).unwrap_or_default());
        }
        page.for_buyer(self.business.get().cloned()).plain_response()
    }
}
