//! Concept templates: the graph of attributes and entities that a concept is about.

use std::ops::RangeInclusive;
use std::sync::Arc;

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::expression::{Expression, Metric};
use super::item::Item;
use super::{below, refuse_unknown};
use crate::rules::xml::{child, cite};
use crate::schema::{A, Domain, E, Position, Schema, Shape, T, TypeBody};

/// References multiply, so a short file could ask for any amount of work.
const MOST_RULES: usize = 200_000;
const MOST_REFERENCES: usize = 16;
const DEEPEST: usize = 64;

/// What an entity rule's name stands for. It may be an entity, a defined type or a select.
#[derive(Debug, Default)]
pub struct Kinds {
    pub entities: Vec<E>,
    types: Vec<T>,
}

impl Kinds {
    fn named(name: &str, schema: &Schema) -> Self {
        let entity = E::find(name.as_bytes()).filter(|&entity| schema.entity(entity).is_some());
        let mut kinds = Self { entities: Vec::from_iter(entity), types: Vec::new() };
        let mut waiting = Vec::from_iter(T::find(name.as_bytes()));
        let body = |name| schema.named(name).map(|declaration| &declaration.body);
        while let Some(name) = waiting.pop() {
            match body(name) {
                Some(TypeBody::Select { entities, types }) => {
                    kinds.entities.extend(*entities);
                    waiting.extend(*types);
                }
                Some(_) if !kinds.types.contains(&name) => {
                    kinds.types.push(name);
                    let narrows = |other: &T| matches!(body(*other), Some(TypeBody::Defined(base)) if *base == Domain::Named(name));
                    waiting.extend(T::ALL.iter().copied().filter(narrows));
                }
                _ => {}
            }
        }
        kinds
    }

    pub fn include(&self, item: Item<'_>) -> bool {
        match item {
            Item::Instance(instance) => instance.is_any(&self.entities),
            // Only in a select can a value be of another type than the schema declares.
            Item::Plain(value, _) => value.type_name().is_none_or(|name| self.types.contains(&name)),
        }
    }
}

/// What attribute rules and entity rules have in common.
#[derive(Debug)]
pub struct Common {
    pub id: Option<String>,
    pub constraints: Vec<Expression>,
    /// Why the rule can never find anything: it names something that the schema lacks.
    pub dead_end: Option<String>,
}

#[derive(Debug)]
pub struct AttributeRule {
    pub common: Common,
    pub attribute: Option<A>,
    pub cardinality: Option<RangeInclusive<usize>>,
    /// Alternatives. Without any, every value is admitted.
    pub entities: Vec<EntityRule>,
    /// A constraint or cardinality stands here or anywhere below.
    pub is_constrained: bool,
    /// Its entity rules choose among instances or select values, and do not just repeat the schema.
    pub is_selective: bool,
}

#[derive(Debug)]
pub struct EntityRule {
    pub common: Common,
    pub kinds: Arc<Kinds>,
    pub attributes: Vec<AttributeRule>,
}

impl AttributeRule {
    /// Whether it leads to instances.
    pub fn is_link(&self) -> bool {
        self.entities.iter().any(|rule| !rule.kinds.entities.is_empty())
    }

    /// Whether a constraint stands on the attribute's own values.
    pub fn constrains_values(&self) -> bool {
        !self.common.constraints.is_empty() || self.entities.iter().any(|rule| !rule.common.constraints.is_empty())
    }
}

/// Every rule among and below `rules`.
pub fn commons(rules: &[AttributeRule]) -> Vec<&Common> {
    let mut all = Vec::new();
    for rule in rules {
        all.push(&rule.common);
        all.extend(
            rule.entities.iter().flat_map(|inner| [&inner.common].into_iter().chain(commons(&inner.attributes))),
        );
    }
    all
}

/// The rules of a template, with references to partial templates expanded, or why they cannot be used.
pub type Template = Result<Arc<[AttributeRule]>, String>;

pub struct Templates<'d> {
    schema: &'static Schema,
    by_uuid: FxHashMap<String, Node<'d, 'd>>,
    expanded: FxHashMap<roxmltree::NodeId, Template>,
    kinds: FxHashMap<&'d str, Arc<Kinds>>,
    /// The templates being expanded.
    open: Vec<Node<'d, 'd>>,
    rules: usize,
}

