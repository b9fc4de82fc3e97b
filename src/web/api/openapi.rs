//! The OpenAPI document, made from the operations' own types.

use schemars::SchemaGenerator;
use schemars::generate::SchemaSettings;
use serde_json::{Value, json};

use super::envelope::{ApiError, Meta};
use super::operation::Operation;

pub fn document(operations: &[Operation], base_url: &str) -> Value {
    let settings =
        SchemaSettings::draft2020_12().with(|settings| settings.definitions_path = "/components/schemas".into());
    let mut generator = settings.into_generator();
    let mut paths = json!({});
    for operation in operations {
        paths[format!("{}{}", super::ROOT, operation.path)][operation.method.as_str().to_lowercase()] =
            describe(operation, &mut generator);
    }
    let error_schema = generator.subschema_for::<ApiError>().into();
    let meta = generator.subschema_for::<Meta>().into();
    let signature_description = "`Plugipay-HMAC-SHA256 keyId=…, scope=*, signature=…`, with `X-Plugipay-Timestamp`";
    json!({
        "openapi": "3.1.0",
        "info": { "title": "Plugipay", "version": "1", "description": "Amounts are whole numbers of the currency's smallest unit; IDR is in whole rupiah." },
        "servers": [{ "url": base_url }],
        "security": [{ "bearer": [] }, { "signed": [] }],
        "paths": paths,
        "components": {
            "securitySchemes": {
                "bearer": { "type": "http", "scheme": "bearer" },
                "signed": { "type": "apiKey", "in": "header", "name": "Authorization", "description": signature_description },
            },
            "responses": { "Failure": { "description": "A refusal or a fault", "content": envelope(json!({ "type": "null" }), error_schema, meta) } },
            "schemas": generator.take_definitions(true),
        },
    })
}

/// The OpenAPI Operation Object for one operation.
fn describe(operation: &Operation, generator: &mut SchemaGenerator) -> Value {
    let content = match (operation.output_schema)(generator) {
        Some(data) => envelope(data, json!({ "type": "null" }), generator.subschema_for::<Meta>().into()),
        None => json!({ "text/html": { "schema": { "type": "string" } } }),
    };
    // The tag is the first path segment after `/api/v1/`.
    let mut operation_object = json!({
        "summary": operation.summary,
        "tags": [operation.path.split('/').nth(1)],
        "responses": { operation.status.as_str(): { "description": "Success", "content": content }, "default": { "$ref": "#/components/responses/Failure" } },
    });
    let input = Value::from((operation.input_schema)(generator));
    let id = operation
        .path
        .contains("{id}")
        .then(|| json!({ "name": "id", "in": "path", "required": true, "schema": { "type": "string" } }));
    let mut parameters = Vec::from_iter(id);
    if operation.method.is_safe() {
        let fields = input["properties"].as_object().into_iter().flatten();
        parameters.extend(fields.map(|(name, schema)| json!({ "name": name, "in": "query", "schema": schema })));
    } else {
        parameters.push(json!({ "name": "Idempotency-Key", "in": "header", "schema": { "type": "string", "minLength": 1, "maxLength": 255 } }));
        parameters.extend(
            operation.document.map(|_| json!({ "name": "dryRun", "in": "query", "schema": { "type": "boolean" } })),
        );
        if operation.upload.is_some() {
            let schema = json!({ "type": "object", "required": ["file"], "properties": { "file": { "type": "string", "format": "binary" } } });
            operation_object["requestBody"] =
                json!({ "required": true, "content": { "multipart/form-data": { "schema": schema } } });
        } else if input.get("properties").is_some() {
            operation_object["requestBody"] = json!({ "required": input.get("required").is_some(), "content": { "application/json": { "schema": input } } });
        }
    }
    operation_object["parameters"] = parameters.into();
    operation_object
}

/// The OpenAPI `content` of a JSON response, given the schemas of the envelope's three fields.
fn envelope(data: Value, error: Value, meta: Value) -> Value {
    let schema = json!({ "type": "object", "required": ["data", "error", "meta"], "properties": { "data": data, "error": error, "meta": meta } });
    json!({ "application/json": { "schema": schema } })
}
