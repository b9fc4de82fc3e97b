use std::collections::HashMap;

use crate::support::*;

/// A workspace with one of everything. All its names and addresses contain its own name.
pub struct Stock {
    pub owner: Browser,
    pub ids: HashMap<&'static str, String>,
}

impl Stock {
    pub fn new(app: &App, name: &str, region: &str) -> Self {
        let slug = name.to_lowercase();
        let (owner, teammate) = (app.sign_up(&format!("{name}.Owner")), app.sign_up(&format!("{name}.Teammate")));
        owner.verify();
        owner.act("/dashboard/workspaces", &[("name", name), ("region", region)]);
        teammate.join(&owner, "member");
        let invitation = |email: String| {
            owner.invite(&email, "member");
            app.rows(region, "invitations").iter().find(|row| row["email"] == email).unwrap()["id"]
                .as_str()
                .unwrap()
                .to_owned()
        };
        let ids = HashMap::from([
            ("workspace", owner.workspace()),
            ("teammate", teammate.id()),
            ("invitation", invitation(format!("{slug}.guest@example.com"))),
            ("second_invitation", invitation(format!("{slug}.second@example.com"))),
            ("token", "unknown".into()),
            ("page", "team".into()),
            ("slug", slug),
        ]);
        Self { owner, ids }
    }

    pub fn id(&self, object: &str) -> &str {
        self.ids.get(object).unwrap_or_else(|| panic!("the stock has no {object}"))
    }

    /// A new member of the workspace.
    pub fn hire(&self, role: &str) -> Browser {
        let person = self.owner.app.sign_up(&format!("{}.{role}", self.id("slug")));
        person.join(&self.owner, role);
        person
    }
}
