//! What a handler can return, and how each becomes a reply and a schema.

use actix_web::http::StatusCode;
use schemars::{JsonSchema, SchemaGenerator};
use serde::Serialize;
use serde_json::{Value, json};

use super::caller::Api;
use super::envelope::{Envelope, ListMeta, Meta};
use crate::commerce::webhooks::Resource;
use crate::infra::db::Page;
use crate::tenancy::workspaces::View;
use crate::types::error::Result;
use crate::web::http::response::{self, Response};

pub trait Output {
    const STATUS: StatusCode = StatusCode::OK;

    /// The schema of `data`. `None` for an HTML response, which has no envelope.
    fn schema(generator: &mut SchemaGenerator) -> Option<Value>;

    fn reply(self, api: &Api, view: &mut View, meta: Meta) -> Result<Response>;
}

/// Gives the wrapped output the status 201.
pub struct Created<T>(pub T);

/// Data that is serialized as it is, unlike a [`Resource`], which is first converted to its public form.
pub struct Plain<T>(pub T);

#[derive(Serialize, JsonSchema)]
pub struct Deleted {
    id: String,
    deleted: bool,
}

impl Deleted {
    pub fn of(id: impl ToString) -> Plain<Self> {
        Plain(Self { id: id.to_string(), deleted: true })
    }
}

impl<T: Serialize + JsonSchema> Output for Plain<T> {
    fn schema(generator: &mut SchemaGenerator) -> Option<Value> {
        Some(generator.subschema_for::<T>().into())
    }

    fn reply(self, _: &Api, _: &mut View, meta: Meta) -> Result<Response> {
        Ok(response::json(&Envelope { data: self.0, error: None, meta }))
    }
}

impl<T: Resource> Output for T {
    fn schema(generator: &mut SchemaGenerator) -> Option<Value> {
        Plain::<T::Public>::schema(generator)
    }

    fn reply(self, api: &Api, view: &mut View, meta: Meta) -> Result<Response> {
        Plain(self.public(view)?).reply(api, view, meta)
    }
}

impl<T: Output> Output for Created<T> {
    const STATUS: StatusCode = StatusCode::CREATED;

    fn schema(generator: &mut SchemaGenerator) -> Option<Value> {
        T::schema(generator)
    }

    fn reply(self, api: &Api, view: &mut View, meta: Meta) -> Result<Response> {
        self.0.reply(api, view, meta)
    }
}

impl<T: Resource> Output for Page<T> {
    fn schema(generator: &mut SchemaGenerator) -> Option<Value> {
        Some(json!({ "type": "array", "items": T::schema(generator) }))
    }

    fn reply(self, api: &Api, view: &mut View, meta: Meta) -> Result<Response> {
        let list =
            ListMeta { has_more: self.next.is_some(), cursor: self.next.map(|after| api.cursor(&after)).transpose()? };
        Plain(T::to_public_list(&self.rows, view)?).reply(api, view, Meta { list: Some(list), ..meta })
    }
}

impl Output for Response {
    fn schema(_: &mut SchemaGenerator) -> Option<Value> {
        None
    }

    fn reply(self, _: &Api, _: &mut View, _: Meta) -> Result<Response> {
        Ok(self)
    }
}
