//! The tree of concepts in a definition.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::outline::{Entry, Reading};
use super::path::{self, Path};
use crate::finding::{Spelled, spelled};
use crate::model::{Instance, Model};
use crate::schema::E;

/// Patterns and alternative paths multiply, so a short file could ask for any amount of work.
const MOST_USAGES: usize = 200_000;
const MOST_ROUTES: usize = 256;
const DEEPEST: usize = 12;

spelled! {
    pub enum Kind {
        /// A kind of object, and the root of a diagram.
        Variable = "variable",
        /// Only gives structure.
        Group = "group",
        /// Leads from an object to the instances that the concepts below it are about.
        Adapter = "adapter",
        /// Is there or is not, and has no options.
        Static = "static",
    }
}

/// A concept, which any view may use in any number of places.
#[derive(Debug)]
pub struct Concept {
    pub id: String,
    pub name: String,
    pub kind: Kind,
    /// What a model that uses it has, to follow the word "expected".
    pub means: Option<String>,
    /// A variable concept stands for these entities with their subtypes, less those of `except`.
    pub entities: Vec<E>,
    pub except: Vec<E>,
    /// The alternative bindings of an adapter or static concept.
    pub paths: Vec<Path>,
}

impl Concept {
    /// The instances that a variable concept stands for.
    pub fn instances<'m>(&self, model: &'m Model<'_>) -> impl Iterator<Item = Instance<'m>> {
        self.entities.iter().enumerate().flat_map(move |(place, &entity)| {
            model.all(entity).filter(move |found| !found.is_any(&self.except) && !found.is_any(&self.entities[..place]))
        })
    }
}

/// A concept in one place of a tree.
#[derive(Clone, Debug)]
pub struct Usage {
    pub concept: Arc<Concept>,
    pub parent: Option<usize>,
    /// The place after its last descendant.
    pub end: usize,
    pub mandatory: bool,
}

/// Each usage stands directly before its descendants, and is known by its place.
#[derive(Clone, Debug, Default)]
pub struct Tree(pub Vec<Usage>);

impl Tree {
    /// Adds a last child to `parent`, which is the latest usage or one of its ancestors.
    pub fn push(&mut self, concept: Arc<Concept>, parent: Option<usize>, mandatory: bool) -> usize {
        let place = self.0.len();
        self.0.push(Usage { concept, parent, end: place + 1, mandatory });
        let mut above = parent;
        while let Some(ancestor) = above {
            (self.0[ancestor].end, above) = (place + 1, self.0[ancestor].parent);
        }
        place
    }

    /// Copies below `parent` what `keep` admits of `other`, but no group or adapter that would be left empty.
    pub fn graft(&mut self, other: &Self, parent: Option<usize>, mut keep: impl FnMut(usize) -> bool) {
        let mut kept = Vec::with_capacity(other.0.len());
        for (place, usage) in other.0.iter().enumerate() {
            kept.push(usage.parent.is_none_or(|parent| kept[parent]) && keep(place));
        }
        for (place, usage) in other.0.iter().enumerate().rev() {
            if matches!(usage.concept.kind, Kind::Group | Kind::Adapter) {
                kept[place] = kept[other.below(place)].contains(&true);
            }
        }
        let mut copies = vec![0; other.0.len()];
        for (place, usage) in other.0.iter().enumerate().filter(|&(place, _)| kept[place]) {
            let parent = usage.parent.map(|above| copies[above]).or(parent);
            copies[place] = self.push(usage.concept.clone(), parent, usage.mandatory);
        }
    }

    /// Whether paths alone say what uses each concept. Those of an mvdXML file have templates instead.
    pub fn has_paths(&self) -> bool {
        self.0.iter().all(|usage| usage.concept.kind != Kind::Static || !usage.concept.paths.is_empty())
    }

    pub fn concept(&self, place: usize) -> &Concept {
        &self.0[place].concept
    }

    pub fn below(&self, place: usize) -> Range<usize> {
        place + 1..self.0[place].end
    }

