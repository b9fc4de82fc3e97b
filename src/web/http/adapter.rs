//! Turns a synchronous function into an actix route.
//!
//! A handler's first argument is a [`Caller`], and the others are ordinary extractors. diesel blocks, so the caller is
//! authenticated and the handler is run on a blocking thread, which a request crosses to once.

use std::rc::Rc;
use std::time::Duration;

use actix_web::http::{ConnectionType, Method};
use actix_web::rt::time::timeout;
use actix_web::{Either, FromRequest, HttpMessage, HttpRequest, HttpResponse, Resource, Responder, Route, guard, web};

use super::errors;
use super::request::{Request, UploadLimit};
use super::response::{Download, Response};
use crate::types::error::{Error, Result};

/// The limit for a handler that is stuck on an unresponsive database. Its other waits have shorter limits.
const HANDLER_TIMEOUT: Duration = Duration::from_secs(40);

/// Who may call a handler.
pub trait Caller: Sized + 'static {
    /// Authenticates the caller, or returns the response that refuses them.
    fn authenticate(request: &Rc<Request>) -> Result<Self, Box<Response>>;

    fn error_response(&self, error: &Error) -> Response;
}

/// A function of a caller and up to three extractors.
pub trait SyncHandler<C, Args>: Copy + Send + 'static {
    type Output;

    fn call(self, caller: &C, args: Args) -> Result<Self::Output>;
}

macro_rules! impl_sync_handler {
    ($($arg:ident: $type:ident),*) => {
        impl<F: Fn(&C, $($type),*) -> Result<O> + Copy + Send + 'static, C, O, $($type),*> SyncHandler<C, ($($type,)*)> for F {
            type Output = O;

            fn call(self, caller: &C, ($($arg,)*): ($($type,)*)) -> Result<O> {
                self(caller, $($arg),*)
            }
        }
    };
}
impl_sync_handler!();
impl_sync_handler!(first: A1);
impl_sync_handler!(first: A1, second: A2);
impl_sync_handler!(first: A1, second: A2, third: A3);

/// Extractors whose values can cross to the blocking thread.
pub trait Extractors: FromRequest + Send + 'static {}
impl<T: FromRequest + Send + 'static> Extractors for T {}

pub fn get<C: Caller, A: Extractors>(handler: impl SyncHandler<C, A, Output = Response>) -> Route {
    to(method(Method::GET), handler)
}

/// For a button, which has no input to lose. A refusal gets an error page.
pub fn post<C: Caller, A: Extractors>(handler: impl SyncHandler<C, A, Output = Response>) -> Route {
    to(web::post(), handler)
}

/// For a form. After a refusal that its sender can act on, `page` is rendered with their input and the reason.
pub fn post_form<C: Caller, A: Extractors, B: Extractors>(
    handler: impl SyncHandler<C, A, Output = Response>,
    page: impl SyncHandler<C, B, Output = Response>,
) -> Route {
    blocking(web::post(), move |request, args| call_or_render_page(request, handler, page, args))
}

/// For a file, which never switches the workspace. A refused filter is shown on `page`.
pub fn download<C: Caller, A: Extractors, B: Extractors>(
    handler: impl SyncHandler<C, A, Output = Download>,
    page: impl SyncHandler<C, B, Output = Response>,
) -> Route {
    blocking(method(Method::GET), move |request, args| {
        request.is_download.set(true);
        call_or_render_page(request, handler, page, args)
    })
}

/// A resource whose form may come with a file.
pub fn upload(path: &str, limit: UploadLimit) -> Resource {
    web::resource(path).guard(guard::Post()).app_data(limit)
}

/// A route for `method`. A GET route answers HEAD too.
pub fn method(method: Method) -> Route {
    if method == Method::GET {
        web::route().guard(guard::Any(guard::Get()).or(guard::Head()))
    } else {
        web::method(method)
    }
}

pub fn to<C: Caller, A: Extractors>(route: Route, handler: impl SyncHandler<C, A, Output = Response>) -> Route {
    blocking(route, move |request, args| match C::authenticate(request) {
        Ok(caller) => {
            args.and_then(|args| handler.call(&caller, args)).unwrap_or_else(|error| caller.error_response(&error))
        }
        Err(refusal) => *refusal,
    })
}

fn call_or_render_page<C: Caller, A, B, R>(
    request: &Rc<Request>,
    handler: impl SyncHandler<C, A, Output = R>,
    page: impl SyncHandler<C, B, Output = Response>,
    args: Result<(A, B)>,
) -> Either<R, Response> {
    let caller = match C::authenticate(request) {
        Ok(caller) => caller,
        Err(refusal) => return Either::Right(*refusal),
    };
    let response = args.and_then(|(args, page_args)| match handler.call(&caller, args) {
        Err(error) if errors::is_refusal(&error) => {
            request.refusal.get_or_init(|| error);
            page.call(&caller, page_args).map(Either::Right)
        }
        outcome => outcome.map(Either::Left),
    });
    response.unwrap_or_else(|error| Either::Right(caller.error_response(&error)))
}

/// Runs `run` on a blocking thread. It is given an extractor's error too, so that it can authenticate first.
pub fn blocking<A: Extractors, R: Responder + Send + 'static>(
    route: Route,
    run: impl Fn(&Rc<Request>, Result<A>) -> R + Clone + Send + 'static,
) -> Route {
    route.to(move |http: HttpRequest, mut request: Request| {
        let run = run.clone();
        async move {
            let args = A::extract(&http).await.map_err(|error| errors::of_extractor(&error.into()));
            request.form_fields = http.extensions_mut().remove().unwrap_or_default();
            respond(http, request, Box::new(move |request| run(request, args))).await
        }
    })
}

/// Boxed, so that [`respond`] is compiled once for each type of response and not for every route.
type Job<R> = Box<dyn FnOnce(&Rc<Request>) -> R + Send>;

async fn respond<R: Responder + Send + 'static>(http: HttpRequest, request: Request, job: Job<R>) -> HttpResponse {
    let id = request.id;
    let started_at = request.platform.now();
    let language = request.language.language();
    let span = tracing::info_span!("request", %id);
    let finished = web::block(move || {
        let request = Rc::new(request);
        let response = span.in_scope(|| job(&request));
        Some((response, Rc::into_inner(request)?))
    });
    match timeout(HANDLER_TIMEOUT, finished).await {
        Ok(Ok(Some((response, request)))) => {
            let mut response = response.respond_to(&http).map_into_boxed_body();
            if request.body.error.is_some() {
                response.head_mut().set_connection_type(ConnectionType::Close);
            }
            // A prefetch or a poll of another tab must not change what this browser has selected.
            if request.named_slug.is_none() || !request.is_in_background() {
                request.cookies.into_inner().write(&http, &mut response, request.platform.config.is_https());
            }
            response
        }
        Ok(_) => errors::panic_response(language),
        Err(_) => errors::timeout_response(http.path(), id, started_at, language),
    }
}
