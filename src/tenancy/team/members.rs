//! Queries for a workspace's members.

use std::collections::HashMap;

use diesel::prelude::*;

use crate::identity::users::{self, Person};
use crate::infra::db::schema::memberships;
use crate::tenancy::workspaces::memberships::{Membership, owner_id};
use crate::tenancy::workspaces::{Role, View, scoped};
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::values::{Email, UserId};

const MAX_MEMBERS: u32 = 1000;
pub const MEMBERS_PER_PAGE: usize = 50;

#[derive(Clone)]
pub struct Member {
    pub person: Person,
    pub membership: Membership,
}

/// A search of the member list. Blank fields match everyone.
#[derive(Default)]
pub struct Filter<'a> {
    /// Words that must each appear in the name or the email address.
    pub words: &'a str,
    pub role: Option<Role>,
}

/// One page of the members who match.
#[derive(Default)]
pub struct MemberPage {
    pub members: Vec<Member>,
    /// How many members come before this page.
    pub skipped: usize,
    /// How many members match the filter, on all pages.
    pub matching: usize,
    /// How many members the workspace has.
    pub total: usize,
}

pub fn get(view: &mut View, user: UserId) -> Result<Member> {
    let membership = Membership::of(view, user)?.ok_or(Error::NotFound)?;
    Ok(Member { person: users::person(&view.platform, user)?, membership })
}

/// All members, by role and then by join date.
pub fn list(view: &mut View) -> Result<Vec<Member>> {
    let memberships = Membership::all(view)?;
    load_members(view, memberships)
}

/// One page of the matching members. A page number past the end gives the last page.
pub fn search(view: &mut View, filter: &Filter, page: usize, per_page: usize) -> Result<MemberPage> {
    let words = fold_for_search(filter.words);
    if filter.role.is_none() && words.trim().is_empty() {
        return unfiltered_page(view, page, per_page);
    }
    let mut memberships = Membership::all(view)?;
    let total = memberships.len();
    memberships.retain(|membership| filter.role.is_none_or(|role| role == membership.role));
    if !words.trim().is_empty() {
        let is_match = |member: &Member| {
            let text = fold_for_search(&member.person.label());
            words.split_whitespace().all(|word| text.contains(word))
        };
        memberships =
            load_members(view, memberships)?.into_iter().filter(is_match).map(|member| member.membership).collect();
    }
    let matching = memberships.len();
    let skipped = offset_of(page, per_page, matching);
    let members = load_members(view, memberships.into_iter().skip(skipped).take(per_page).collect())?;
    Ok(MemberPage { members, skipped, matching, total })
}

/// One page of an unfiltered list. It loads only that page, and counts the rest only if the first page is full.
fn unfiltered_page(view: &mut View, page: usize, per_page: usize) -> Result<MemberPage> {
    let as_i64 = |count: usize| i64::try_from(count).unwrap_or(i64::MAX);
    let first = Membership::page_by_rank(view, 0, as_i64(per_page))?;
    let total =
        if first.len() < per_page { first.len() } else { Membership::count(view)?.try_into().unwrap_or_default() };
    let skipped = offset_of(page, per_page, total);
    let memberships =
        if skipped == 0 { first } else { Membership::page_by_rank(view, as_i64(skipped), as_i64(per_page))? };
    Ok(MemberPage { members: load_members(view, memberships)?, skipped, matching: total, total })
}

/// How many of `count` members come before that page. Pages are numbered from 1.
fn offset_of(page: usize, per_page: usize, count: usize) -> usize {
    page.saturating_sub(1).min(count.saturating_sub(1) / per_page) * per_page
}

/// The Owner, who is also the billing contact.
pub fn owner(view: &mut View) -> Result<Person> {
    let id = owner_id(view)?;
    users::person(&view.platform, id)
}

pub fn require_below_member_limit(view: &mut View) -> Result<()> {
    if scoped!(view, memberships).count().get_result::<i64>(view.db())? >= MAX_MEMBERS.into() {
        let most = Phrase::grouped(MAX_MEMBERS);
        return Err(Error::conflict(t!("This workspace has {most} members, which is the most it can have.", most)));
    }
    Ok(())
}

fn load_members(view: &View, memberships: Vec<Membership>) -> Result<Vec<Member>> {
    let mut people =
        users::people(&view.platform, &memberships.iter().map(|membership| membership.user_id).collect::<Vec<_>>())?;
    Ok(memberships
        .into_iter()
        .filter_map(|membership| Some(Member { person: people.remove(&membership.user_id)?, membership }))
        .collect())
}

/// Converts the text to lowercase ASCII, so that a search ignores case and accents.
fn fold_for_search(text: &str) -> String {
    deunicode::deunicode(text).to_lowercase()
}

/// The email address of each of those users who is a member.
pub fn addresses(view: &mut View, users: &[UserId]) -> Result<HashMap<UserId, Email>> {
    let people = users::people(&view.platform.clone(), &Membership::user_ids_among(view, users)?)?;
    Ok(people.into_iter().map(|(id, person)| (id, person.email)).collect())
}
