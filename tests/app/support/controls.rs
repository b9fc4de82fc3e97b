use serde_json::{Value, json};

use super::{Browser, PASSWORD, Page};

pub const SECURITY: &str = "/dashboard/settings/security";

/// A SCIM client with a workspace's token.
pub struct Scim {
    pub client: Browser,
    pub token: String,
}

impl Browser {
    /// Sends a form of the Security page with the password, and expects success.
    #[track_caller]
    pub fn secure(&self, form: &str, fields: &[(&str, &str)]) -> Page {
        self.act(&format!("{SECURITY}/{form}"), &[fields, &[("password", PASSWORD)]].concat())
    }

    #[track_caller]
    pub fn cannot_secure(&self, status: u16, form: &str, fields: &[(&str, &str)]) -> Page {
        self.refused(status, &format!("{SECURITY}/{form}"), &[fields, &[("password", PASSWORD)]].concat())
    }

    pub fn add_scim(&self) -> Scim {
        Scim { client: self.app.visitor(), token: self.secure("scim", &[]).texts(".secret").remove(0) }
    }

    /// The ids of the pending approval requests that this user could reject, newest first.
    pub fn requests(&self) -> Vec<String> {
        let actions = self.get("/dashboard/approvals").attributes("form[action$=reject]", "action");
        actions.iter().map(|action| action.rsplit('/').nth(1).unwrap().into()).collect()
    }
}

impl Scim {
    /// `route` is as in `GET /Users`.
    pub fn send(&self, route: &str, body: impl AsRef<[u8]>) -> Page {
        let (method, path) = route.split_once(' ').unwrap();
        let bearer = format!("Bearer {}", self.token);
        self.client.request(
            method,
            &format!("/scim/v2{path}"),
            &[("authorization", &bearer), ("content-type", "application/scim+json")],
            body,
        )
    }

    #[track_caller]
    pub fn call(&self, route: &str, body: Value) -> Value {
        let reply = self.send(route, if body.is_null() { String::new() } else { body.to_string() });
        assert!(
            reply.status < 300 && reply.header("content-type") == "application/scim+json",
            "{route}: {}",
            reply.body
        );
        serde_json::from_str(&reply.body).unwrap_or_default()
    }

    #[track_caller]
    pub fn get(&self, path: &str) -> Value {
        self.call(&format!("GET {path}"), Value::Null)
    }

    /// Expects that SCIM error, and that nothing was written. Returns its detail.
    #[track_caller]
    pub fn refused(&self, route: &str, body: Value, status: u16, scim_type: &str) -> String {
        let reply = self.client.app.unchanged(|| self.send(route, body.to_string()));
        let error: Value = serde_json::from_str(&reply.body).unwrap();
        assert_eq!(
            (reply.status, error["scimType"].as_str().unwrap_or_default()),
            (status, scim_type),
            "{route}: {error}"
        );
        assert_eq!(
            (&error["status"], &error["schemas"]),
            (&json!(status.to_string()), &json!(["urn:ietf:params:scim:api:messages:2.0:Error"]))
        );
        error["detail"].as_str().unwrap().into()
    }

    #[track_caller]
    pub fn find(&self, kind: &str, filter: &str) -> Vec<Value> {
        let query = serde_urlencoded::to_string([("filter", filter)]).unwrap();
        serde_json::from_value(self.get(&format!("/{kind}?{query}"))["Resources"].take()).unwrap()
    }

    #[track_caller]
    pub fn id_of(&self, user_name: &str) -> String {
        self.find("Users", &format!("userName eq \"{user_name}\""))[0]["id"].as_str().unwrap().into()
    }

    #[track_caller]
    pub fn add_user(&self, user_name: &str) -> String {
        self.call("POST /Users", json!({ "userName": user_name }))["id"].as_str().unwrap().into()
    }

    #[track_caller]
    pub fn add_group(&self, name: &str, members: &[&str]) -> String {
        let members = Vec::from_iter(members.iter().map(|id| json!({ "value": id })));
        self.call("POST /Groups", json!({ "displayName": name, "members": members }))["id"].as_str().unwrap().into()
    }

    #[track_caller]
    pub fn patch(&self, path: &str, operations: Value) -> Value {
        self.call(
            &format!("PATCH {path}"),
            json!({ "schemas": ["urn:ietf:params:scim:api:messages:2.0:PatchOp"], "Operations": operations }),
        )
    }
}