/// Where a rule stands in the expanded template.
#[derive(Clone, Copy)]
struct Place<'p> {
    prefix: &'p str,
    owners: &'p [E],
    depth: usize,
}

impl<'d> Templates<'d> {
    pub fn new(document: Node<'d, 'd>, schema: &'static Schema) -> Self {
        let templates = document.descendants().filter(|node| node.has_tag_name("ConceptTemplate"));
        let by_uuid = templates.filter_map(|node| Some((node.attribute("uuid")?.to_ascii_lowercase(), node))).collect();
        Self {
            schema,
            by_uuid,
            expanded: FxHashMap::default(),
            kinds: FxHashMap::default(),
            open: Vec::new(),
            rules: 0,
        }
    }

    fn target(&self, reference: Node<'_, '_>) -> Result<Node<'d, 'd>, String> {
        let uuid = reference.attribute("ref").ok_or("a template in another file is not supported")?;
        self.by_uuid
            .get(&uuid.to_ascii_lowercase())
            .copied()
            .ok_or_else(|| format!("the file has no template {}", cite(uuid)))
    }

    /// The template that a `<Template>` element refers to.
    pub fn get(&mut self, reference: Node<'_, '_>) -> Template {
        let node = self.target(reference)?;
        if !self.expanded.contains_key(&node.id()) {
            let names = node.attribute("applicableEntity").unwrap_or_default().split([' ', ';']);
            let owners: Vec<_> = names.filter_map(|name| E::find(name.as_bytes())).collect();
            self.open.clear();
            let rules = self.expand(node, Place { prefix: "", owners: &owners, depth: 0 }).map(Arc::from);
            self.expanded.insert(node.id(), rules);
        }
        self.expanded[&node.id()].clone()
    }

    fn expand(&mut self, template: Node<'d, 'd>, place: Place<'_>) -> Result<Vec<AttributeRule>, String> {
        refuse_unknown(template, &["Rules", "SubTemplates"])?;
        self.open.push(template);
        let rules = self.attribute_rules(template, "Rules", place);
        self.open.pop();
        rules
    }

    fn attribute_rules(
        &mut self,
        parent: Node<'d, 'd>,
        list: &str,
        place: Place<'_>,
    ) -> Result<Vec<AttributeRule>, String> {
        child(parent, list).map_or(Ok(()), |list| refuse_unknown(list, &["AttributeRule"]))?;
        below(parent, list).map(|node| self.attribute_rule(node, place)).collect()
    }

    fn attribute_rule(&mut self, node: Node<'d, 'd>, place: Place<'_>) -> Result<AttributeRule, String> {
        refuse_unknown(node, &["EntityRules", "Constraints"])?;
        let name = node.attribute("AttributeName").unwrap_or_default();
        // A rule may name an attribute that only subtypes have.
        let is_had = |&attribute: &A| {
            let mut entities = place.owners.iter().flat_map(|&owner| self.schema.family(owner));
            place.owners.is_empty()
                || entities.any(|&entity| self.schema.position(entity, attribute) != Position::Absent)
        };
        let attribute = A::find(name.as_bytes()).filter(is_had);
        let owner = place.owners.first().map_or("the schema", |owner| owner.name());
        let dead_end =
            attribute.is_none().then(|| format!("{owner} has no explicit or inverse attribute {}", cite(name)));
        let common = self.common(node, None, place, dead_end)?;
        let entities: Vec<_> =
            below(node, "EntityRules").map(|inner| self.entity_rule(inner, node, place)).collect::<Result<_, _>>()?;
        let is_selective = self.is_select(place.owners, attribute);
        let mut rule = AttributeRule {
            common,
            attribute,
            cardinality: cardinality(node)?,
            entities,
            is_constrained: false,
            is_selective,
        };
        rule.is_selective |= rule.is_link();
        rule.is_constrained = rule.constrains_values()
            || rule.cardinality.is_some()
            || rule.entities.iter().flat_map(|inner| &inner.attributes).any(|inner| inner.is_constrained);
        Ok(rule)
    }

