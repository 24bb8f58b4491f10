//! The steps from a record towards the elements that depend on it. Most are references followed backwards.

use rustc_hash::FxHashMap;

use super::role::{HOSTS, Role, Roles};
use crate::deadline;
use crate::model::Record;
use crate::schema::{A, E, Position};

pub struct Graph<'m> {
    roles: Roles<'m>,
    /// For each record, the damaged ones that refer to it.
    damaged_users: FxHashMap<u32, Vec<u32>>,
    /// The sorted subjects of the records that have many.
    subjects: FxHashMap<u32, Vec<u32>>,
    /// Room to work in.
    users: Vec<u32>,
}

impl<'m> Graph<'m> {
    pub fn new(roles: Roles<'m>) -> Self {
        let mut damaged_users: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
        for record in roles.model.damaged_records() {
            deadline::tick();
            record.each_mention(|used| damaged_users.entry(used).or_default().push(record.index()));
        }
        Self { roles, damaged_users, subjects: FxHashMap::default(), users: Vec::new() }
    }

    /// Appends the steps from a record: to what it is about, and to its users in file order.
    pub fn add_steps(&mut self, from: u32, steps: &mut Vec<u32>) {
        let (model, role) = (self.roles.model, self.roles.of(from));
        steps.extend(subjects(self.roles, from));
        let mut users = std::mem::take(&mut self.users);
        model.prepare_referrers();
        model.referrers(from, &mut users);
        users.extend(self.damaged_users.get(&from).into_iter().flatten());
        users.sort_unstable();
        users.dedup();
        for user in users.drain(..) {
            deadline::tick();
            let may_be_subject = match self.roles.of(user) {
                Role::Relationship => role.is_object(),
                other => matches!(other, Role::Attachment(_)),
            };
            if !(may_be_subject && self.is_subject(from, user)) {
                steps.push(user);
            } else if model.record(user).is(E::IfcRelNests) && model.record(from).is(E::IfcPort) {
                steps.extend(model.record(user).mentions_in(A::RelatingObject));
            }
        }
        self.users = users;
    }

    fn is_subject(&mut self, record: u32, of: u32) -> bool {
        if let Some(known) = self.subjects.get(&of) {
            return known.binary_search(&record).is_ok();
        }
        let mut subjects = subjects(self.roles, of);
        let is_subject = subjects.contains(&record);
        if subjects.len() > 4 {
            subjects.sort_unstable();
            self.subjects.insert(of, subjects);
        }
        is_subject
    }
}

/// What a relationship or an attachment is about. It leads there, and they do not lead to it.
fn subjects(roles: Roles<'_>, record: u32) -> Vec<u32> {
    let (role, record) = (roles.of(record), roles.model.record(record));
    match role {
        Role::Relationship => related(roles, record),
        Role::Attachment(_) => first_of(record, &HOSTS).map(|host| record.mentions_in(host)).unwrap_or_default(),
        _ => Vec::new(),
    }
}

fn first_of(record: Record<'_>, attributes: &[A]) -> Option<A> {
    let (entity, schema) = record.entity()?;
    attributes.iter().copied().find(|&attribute| matches!(schema.position(entity, attribute), Position::Explicit(_)))
}

/// The lists by which a relationship gives something to many objects.
pub const MEMBERS: [A; 5] =
    [A::RelatedObjects, A::RelatedElements, A::RelatedDefinitions, A::RelatedCoverings, A::RelatedProducts];

/// The objects that lose something with a relationship: its members, or the space that it bounds, or else all.
fn related(roles: Roles<'_>, relationship: Record<'_>) -> Vec<u32> {
    let attribute = first_of(relationship, &MEMBERS).or_else(|| first_of(relationship, &[A::RelatingSpace]));
    let mut subjects = attribute.map(|attribute| relationship.mentions_in(attribute)).unwrap_or_default();
    if attribute.is_none() || subjects.is_empty() && relationship.is_unread() {
        relationship.each_mention(|other| subjects.push(other));
        subjects.retain(|&other| {
            !relationship.is(E::IfcRelConnectsPortToElement) || !roles.model.record(other).is(E::IfcPort)
        });
    }
    subjects.retain(|&other| roles.of(other).is_object());
    subjects
}
