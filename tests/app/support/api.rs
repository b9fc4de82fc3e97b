use hmac::{Hmac, KeyInit, Mac};
use serde_json::Value;

use super::{Browser, Page};

pub fn hmac_hex(secret: &str, message: &str) -> String {
    hex::encode(
        Hmac::<sha2::Sha256>::new_from_slice(secret.as_bytes()).unwrap().chain_update(message).finalize().into_bytes(),
    )
}

/// An API client with a key.
pub struct Key {
    pub client: Browser,
    /// Blank for a bearer key.
    pub key_id: String,
    pub secret: String,
}

impl Browser {
    pub fn add_key(&self, fields: &[(&str, &str)]) -> Key {
        let name = [("name", "Shop")].into_iter().filter(|_| fields.iter().all(|(field, _)| *field != "name"));
        let fields: Vec<_> = name.chain(fields.iter().copied()).collect();
        Key::shown_on(self, &self.act("/dashboard/settings/api-keys", &fields))
    }
}

impl Key {
    pub fn shown_on(browser: &Browser, page: &Page) -> Self {
        let mut shown = page.texts(".secret");
        Self { client: browser.app.visitor(), secret: shown.pop().unwrap(), key_id: shown.pop().unwrap_or_default() }
    }

    /// `route` is as in `GET /customers`.
    pub fn send(&self, route: &str, headers: &[(&str, &str)], body: impl AsRef<[u8]>) -> Page {
        let (method, path) = route.split_once(' ').unwrap();
        let bearer = format!("Bearer {}", self.secret);
        self.client.request(
            method,
            &format!("/api/v1{path}"),
            &[&[("authorization", &*bearer)], headers].concat(),
            body,
        )
    }

    pub fn call(&self, route: &str, body: Value) -> Page {
        self.send(route, &[], if body.is_null() { String::new() } else { body.to_string() })
    }

    pub fn get(&self, path: &str) -> Page {
        self.send(&format!("GET {path}"), &[], "")
    }
}

impl Page {
    /// Parses the body, and checks that it is the API's envelope.
    #[track_caller]
    pub fn json(&self) -> Value {
        let reply: Value =
            serde_json::from_str(&self.body).unwrap_or_else(|_| panic!("{}: {:.300}", self.path, self.body));
        assert!(
            reply.get("data").is_some()
                && reply["meta"]["requestId"].is_string()
                && reply["meta"]["timestamp"].is_string()
        );
        assert_eq!(reply.get("error").unwrap().is_null(), self.status < 300);
        reply
    }

    #[track_caller]
    pub fn data(&self) -> Value {
        assert!(self.status < 300, "{}: {}", self.path, self.body);
        self.json()["data"].take()
    }

    #[track_caller]
    pub fn fails(&self, status: u16, code: &str) -> Value {
        let error = self.json()["error"].take();
        assert_eq!((self.status, error["code"].as_str().unwrap_or_default()), (status, code), "{}: {error}", self.path);
        error
    }
}