    fn is_select(&self, owners: &[E], attribute: Option<A>) -> bool {
        let slots = owners.iter().filter_map(|&owner| self.schema.entity(owner)).flat_map(|entity| &entity.attributes);
        slots.filter(|slot| Some(slot.name) == attribute).any(|slot| matches!(slot.node.shape, Shape::Choice { .. }))
    }

    fn entity_rule(
        &mut self,
        node: Node<'d, 'd>,
        parent: Node<'d, 'd>,
        place: Place<'_>,
    ) -> Result<EntityRule, String> {
        refuse_unknown(node, &["AttributeRules", "Constraints", "References"])?;
        if cardinality(node)?.is_some() {
            return Err("a cardinality on an <EntityRule> is not supported".into());
        }
        let (name, schema) = (node.attribute("EntityName").unwrap_or_default(), self.schema);
        let kinds = self.kinds.entry(name).or_insert_with(|| Arc::new(Kinds::named(name, schema))).clone();
        let is_unknown = kinds.entities.is_empty() && kinds.types.is_empty();
        let dead_end = is_unknown.then(|| format!("{} has no entity or type {}", schema.version.name(), cite(name)));
        let common = self.common(node, Some(parent), place, dead_end)?;
        let place = Place { owners: &kinds.entities, depth: place.depth + 1, ..place };
        let mut attributes = self.attribute_rules(node, "AttributeRules", place)?;
        for reference in below(node, "References") {
            let template = self.target(reference)?;
            let own_prefix = reference.parent().and_then(|list| list.attribute("IdPrefix")).unwrap_or_default();
            if self.open.len() > MOST_REFERENCES {
                return Err(format!("its templates refer to each other more than {MOST_REFERENCES} deep"));
            } else if !self.open.contains(&template) {
                attributes.extend(
                    self.expand(template, Place { prefix: &format!("{}{own_prefix}", place.prefix), ..place })?,
                );
            } else if template.descendants().any(|inner| inner.has_tag_name("Constraint")) {
                return Err("constraints in a template that refers to itself are not supported".into());
            }
        }
        Ok(EntityRule { common, kinds, attributes })
    }

    fn common(
        &mut self,
        node: Node<'_, '_>,
        parent: Option<Node<'_, '_>>,
        place: Place<'_>,
        dead_end: Option<String>,
    ) -> Result<Common, String> {
        self.rules += 1;
        if self.rules > MOST_RULES || place.depth > DEEPEST {
            return Err(format!("the templates expand to more than {MOST_RULES} rules or {DEEPEST} levels"));
        }
        let own_ids = [Some(node), parent].map(|rule| rule?.attribute("RuleID"));
        let constraint = |constraint: Node<'_, '_>| {
            let expression = Expression::parse(constraint.attribute("Expression").unwrap_or_default(), &|_| false)?;
            let is_own = |name: &Option<String>| name.is_none() || own_ids.contains(&name.as_deref());
            if !expression.terms.iter().all(|term| is_own(&term.parameter) && term.metric != Metric::Unique) {
                return Err(format!(
                    "the constraint {} is on more than its own value, which is not supported",
                    cite(&expression.text)
                ));
            }
            Ok(expression)
        };
        Ok(Common {
            id: own_ids[0].filter(|id| !id.is_empty()).map(|id| format!("{}{id}", place.prefix)),
            constraints: below(node, "Constraints").map(constraint).collect::<Result<_, String>>()?,
            dead_end,
        })
    }
}

/// Only drafts of mvdXML 1.1 have cardinalities.
fn cardinality(rule: Node<'_, '_>) -> Result<Option<RangeInclusive<usize>>, String> {
    let bound = |text: &str| if text == "?" { Some(usize::MAX) } else { text.parse().ok() };
    Ok(Some(match rule.attribute("Cardinality") {
        None | Some("_asSchema") => return Ok(None),
        Some("Zero") => 0..=0,
        Some("ZeroToOne") => 0..=1,
        Some("One") => 1..=1,
        Some("OneToMany") => 1..=usize::MAX,
        Some(other) => {
            let range = other.split_once(':').and_then(|(least, most)| Some(bound(least)?..=bound(most)?));
            range.ok_or_else(|| format!("{} is not a cardinality", cite(other)))?
        }
    }))
}
