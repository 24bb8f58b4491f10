//! One schema, laid out for look-ups: inherited attributes flattened and types resolved.

use std::ops::Deref;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::generated::TYPES;
use super::{
    A, Aggregate, Domain, E, EntityDeclaration, Hierarchy, Inverse, Symbol, T, TypeBody, TypeDeclaration, Version,
};

/// What a value must look like, with defined types resolved and selects flattened.
#[derive(Debug)]
#[repr(u8)]
pub enum Shape {
    Integer,
    Real,
    Number,
    Binary,
    String {
        width: u16,
        fixed: bool,
    },
    /// Also booleans and logicals.
    Enumeration(&'static [Symbol]),
    /// An entity or a select: a reference to one of `entities`, or a typed value of one of `types`.
    Choice {
        entities: Box<[bool]>,
        types: Vec<(T, &'static Node)>,
    },
    Aggregate {
        bounds: &'static Aggregate,
        element: &'static Node,
    },
}

#[derive(Debug)]
pub struct Node {
    pub shape: Shape,
    /// The type as declared, for messages.
    pub declared: &'static Domain,
}

impl Node {
    /// What a value of the type `name` must look like, if this is a select that allows the type.
    #[inline(always)]
    pub fn member(&self, name: T) -> Option<&'static Node> {
        let Shape::Choice { types, .. } = &self.shape else { return None };
        Some(types[types.binary_search_by_key(&name, |&(name, _)| name).ok()?].1)
    }

    /// For each entity, whether such a value, or an element of it at any depth, may refer to it. `None` if a reference
    /// is out of place there.
    #[inline]
    pub fn referable(&self) -> Option<&[bool]> {
        let mut node = self;
        loop {
            match &node.shape {
                Shape::Choice { entities, .. } => return Some(entities),
                Shape::Aggregate { element, .. } => node = element,
                _ => return None,
            }
        }
    }
}

/// An explicit attribute of an entity, its own or inherited.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub name: A,
    pub optional: bool,
    /// Written as `*`.
    pub derived: bool,
    pub domain: &'static Domain,
    pub node: &'static Node,
}

/// Where an attribute name leads, for one entity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    Explicit(usize),
    Inverse(usize),
    Absent,
}

#[derive(Debug)]
pub struct Entity {
    pub declaration: &'static EntityDeclaration,
    /// As in the declaration, which each record would otherwise have to fetch.
    pub is_abstract: bool,
    /// In the order written in a file.
    pub attributes: Vec<Slot>,
    /// The positions of the attributes that can hold a reference.
    pub referring: Vec<u8>,
    /// Each with the index of the link that it follows backwards, in [`Schema::links`].
    pub inverses: Vec<(&'static Inverse, usize)>,
}

pub struct Schema {
    pub version: Version,
    /// The entities and attributes that some inverse follows backwards.
    pub links: Vec<(E, A)>,
    entities: Box<[Option<Entity>; E::ALL.len()]>,
    types: Vec<Option<&'static TypeDeclaration>>,
    hierarchy: Hierarchy,
    /// A row for each entity and a column for each attribute name: 0, or an explicit position plus 1, or an inverse
    /// position plus [`INVERSE`].
    positions: Box<[[u8; A::ALL.len()]; E::ALL.len()]>,
}

const INVERSE: u8 = 128;

/// With its length in its type, a look-up by an entity needs no test of bounds.
fn table<R>(rows: Vec<R>) -> Box<[R; E::ALL.len()]> {
    rows.try_into().unwrap_or_else(|_| unreachable!("there is a row for each entity"))
}

impl Version {
    /// The look-ups for this schema, laid out on first use.
    pub fn schema(self) -> &'static Schema {
        static SCHEMAS: [OnceLock<Schema>; Version::ALL.len()] = [const { OnceLock::new() }; Version::ALL.len()];
        SCHEMAS[self as usize].get_or_init(|| Schema::new(self))
    }
}

impl Deref for Schema {
    type Target = Hierarchy;

    #[inline(always)]
    fn deref(&self) -> &Hierarchy {
        &self.hierarchy
    }
}

impl Schema {
    fn new(version: Version) -> Self {
        let mut schema = Self {
            version,
            links: Vec::new(),
            entities: table(E::ALL.iter().map(|_| None).collect()),
            types: vec![None; T::ALL.len()],
            hierarchy: version.hierarchy().clone(),
            positions: table(vec![[0; A::ALL.len()]; E::ALL.len()]),
        };
        for declaration in TYPES.iter().filter(|declaration| declaration.versions.contains(version)) {
            schema.types[declaration.name as usize] = Some(declaration);
        }
        let mut resolved = FxHashMap::default();
        for declaration in version.hierarchy().entities().iter().filter_map(|&it| version.hierarchy().declaration(it)) {
            schema.flatten(declaration, &mut resolved);
        }
        schema
    }

    fn flatten(
        &mut self,
        declaration: &'static EntityDeclaration,
        resolved: &mut FxHashMap<&'static Domain, &'static Node>,
    ) {
        let parent = declaration.parent.and_then(|parent| self.entity(parent));
        let (mut attributes, mut inverses) =
            parent.map(|parent| (parent.attributes.clone(), parent.inverses.clone())).unwrap_or_default();
        for slot in &mut attributes {
            slot.derived |= declaration.derived.contains(&slot.name);
        }
        for attribute in declaration.attributes {
            let node = self.resolve(&attribute.domain, resolved);
            attributes.push(Slot {
                name: attribute.name,
                optional: attribute.optional,
                derived: false,
                domain: &attribute.domain,
                node,
            });
        }
        for inverse in declaration.inverses {
            let link = (inverse.source, inverse.attribute);
            let index = self.links.iter().position(|&known| known == link).unwrap_or_else(|| {
                self.links.push(link);
                self.links.len() - 1
            });
            inverses.push((inverse, index));
        }
        let row = &mut self.positions[declaration.name as usize];
        for (code, (inverse, _)) in (INVERSE..).zip(&inverses) {
            row[inverse.name as usize] = code;
        }
        for (code, slot) in (1..).zip(&attributes) {
            row[slot.name as usize] = code;
        }
        let referring = (0..).zip(&attributes).filter(|(_, slot)| slot.node.referable().is_some());
        let referring = referring.map(|(position, _)| position).collect();
        self.entities[declaration.name as usize] =
            Some(Entity { declaration, is_abstract: declaration.is_abstract, attributes, referring, inverses });
    }

