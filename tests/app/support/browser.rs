use std::collections::BTreeMap;
use std::sync::Mutex;

use sha2::{Digest, Sha256};
use ureq::Agent;
use ureq::http::Request;

use super::{App, DIRECTORY, Form, Page, Value, files};

pub const PASSWORD: &str = "correct horse battery";

/// One person's browser, with scripts off.
pub struct Browser {
    pub app: App,
    pub email: String,
    cookies: Mutex<BTreeMap<String, String>>,
    foreign_cookie: Mutex<Vec<u8>>,
    accept_language: Option<String>,
    agent: Agent,
}

impl Browser {
    pub fn new(app: &App, email: &str) -> Self {
        let agent = Agent::config_builder().max_redirects(0).http_status_as_error(false).proxy(None).build().into();
        Self {
            app: app.clone(),
            email: email.into(),
            cookies: Mutex::default(),
            foreign_cookie: Mutex::default(),
            accept_language: None,
            agent,
        }
    }

    pub fn asking_for(self, languages: &str) -> Self {
        Self { accept_language: Some(languages.into()), ..self }
    }

    /// Fails the test on a 500, which no input may cause.
    pub fn request(&self, method: &str, path: &str, headers: &[(&str, &str)], body: impl AsRef<[u8]>) -> Page {
        let cookies: Vec<_> =
            self.cookies.lock().unwrap().iter().map(|(name, value)| format!("{name}={value}")).collect();
        let request = Request::builder()
            .method(method)
            .uri(format!("{}{path}", self.app.address()))
            .header("cookie", [&self.foreign_cookie.lock().unwrap(), cookies.join("; ").as_bytes()].concat());
        let request =
            self.accept_language.iter().fold(request, |request, list| request.header("accept-language", list));
        let request = headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
        let (head, mut body) = self.agent.run(request.body(body.as_ref()).unwrap()).unwrap().into_parts();
        for header in head.headers.get_all("set-cookie") {
            let (name, value) = header.to_str().unwrap().split(';').next().unwrap().split_once('=').unwrap();
            self.set_cookie(name, value);
        }
        let bytes = body.with_config().read_to_vec().unwrap();
        let body = match head.headers.get("content-type").map(|kind| kind.to_str().unwrap()) {
            Some("application/zip") => {
                files::unzip(&bytes).values().map(|file| String::from_utf8_lossy(file)).collect()
            }
            Some("image/png" | "font/woff2") => String::new(),
            _ => String::from_utf8(bytes.clone()).unwrap(),
        };
        assert_ne!(head.status, 500, "{method} {path}");
        Page {
            path: super::page::unnamed(path),
            address: path.into(),
            status: head.status.as_u16(),
            headers: head.headers,
            body,
            bytes,
        }
    }

    pub fn set_cookie(&self, name: &str, value: &str) {
        self.cookies.lock().unwrap().insert(name.into(), value.into());
    }

    /// One that a sister site on the same domain has set.
    pub fn set_foreign_cookie(&self, value: &[u8]) {
        *self.foreign_cookie.lock().unwrap() = [b"city=", value, b"; "].concat();
    }

    pub fn cookie(&self, name: &str) -> String {
        self.cookies.lock().unwrap()[name].clone()
    }

    pub fn get(&self, path: &str) -> Page {
        self.request("GET", path, &[], "")
    }

    /// Gets a page, following redirects.
    pub fn open(&self, path: &str) -> Page {
        self.follow(self.get(path))
    }

    pub fn follow(&self, mut page: Page) -> Page {
        for _ in 0..5 {
            if page.status != 303 {
                return page;
            }
            page = self.get(page.header("location"));
        }
        panic!("a redirect loop at {}", page.path)
    }

    /// A field called `file` goes as a file with that content.
    pub fn send(&self, form: &Form) -> Page {
        if let Some((_, content)) = form.fields.iter().find(|(name, _)| name == "file") {
            return self.send_file(&form.clone().without("file"), "file", content.as_bytes());
        }
        self.request("POST", &form.action, &[("content-type", "application/x-www-form-urlencoded")], form.encode())
    }

    /// A form for `action` with fresh hidden fields, whether or not any page would offer it.
    pub fn form(&self, action: &str, fields: &[(&str, &str)]) -> Form {
        let page = self.get("/dashboard/settings/workspaces/archived");
        let donor = if page.status == 200 { page.form("/signout") } else { self.signed_out_form() };
        Form { action: action.into(), ..donor }.with(fields)
    }

    fn signed_out_form(&self) -> Form {
        self.get("/signin?next=/dashboard").form("/signin").without("email").without("password")
    }

    pub fn post(&self, action: &str, fields: &[(&str, &str)]) -> Page {
        self.send(&self.form(action, fields))
    }

    /// Posts, expects success, and returns the page that it leads to.
    #[track_caller]
    pub fn act(&self, action: &str, fields: &[(&str, &str)]) -> Page {
        self.follow(self.post(action, fields).is(303))
    }

