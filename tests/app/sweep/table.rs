//! What the sweep knows about each route. A new route fails the sweep until it has a line here.

use Who::*;

/// The least that a caller must be.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Who {
    Owner,
    Admin,
    Member,
    Reader,
    SignedIn,
    Anyone,
}

/// The route; who may use it; the objects that its path parameters name; and good input, where `{x}` is the id of
/// the stock's `x`. Those that end something come after those that need it.
pub const PAGES: &[(&str, Who, &str, &str)] = &[
    ("GET /", Anyone, "", ""),
    ("GET /signup", Anyone, "", ""),
    ("POST /signup", Anyone, "", "name=N&email=n@example.com&password=x"),
    ("GET /signin", Anyone, "", "next=/dashboard&email=n@example.com"),
    ("POST /signin", Anyone, "", "email=n@example.com&password=x"),
    ("GET /reset", Anyone, "", ""),
    ("POST /reset", Anyone, "", "email=n@example.com"),
    ("GET /reset/{token}", Anyone, "token", ""),
    ("POST /reset/{token}", Anyone, "token", "password=x"),
    ("GET /verify/{token}", SignedIn, "token", ""),
    ("POST /verify/{token}", SignedIn, "token", ""),
    ("GET /invitations/{token}", Anyone, "token", ""),
    ("POST /invitations/{token}/accept", SignedIn, "token", ""),
    ("POST /invitations/{token}/decline", SignedIn, "token", ""),
    ("POST /dashboard/invitations/{workspace}/{id}/accept", SignedIn, "workspace invitation", ""),
    ("POST /dashboard/invitations/{workspace}/{id}/decline", SignedIn, "workspace invitation", ""),
    ("GET /dashboard/account", SignedIn, "", ""),
    ("POST /dashboard/account", SignedIn, "", "name=N&region=id-jakarta&default_currency=IDR&timezone=UTC"),
    ("POST /dashboard/account/email", SignedIn, "", "email=n@example.com&password=x"),
    ("POST /dashboard/account/password", SignedIn, "", "current_password=x&password=x"),
    ("POST /dashboard/account/verification", SignedIn, "", ""),
    ("GET /w/{slug}", SignedIn, "slug", ""),
    ("GET /w/{slug}/{page:.*}", SignedIn, "slug page", ""),
    ("GET /dashboard", Reader, "", ""),
    ("GET /dashboard/workspaces", Reader, "", ""),
    ("GET /dashboard/workspaces/new", SignedIn, "", ""),
    ("POST /dashboard/workspaces", SignedIn, "", "name=&region=&default_currency=&timezone="),
    ("POST /dashboard/workspaces/switch", SignedIn, "", "target={workspace}&from=/dashboard"),
    ("GET /dashboard/audit-log", Reader, "", "person=&action=&from=&to=&after="),
    ("GET /dashboard/audit-log.csv", Reader, "", "person=&action=&from=&to="),
    ("GET /dashboard/settings", Reader, "", ""),
    ("GET /dashboard/settings/workspace", Reader, "", ""),
    ("POST /dashboard/settings/workspace", Admin, "", "name=N&default_currency=SGD&timezone=UTC"),
    ("GET /dashboard/team", Reader, "", "results=&after="),
    ("POST /dashboard/team/invitations", Admin, "", "emails=new@example.com&role=member"),
    ("POST /dashboard/team/invitations/{id}/resend", Admin, "invitation", ""),
    ("POST /dashboard/team/invitations/{id}/revoke", Admin, "second_invitation", ""),
    ("GET /dashboard/settings/workspace/transfer", Reader, "", ""),
    ("POST /dashboard/settings/workspace/transfer", Owner, "", "user_id={teammate}&password=correct horse battery"),
    ("POST /dashboard/settings/workspace/transfer/cancel", Member, "", "transfer_id="),
    ("POST /dashboard/settings/workspace/transfer/accept", Member, "", "transfer_id="),
    ("POST /dashboard/team/members/{id}/role", Admin, "teammate", "role=read_only"),
    ("POST /dashboard/team/members/{id}/remove", Admin, "teammate", ""),
    ("GET /dashboard/settings/workspace/archive", Reader, "", ""),
    ("GET /dashboard/settings/workspaces/archived", SignedIn, "", ""),
    ("POST /dashboard/settings/workspace/archive", Owner, "", "confirm_slug={slug}"),
    ("POST /dashboard/settings/workspaces/{id}/restore", Owner, "workspace", ""),
    ("POST /dashboard/team/leave", Reader, "", ""),
    ("POST /signout", Anyone, "", "next=/"),
];
