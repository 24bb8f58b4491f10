//! Which entities a schema has, and which is a subtype of which. It costs a small part of a whole layout.

use std::ops::Range;
use std::sync::OnceLock;

use super::generated::ENTITIES;
use super::{E, EntityDeclaration, Version};

#[derive(Clone)]
pub struct Hierarchy {
    /// Each entity's number in a depth-first walk of the inheritance tree, and the size of its subtree.
    subtrees: [(u16, u16); E::ALL.len()],
    in_order: Vec<E>,
    /// In the same order.
    declarations: Vec<&'static EntityDeclaration>,
}

impl Version {
    pub fn hierarchy(self) -> &'static Hierarchy {
        static ALL: [OnceLock<Hierarchy>; Version::ALL.len()] = [const { OnceLock::new() }; Version::ALL.len()];
        ALL[self as usize].get_or_init(|| Hierarchy::new(self))
    }
}

impl Hierarchy {
    fn new(version: Version) -> Self {
        let mut by_parent = Vec::from_iter(ENTITIES.iter().filter(|entity| entity.versions.contains(version)));
        by_parent.sort_by_key(|entity| entity.parent);
        let mut hierarchy =
            Self { subtrees: [(u16::MAX, 0); E::ALL.len()], in_order: Vec::new(), declarations: Vec::new() };
        hierarchy.number(None, &by_parent);
        hierarchy
    }

    fn number(&mut self, parent: Option<E>, by_parent: &[&'static EntityDeclaration]) {
        let later = &by_parent[by_parent.partition_point(|entity| entity.parent < parent)..];
        for &child in later.iter().take_while(|entity| entity.parent == parent) {
            let first = self.in_order.len();
            self.in_order.push(child.name);
            self.declarations.push(child);
            self.number(Some(child.name), by_parent);
            self.subtrees[child.name as usize] = (first as u16, (self.in_order.len() - first) as u16);
        }
    }

    pub fn declaration(&self, entity: E) -> Option<&'static EntityDeclaration> {
        self.declarations.get(usize::from(self.subtrees[entity as usize].0)).copied()
    }

    /// Whether the schema has `entity`, and lets it have instances.
    pub fn is_concrete(&self, entity: E) -> bool {
        self.declaration(entity).is_some_and(|declaration| !declaration.is_abstract)
    }

    /// Whether `entity` is `ancestor` or one of its subtypes.
    #[inline]
    pub fn is_a(&self, entity: E, ancestor: E) -> bool {
        let (first, size) = self.subtrees[ancestor as usize];
        self.subtrees[entity as usize].0.wrapping_sub(first) < size
    }

    /// Every entity of this schema, each directly before its subtypes.
    pub fn entities(&self) -> &[E] {
        &self.in_order
    }

    /// Where `entity` and its subtypes stand in [`entities`](Self::entities).
    #[inline]
    pub fn subtree(&self, entity: E) -> Range<usize> {
        match self.subtrees[entity as usize] {
            (_, 0) => 0..0,
            (first, size) => usize::from(first)..usize::from(first + size),
        }
    }

    /// `entity` and its subtypes.
    pub fn family(&self, entity: E) -> &[E] {
        &self.in_order[self.subtree(entity)]
    }

    /// The declarations of `entity` and its supertypes, nearest first.
    pub fn ancestry(&self, entity: E) -> impl Iterator<Item = &'static EntityDeclaration> {
        std::iter::successors(self.declaration(entity), |child| self.declaration(child.parent?))
    }
}