    /// Fills in a form that `page` really offers, expects success, and returns the page that it leads to.
    #[track_caller]
    pub fn submit(&self, page: &Page, action: &str, fields: &[(&str, &str)]) -> Page {
        self.follow(self.send(&page.form(action).with(fields)).is(303))
    }

    /// Posts, and expects that status and that nothing was written.
    #[track_caller]
    pub fn refused(&self, status: u16, action: &str, fields: &[(&str, &str)]) -> Page {
        self.app.unchanged(|| self.post(action, fields)).is(status)
    }

    /// The emailed link is replaced by a known one, so that no job runs. `identity/signing_up.rs` follows real ones.
    pub fn sign_up(self, name: &str) -> Self {
        let fields = [("name", name), ("email", &self.email), ("password", PASSWORD)];
        if self.submit(&self.get("/signup"), "/signup", &fields).path == "/signup/sent" {
            let token = hex::encode(rand::random::<[u8; 16]>());
            let hash = hex::encode(Sha256::digest(&token));
            let address = self.email.to_lowercase().replace('\'', "''");
            self.app
                .execute(DIRECTORY, &format!("UPDATE sign_ups SET token_hash = '{hash}' WHERE email = '{address}'"));
            let link = format!("/verify/{token}");
            self.submit(&self.get(&link), &link, &[]);
        }
        self
    }

    /// Marks the account as unverified, as earlier releases created them, and queues its verification email.
    pub fn unverified(self) -> Self {
        self.app.execute(DIRECTORY, &format!("UPDATE users SET email_verified = FALSE WHERE id = '{}'", self.id()));
        self.act("/dashboard/account/verification", &[]);
        self
    }

    pub fn sign_in(&self) -> Page {
        self.submit(&self.get("/signin"), "/signin", &[("email", &self.email), ("password", PASSWORD)])
    }

    /// Verifies the user's email address, unless it is verified already.
    pub fn verify(&self) {
        let is_verified = |user: &Value| user["email_verified"] == true || user["email_verified"] == 1;
        if self.app.rows(DIRECTORY, "users").iter().any(|user| user["email"] == self.email && is_verified(user)) {
            return;
        }
        let mails = self.app.mails_to(&self.email);
        self.act(&mails.iter().map(|mail| mail.link()).rfind(|link| link.starts_with("/verify/")).unwrap(), &[]);
    }

    pub fn id(&self) -> String {
        let users = self.app.rows(DIRECTORY, "users");
        users.iter().find(|user| user["email"] == self.email).unwrap()["id"].as_str().unwrap().into()
    }

    /// Creates a workspace and returns its id.
    pub fn create_workspace(&self, name: &str) -> String {
        self.act("/dashboard/workspaces", &[("name", name)]);
        self.workspace()
    }

    /// The id of the active workspace.
    pub fn workspace(&self) -> String {
        self.form("", &[]).get("_workspace").into()
    }

    pub fn switch_to(&self, workspace: &str) {
        self.post("/dashboard/workspaces/switch", &[("target", workspace)]).is(303);
    }

    /// The slugs in the switcher.
    pub fn switcher(&self) -> Vec<String> {
        self.get("/dashboard/settings/workspaces/archived").texts("#switcher button small")
    }

    /// Invites someone and returns the invitation's link.
    pub fn invite(&self, email: &str, role: &str) -> String {
        self.act("/dashboard/team/invitations", &[("emails", email), ("role", role)]);
        self.app.last_mail(&email.to_lowercase()).link()
    }

    pub fn invite_until(&self, email: &str, role: &str, day: &str) -> String {
        self.act("/dashboard/team/invitations", &[("emails", email), ("role", role), ("access_until", day)]);
        self.app.last_mail(email).link()
    }

    pub fn join(&self, inviter: &Browser, role: &str) {
        self.act(&format!("{}/accept", inviter.invite(&self.email, role)), &[]);
    }

    pub fn archive(&self, slug: &str) {
        self.act("/dashboard/settings/workspace/archive", &[("confirm_slug", slug)]);
    }

    pub fn restore(&self, workspace: &str) -> Page {
        self.post(&format!("/dashboard/settings/workspaces/{workspace}/restore"), &[])
    }

    pub fn offer_ownership(&self, to: &Browser) {
        self.act("/dashboard/settings/workspace/transfer", &[("user_id", &to.id()), ("password", PASSWORD)]);
    }

    /// Accepts from the transfer's own page, with the same decision for each account that buyers pay into.
    #[track_caller]
    pub fn accept_ownership(&self, decision: &str) -> Page {
        let page = self.get("/dashboard/settings/workspace/transfer");
        let accounts = page.attributes("input[type=radio][value=keep]", "name");
        let decisions = Vec::from_iter(accounts.iter().map(|account| (account.as_str(), decision)));
        self.submit(&page, "/dashboard/settings/workspace/transfer/accept", &decisions)
    }

    pub fn rename_slug(&self, slug: &str) -> Page {
        self.post("/dashboard/settings/workspace", &[("slug", slug), ("confirm_slug_change", "on")])
    }
}
