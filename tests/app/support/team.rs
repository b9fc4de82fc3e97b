use super::{App, Browser, JAKARTA};

/// The workspace Acme, with one person in each role.
pub struct Team {
    pub app: App,
    pub workspace: String,
    pub owner: Browser,
    pub admin: Browser,
    pub member: Browser,
    pub reader: Browser,
}

impl Team {
    pub fn start() -> Self {
        Self::on(App::start())
    }

    pub fn on(app: App) -> Self {
        let owner = app.owner_of("Olivia", "Acme");
        let [admin, member, reader] =
            [("Adi", "admin"), ("Mei", "member"), ("Rina", "read_only")].map(|(name, role)| {
                let person = app.sign_up(name);
                person.join(&owner, role);
                person
            });
        Self { workspace: owner.workspace(), app, owner, admin, member, reader }
    }

    /// In order of rank.
    pub fn everyone(&self) -> [&Browser; 4] {
        [&self.owner, &self.admin, &self.member, &self.reader]
    }

    /// The user's role, or blank if they are not a member.
    pub fn role_of(&self, person: &Browser) -> String {
        let id = person.id();
        let rows = self.app.rows(JAKARTA, "memberships");
        let row = rows.iter().find(|row| row["workspace_id"] == self.workspace && row["user_id"] == id);
        row.map_or("", |row| row["role"].as_str().unwrap()).into()
    }

    #[track_caller]
    pub fn only_owner(&self) -> &Browser {
        let owners: Vec<_> = self.everyone().into_iter().filter(|person| self.role_of(person) == "owner").collect();
        assert_eq!(owners.len(), 1);
        owners[0]
    }
}