    /// The usages that stand side by side in a range.
    pub fn siblings(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(range.start), |&place| Some(self.0.get(place)?.end))
            .take_while(move |&place| place < range.end)
    }

    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.siblings(0..self.0.len())
    }

    /// `place` and its ancestors, nearest first.
    pub fn lineage(&self, place: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(place), |&place| self.0[place].parent)
    }

    fn spell(&self, place: usize, separator: &str, part: fn(&Concept) -> &str) -> String {
        let mut parts: Vec<_> = self.lineage(place).map(|place| part(self.concept(place))).collect();
        parts.reverse();
        parts.join(separator)
    }

    /// The fully qualified name without the view's own id, which lets different views be compared.
    pub fn key(&self, place: usize) -> String {
        self.spell(place, ":", |concept| &concept.id)
    }

    /// The names from the variable concept down.
    pub fn label(&self, place: usize) -> String {
        self.spell(place, " / ", |concept| &concept.name)
    }

    /// The usages that `selector` names by the ids or names of a concept and of any of its ancestors. A whole
    /// lineage names that usage alone, and the id of `view` may stand before it.
    pub fn select(&self, selector: &str, view: &str) -> Vec<usize> {
        let mut parts: Vec<_> = selector.split([':', '/']).map(str::trim).collect();
        if parts.len() > 1 && parts[0].eq_ignore_ascii_case(view) {
            parts.remove(0);
        }
        let is = |place: usize, part: &str| {
            let concept = self.concept(place);
            concept.id.eq_ignore_ascii_case(part) || concept.name.eq_ignore_ascii_case(part)
        };
        let matches = |&place: &usize| {
            let mut lineage = self.lineage(place);
            is(place, parts[parts.len() - 1]) && parts.iter().rev().all(|part| lineage.any(|place| is(place, part)))
        };
        let mut found: Vec<_> = (0..self.0.len()).filter(matches).collect();
        let is_whole = |&place: &usize| self.lineage(place).count() == parts.len();
        if found.iter().any(is_whole) {
            found.retain(is_whole);
        }
        found
    }
}

/// Reads the concepts and patterns of one file.
pub struct Reader<'t> {
    known: FxHashMap<String, Arc<Concept>>,
    patterns: FxHashMap<&'t str, Tree>,
    usages: usize,
}

const BLOCKS: [&str; 3] = ["group", "adapter", "static"];

