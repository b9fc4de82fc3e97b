//! Who is in a workspace.

use diesel::prelude::*;

use crate::{
    error::{Error, Result},
    identity::{users, users::Person},
    language::Phrase,
    store::schema::memberships,
    values::UserId,
    workspaces::{Role, View, memberships::Seat, owned},
};

const MOST_MEMBERS: u32 = 1000;
pub const MEMBERS_A_PAGE: usize = 50;

pub struct Member {
    pub person: Person,
    pub seat: Seat,
}

/// Blank fields match everyone.
#[derive(Default)]
pub struct Filter<'a> {
    /// Words that are each somewhere in the name or the address.
    pub words: &'a str,
    pub role: Option<Role>,
}

/// One page of the members who match.
#[derive(Default)]
pub struct Roster {
    pub members: Vec<Member>,
    /// How many come before this page, how many match, and how many there are in all.
    pub skipped: usize,
    pub matching: usize,
    pub total: usize,
}

pub fn get(view: &mut View, user: UserId) -> Result<Member> {
    let seat = Seat::of(view, user)?.ok_or(Error::NotFound)?;
    Ok(Member { person: users::person(&view.platform, user)?, seat })
}

/// By rank, then by seniority.
pub fn list(view: &mut View) -> Result<Vec<Member>> {
    let seats = Seat::all(view)?;
    with_people(view, seats)
}

/// A page beyond the last is the last. Without a search, only the people of that page are looked up.
pub fn roster(view: &mut View, filter: &Filter, page: usize, per_page: usize) -> Result<Roster> {
    let mut seats = Seat::all(view)?;
    let (total, words) = (seats.len(), folded(filter.words));
    seats.retain(|seat| filter.role.is_none_or(|role| role == seat.role));
    if !words.trim().is_empty() {
        let is_match = |member: &Member| {
            let text = folded(&member.person.label());
            words.split_whitespace().all(|word| text.contains(word))
        };
        seats = with_people(view, seats)?.into_iter().filter(is_match).map(|member| member.seat).collect();
    }
    let matching = seats.len();
    let skipped = page.saturating_sub(1).min(matching.saturating_sub(1) / per_page) * per_page;
    let members = with_people(view, seats.into_iter().skip(skipped).take(per_page).collect())?;
    Ok(Roster { members, skipped, matching, total })
}

/// The Owner, who is also the billing contact.
pub fn owner(view: &mut View) -> Result<Person> {
    let owner = owned!(view, memberships).filter(memberships::role.eq(Role::Owner));
    let id = owner.select(memberships::user_id).first(view.db())?;
    users::person(&view.platform, id)
}

pub(super) fn require_room(view: &mut View) -> Result<()> {
    if owned!(view, memberships).count().get_result::<i64>(view.db())? >= MOST_MEMBERS.into() {
        let most = Phrase::grouped(MOST_MEMBERS);
        return Err(Error::conflict(t!("This workspace has {most} members, which is the most it can have.", most)));
    }
    Ok(())
}

fn with_people(view: &View, seats: Vec<Seat>) -> Result<Vec<Member>> {
    let mut people = users::people(&view.platform, &seats.iter().map(|seat| seat.user_id).collect::<Vec<_>>())?;
    Ok(seats.into_iter().filter_map(|seat| Some(Member { person: people.remove(&seat.user_id)?, seat })).collect())
}

fn folded(text: &str) -> String {
    deunicode::deunicode(text).to_lowercase()
}
