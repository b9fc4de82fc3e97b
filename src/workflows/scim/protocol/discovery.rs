//! The discovery endpoints of RFC 7643, sections 5 to 7. `base` is the URL that ends in `/scim/v2`.

use serde_json::{Value, json};

use super::query::MAX_RESULTS;
use super::schema::{Attribute, AttributeType, GROUP, Schema, USER};

const CORE: &str = "urn:ietf:params:scim:schemas:core:2.0";

pub fn configuration(base: &str) -> Value {
    let unsupported = json!({ "supported": false });
    json!({
        "schemas": [format!("{CORE}:ServiceProviderConfig")],
        "patch": { "supported": true },
        "filter": { "supported": true, "maxResults": MAX_RESULTS },
        "bulk": { "supported": false, "maxOperations": 0, "maxPayloadSize": 0 },
        "changePassword": unsupported,
        "sort": unsupported,
        "etag": unsupported,
        "authenticationSchemes": [
            { "type": "oauthbearertoken", "name": "Bearer token", "description": "The workspace's SCIM token" }
        ],
        "meta": { "resourceType": "ServiceProviderConfig", "location": format!("{base}/ServiceProviderConfig") },
    })
}

pub fn resource_types(base: &str) -> Vec<Value> {
    let describe = |schema: Schema| {
        json!({
            "schemas": [format!("{CORE}:ResourceType")],
            "id": schema.name,
            "name": schema.name,
            "description": schema.description,
            "endpoint": schema.endpoint(),
            "schema": schema.urn,
            "meta": { "resourceType": "ResourceType", "location": format!("{base}/ResourceTypes/{}", schema.name) },
        })
    };
    [USER, GROUP].map(describe).into()
}

pub fn schemas(base: &str) -> Vec<Value> {
    let describe = |schema: Schema| {
        let attributes = schema.attributes.iter().map(|definition| {
            attribute(definition, definition.name == schema.name_attribute(), definition.is_read_only)
        });
        json!({
            "schemas": [format!("{CORE}:Schema")],
            "id": schema.urn,
            "name": schema.name,
            "description": schema.description,
            "attributes": Vec::from_iter(attributes),
            "meta": { "resourceType": "Schema", "location": format!("{base}/Schemas/{}", schema.urn) },
        })
    };
    [USER, GROUP].map(describe).into()
}

fn attribute(attribute: &Attribute, is_name_attribute: bool, is_read_only: bool) -> Value {
    let mut described = json!({
        "name": attribute.name,
        "type": "string",
        "multiValued": matches!(attribute.kind, AttributeType::List(_)),
        "required": is_name_attribute,
        "caseExact": false,
        "mutability": if is_read_only { "readOnly" } else { "readWrite" },
        "returned": "default",
        "uniqueness": if is_name_attribute { "server" } else { "none" },
    });
    match attribute.kind {
        AttributeType::Text => {}
        AttributeType::Flag => described["type"] = "boolean".into(),
        AttributeType::Reference(resource_type) => {
            (described["type"], described["referenceTypes"]) = ("reference".into(), json!([resource_type]))
        }
        AttributeType::Object(parts) | AttributeType::List(parts) => {
            described["type"] = "complex".into();
            described["subAttributes"] = parts.iter().map(|part| self::attribute(part, false, is_read_only)).collect();
        }
    }
    described
}
