pub struct Link {
    pub label: &'static str,
    pub path: &'static str,
    /// The path of a 24 by 24 outline drawing.
    pub icon: &'static str,
}

const fn link(label: &'static str, path: &'static str, icon: &'static str) -> Link {
    Link { label, path, icon }
}

/// The sidebar, in groups.
pub const SECTIONS: &[(&str, &[Link])] = &[(
    "Workspace",
    &[
        link(
            "Team",
            "/dashboard/team",
            "M9 11a3.5 3.5 0 1 0 0-7 3.5 3.5 0 0 0 0 7M2 20c0-4 3-6 7-6s7 2 7 6M16 4.5a3.5 3.5 0 0 1 0 6M19 14.5c2 1 3 3 3 5.5",
        ),
        link("Audit log", "/dashboard/audit-log", "M12 21a9 9 0 1 0 0-18 9 9 0 0 0 0 18M12 7v5l3 2"),
        link(
            "Settings",
            "/dashboard/settings",
            "M4 7h9M17 7h3M4 17h3M11 17h9M15 9a2 2 0 1 0 0-4 2 2 0 0 0 0 4M9 19a2 2 0 1 0 0-4 2 2 0 0 0 0 4",
        ),
    ],
)];

pub const SETTINGS: &[Link] = &[
    link("Workspace", "/dashboard/settings/workspace", ""),
    link("Workspaces", "/dashboard/workspaces", ""),
    link("Archived", "/dashboard/settings/workspaces/archived", ""),
];