    fn resolve(
        &mut self,
        declared: &'static Domain,
        resolved: &mut FxHashMap<&'static Domain, &'static Node>,
    ) -> &'static Node {
        if let Some(&known) = resolved.get(declared) {
            return known;
        }
        let shape = match self.underlying(declared) {
            Domain::Integer => Shape::Integer,
            Domain::Real => Shape::Real,
            Domain::Number => Shape::Number,
            Domain::Binary => Shape::Binary,
            Domain::Boolean => Shape::Enumeration(&[Symbol::T, Symbol::F]),
            Domain::Logical => Shape::Enumeration(&[Symbol::T, Symbol::F, Symbol::U]),
            &Domain::String { width, fixed } => Shape::String { width, fixed },
            Domain::Aggregate(bounds) => Shape::Aggregate { bounds, element: self.resolve(&bounds.element, resolved) },
            &Domain::Entity(entity) => self.choice(&[entity], &[], resolved),
            &Domain::Named(name) => match self.named(name).map(|declaration| &declaration.body) {
                Some(TypeBody::Enumeration(symbols)) => Shape::Enumeration(symbols),
                _ => self.choice(&[], &[name], resolved),
            },
        };
        // A schema is laid out once, and lasts as long as the program.
        resolved.entry(declared).or_insert(Box::leak(Box::new(Node { shape, declared })))
    }

    fn choice(
        &mut self,
        entities: &[E],
        types: &[T],
        resolved: &mut FxHashMap<&'static Domain, &'static Node>,
    ) -> Shape {
        static NAMED: [Domain; T::ALL.len()] = {
            let mut domains = [const { Domain::Integer }; T::ALL.len()];
            let mut index = 0;
            while index < domains.len() {
                domains[index] = Domain::Named(T::ALL[index]);
                index += 1;
            }
            domains
        };
        let (mut roots, mut waiting, mut leaves) = (entities.to_vec(), types.to_vec(), Vec::new());
        while let Some(name) = waiting.pop() {
            if let Some(TypeBody::Select { entities, types }) = self.named(name).map(|declaration| &declaration.body) {
                roots.extend(*entities);
                waiting.extend(*types);
            } else if self.named(name).is_some() {
                leaves.push((name, self.resolve(&NAMED[name as usize], resolved)));
            }
        }
        leaves.sort_unstable_by_key(|&(name, _)| name);
        let mut allowed = vec![false; E::ALL.len()];
        for &entity in roots.iter().flat_map(|&root| self.family(root)) {
            allowed[entity as usize] = true;
        }
        Shape::Choice { entities: allowed.into(), types: leaves }
    }

    /// `domain` with defined types replaced by what they are defined as.
    pub fn underlying(&self, mut domain: &'static Domain) -> &'static Domain {
        while let &Domain::Named(name) = domain
            && let Some(TypeBody::Defined(inner)) = self.named(name).map(|declaration| &declaration.body)
        {
            domain = inner;
        }
        domain
    }

    #[inline]
    pub fn entity(&self, name: E) -> Option<&Entity> {
        self.entities[name as usize].as_ref()
    }

    pub fn named(&self, name: T) -> Option<&'static TypeDeclaration> {
        self.types[name as usize]
    }

    /// The supertype from which `entity` has an attribute or an inverse, or else itself.
    pub fn declarer(&self, entity: E, attribute: A) -> E {
        let owners = self.ancestry(entity).take_while(|owner| self.position(owner.name, attribute) != Position::Absent);
        owners.last().map_or(entity, |owner| owner.name)
    }

    #[inline]
    pub fn position(&self, entity: E, attribute: A) -> Position {
        match self.positions[entity as usize][attribute as usize] {
            0 => Position::Absent,
            code @ INVERSE.. => Position::Inverse(usize::from(code - INVERSE)),
            code => Position::Explicit(usize::from(code - 1)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_lead_to_each_schemas_own_layout() {
        let (old, new) = (Version::Ifc2x3.schema(), Version::Ifc4.schema());
        assert_eq!(old.position(E::IfcWall, A::PredefinedType), Position::Absent);
        assert_eq!(new.position(E::IfcWall, A::PredefinedType), Position::Explicit(8));
        assert!(new.is_a(E::IfcWallStandardCase, E::IfcProduct) && !new.is_a(E::IfcProduct, E::IfcWall));
        assert!(new.is_a(E::IfcProject, E::IfcContext) && !old.is_a(E::IfcProject, E::IfcContext));
        assert!(new.entity(E::IfcSIUnit).unwrap().attributes[0].derived);
    }

    #[test]
    fn every_inverse_of_every_schema_follows_an_explicit_attribute() {
        for version in Version::ALL {
            let schema = version.schema();
            for &(source, attribute) in &schema.links {
                assert!(
                    matches!(schema.position(source, attribute), Position::Explicit(_)),
                    "{version:?} {source:?}.{attribute:?}"
                );
            }
        }
    }
}