impl<'t> Reader<'t> {
    /// A file may reuse the concepts of `others` by their ids.
    pub fn new<'o>(others: impl Iterator<Item = &'o Tree>) -> Self {
        let mut known = FxHashMap::default();
        for usage in others.flat_map(|tree| &tree.0) {
            if !known.contains_key(&usage.concept.id) {
                known.insert(usage.concept.id.clone(), usage.concept.clone());
            }
        }
        Self { known, patterns: FxHashMap::default(), usages: 0 }
    }

    /// Adds the file's variable concepts to `tree`.
    pub fn read(&mut self, file: &Entry<'t>, tree: &mut Tree) -> Reading<()> {
        for entry in &file.children {
            if entry.key == "variable" {
                self.usage(entry, tree, None)?;
            } else if entry.key == "pattern" {
                entry.allow(&["use"], &BLOCKS)?;
                let mut pattern = Tree::default();
                self.children(entry, &mut pattern, None)?;
                if self.patterns.insert(entry.value, pattern).is_some() {
                    return Err(entry.refusal(format!("the pattern {} is given twice", entry.value)));
                }
            }
        }
        Ok(())
    }

    fn children(&mut self, entry: &Entry<'t>, tree: &mut Tree, parent: Option<usize>) -> Reading<()> {
        for child in &entry.children {
            if BLOCKS.contains(&child.key) {
                self.usage(child, tree, parent)?;
            } else if child.key == "use" {
                let missing = || child.refusal(format!("no pattern {} stands above this line", child.value));
                let first = tree.0.len();
                tree.graft(self.patterns.get(child.value).ok_or_else(missing)?, parent, |_| true);
                self.admit(child, tree, parent, first)?;
            }
        }
        Ok(())
    }

    /// Checks the usages from `first` on, which `entry` has just added below `parent`.
    fn admit(&mut self, entry: &Entry, tree: &Tree, parent: Option<usize>, first: usize) -> Reading<()> {
        self.usages += tree.0.len() - first;
        if self.usages > MOST_USAGES {
            return Err(entry.refusal(format!("the definition has more than {MOST_USAGES} concepts")));
        }
        for added in tree.siblings(first..tree.0.len()) {
            let id = &tree.concept(added).id;
            if tree.siblings(parent.map_or(0, |parent| parent + 1)..added).any(|place| tree.concept(place).id == *id) {
                return Err(entry.refusal(format!("{id} stands twice under one parent")));
            }
        }
        for place in first..tree.0.len() {
            let (concept, mut routes) = (tree.concept(place), 1_usize);
            for (depth, above) in tree.lineage(place).enumerate() {
                routes = routes.saturating_mul(tree.concept(above).paths.len().max(1));
                if depth > 0 && std::ptr::eq(concept, tree.concept(above)) {
                    return Err(entry.refusal(format!("{} stands below itself", concept.id)));
                } else if depth >= DEEPEST || routes > MOST_ROUTES {
                    return Err(entry.refusal(format!(
                        "{} lies more than {DEEPEST} levels deep, or is reached in more than {MOST_ROUTES} ways",
                        concept.id
                    )));
                }
            }
        }
        Ok(())
    }

    fn usage(&mut self, entry: &Entry<'t>, tree: &mut Tree, parent: Option<usize>) -> Reading<()> {
        let kind = Kind::from_spelling(entry.key).unwrap_or(Kind::Static);
        match kind {
            Kind::Variable => entry.allow(&["mandatory", "means", "entities", "except", "use"], &BLOCKS),
            Kind::Group => entry.allow(&["mandatory", "means", "use"], &BLOCKS),
            Kind::Adapter => entry.allow(&["mandatory", "means", "path", "use"], &BLOCKS),
            Kind::Static => entry.allow(&["mandatory", "means", "path"], &[]),
        }?;
        let answer = |yes| if yes { "yes" } else { "no" };
        let mandatory = entry.optional("mandatory")?.map_or(Ok(false), |flag| flag.choice(&[true, false], answer))?;
        let place = tree.push(self.concept(entry, kind)?, parent, mandatory);
        self.admit(entry, tree, parent, place)?;
        self.children(entry, tree, Some(place))?;
        if matches!(kind, Kind::Group | Kind::Adapter) && tree.below(place).is_empty() {
            return Err(entry.refusal(format!("{kind} {} has no concept below it", entry.value)));
        }
        Ok(())
    }

    fn concept(&mut self, entry: &Entry, kind: Kind) -> Reading<Arc<Concept>> {
        let (id, name) = entry.value.split_once(char::is_whitespace).unwrap_or((entry.value, ""));
        let entities = |key| -> Reading<Vec<E>> {
            entry.all(key).flat_map(|line| line.list().map(|name| line.entity(name))).collect()
        };
        let concept = Concept {
            id: entry.id(id)?,
            name: name.trim().into(),
            kind,
            means: entry.optional("means")?.map(|means| means.value.into()),
            entities: entities("entities")?,
            except: entities("except")?,
            paths: entry.all("path").map(path::read).collect::<Reading<_>>()?,
        };
        let is_bound = !concept.entities.is_empty() || !concept.paths.is_empty();
        if let Some(known) = self.known.get(&concept.id) {
            if known.kind != kind || is_bound || !concept.except.is_empty() {
                let Concept { id, kind, name, .. } = &**known;
                return Err(entry.refusal(format!(
                    "{id} is already the {kind} concept {name}; reuse it without a binding, or choose another id"
                )));
            }
            return Ok(known.clone());
        }
        if concept.name.is_empty() {
            return Err(entry.refusal(format!("{id} is not a known concept; a new one needs a name after its id")));
        } else if !is_bound && kind != Kind::Group {
            let key = if kind == Kind::Variable { "entities" } else { "path" };
            return Err(entry.refusal(format!("{kind} {} has no {key} line", entry.value)));
        }
        Ok(self.known.entry(concept.id.clone()).or_insert(Arc::new(concept)).clone())
    }
}
