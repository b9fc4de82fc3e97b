use std::rc::Rc;

use actix_web::http::Method;

use super::errors;
use super::reply::Reply;
use super::request::{Request, Upload};
use crate::types::error::{Error, Result};

type Handler<C> = fn(&C) -> Result<Reply>;
type Run = Box<dyn Fn(&Rc<Request>) -> Reply + Send + Sync>;

/// Who may call a handler.
pub trait Caller: Sized + 'static {
    /// Authenticates the caller, or returns the response that refuses them.
    fn admit(request: &Rc<Request>) -> Result<Self, Reply>;

    fn explain(&self, error: &Error) -> Reply;
}

pub struct Route {
    pub method: Method,
    pub path: &'static str,
    pub upload: Option<Upload>,
    run: Run,
}

pub fn get<C: Caller>(path: &'static str, handler: Handler<C>) -> Route {
    Route::new(Method::GET, path, handler, None)
}

/// For a button with no input to lose. A refusal gets an error page.
pub fn post<C: Caller>(path: &'static str, handler: Handler<C>) -> Route {
    Route::new(Method::POST, path, handler, None)
}

/// For a form. After a refusal that its sender can act on, `page` is drawn again with their input and the reason.
pub fn form<C: Caller>(path: &'static str, handler: Handler<C>, page: Handler<C>) -> Route {
    Route::new(Method::POST, path, handler, Some(page))
}

/// Like [`form`], for a file that is asked for with a query.
pub fn download<C: Caller>(path: &'static str, handler: Handler<C>, page: Handler<C>) -> Route {
    Route::new(Method::GET, path, handler, Some(page))
}

impl Route {
    pub fn new<C: Caller>(method: Method, path: &'static str, handler: Handler<C>, page: Option<Handler<C>>) -> Self {
        let run = move |request: &Rc<Request>| {
            let caller = match C::admit(request) {
                Ok(caller) => caller,
                Err(response) => return response,
            };
            let reply = match (handler(&caller), page) {
                (Err(error), Some(page)) if errors::is_refusal(&error) => {
                    request.refuse(error);
                    page(&caller)
                }
                (reply, _) => reply,
            };
            reply.unwrap_or_else(|error| caller.explain(&error))
        };
        Self::raw(method, path, run)
    }

    /// A route that authenticates its callers itself.
    pub fn raw(
        method: Method,
        path: &'static str,
        run: impl Fn(&Rc<Request>) -> Reply + Send + Sync + 'static,
    ) -> Self {
        Self { method, path, upload: None, run: Box::new(run) }
    }

    pub fn taking_a_file(self, upload: impl Into<Option<Upload>>) -> Self {
        Self { upload: upload.into(), ..self }
    }

    pub fn run(&self, request: &Rc<Request>) -> Reply {
        (self.run)(request)
    }

    /// Gives the request back with the reply, since it holds the cookies that the handler set.
    pub fn handle(&self, request: Request) -> Option<(Request, Reply)> {
        let request = Rc::new(request);
        let reply = self.run(&request);
        Some((Rc::into_inner(request)?, reply))
    }
}
