//! Once every record is read: turns instance numbers into indexes, and checks what each reference leads to.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::cell::{Cell, tag};
use super::{Builder, Model, causes, expected, global_id_at, rules};
use crate::finding::{Fault, Findings, Mark};
use crate::schema::{A, E, Node, Schema, Shape, T};
use crate::source::Neighbours;
use crate::step::{IdMap, IdSet, Index, Lookup, token};

/// Instances that one thread links at a time.
const BATCH: usize = 1 << 16;

struct Linker<'a> {
    schema: &'static Schema,
    text: &'a [u8],
    index: &'a Index,
    entities: &'a [Option<E>],
    ids: IdMap,
    misreferenced: Mutex<Vec<u32>>,
    /// The file goes on to its end, so an instance that is not there was not merely cut off.
    whole: bool,
}

/// The attribute that is being linked.
struct Place<'a> {
    instance: usize,
    attribute: A,
    cells: &'a mut [Cell],
    findings: &'a mut Findings,
}

impl Linker<'_> {
    /// The linked form of `cell`, if it is a reference to one of the `allowed` entities.
    #[inline(always)]
    fn resolve(&self, cell: Cell, allowed: &[bool]) -> Option<Cell> {
        (cell.tag() == tag::REFERENCE).then(|| self.accept(self.ids.find(cell.payload() as u64), allowed))?
    }

    #[inline(always)]
    fn accept(&self, found: Lookup, allowed: &[bool]) -> Option<Cell> {
        let Lookup::At(target) = found else { return None };
        allowed[self.entities[target as usize]? as usize].then_some(Cell::new(tag::REFERENCE, target as usize))
    }

    /// Links the value at `at`, whatever it is.
    #[inline(never)]
    fn link(&self, place: &mut Place<'_>, at: usize, node: &'static Node) {
        let cell = place.cells[at];
        let id = match (cell.tag(), &node.shape) {
            (tag::REFERENCE, _) => cell.payload() as u64,
            (tag::FAR_REFERENCE, _) => {
                token::digits(&self.text[self.index.starts.at(place.instance) + cell.payload()..])
                    .map_or(0, |(id, _)| id)
            }
            (tag::LIST, &Shape::Aggregate { element, .. }) => {
                let elements = cell.payload() + 1..=cell.payload() + place.cells[cell.payload()].payload();
                return elements.for_each(|at| self.link(place, at, element));
            }
            (tag::TYPED, _) => {
                let inner = node.member(T::ALL[place.cells[cell.payload()].payload()]);
                return inner.into_iter().for_each(|inner| self.link(place, cell.payload() + 1, inner));
            }
            _ => return,
        };
        let found = self.ids.find(id);
        let linked = self.accept(found, node.referable().unwrap_or_default());
        place.cells[at] = linked.unwrap_or(Cell::INVALID);
        if linked.is_none() {
            if let Lookup::At(target) = found {
                self.misreferenced.lock().unwrap_or_else(PoisonError::into_inner).push(target);
            }
            self.report(place, id, found, node);
        }
    }

    #[cold]
    fn report(&self, place: &mut Place<'_>, id: u64, found: Lookup, node: &'static Node) {
        let (rule, what) = match found {
            Lookup::Missing if self.whole => (&rules::DANGLING_REFERENCE, None),
            Lookup::At(target) if self.entities[target as usize].is_some() => {
                (&rules::WRONG_REFERENCE, self.entities[target as usize])
            }
            // The target has a finding of its own.
            _ => return,
        };
        let start = self.index.starts.at(place.instance);
        let entity = self.entities[place.instance];
        let holds_elements = entity.is_some_and(|entity| {
            [E::IfcRelContainedInSpatialStructure, E::IfcRelAggregates].contains(&entity)
                && [A::RelatedElements, A::RelatedObjects].contains(&place.attribute)
        });
        let mark = Mark::at(place.instance as u32).attribute(place.attribute.name());
        let mark = mark.topic(entity.map_or("", |entity| self.schema.declarer(entity, place.attribute).name()));
        let mark = mark.because((holds_elements && what.is_none()).then_some(&causes::LOST_MEMBER));
        place.findings.add_at(rule, mark, || {
            let what =
                what.map_or_else(|| "is not in the file".to_owned(), |entity| format!("is an {}", entity.name()));
            Fault {
                message: format!("{}: #{id} {what}; expected {}", place.attribute.name(), expected::describe(node)),
                offset: Some(start),
                instance: Some(self.index.ids.at(place.instance)),
                global_id: entity
                    .filter(|&entity| self.schema.is_a(entity, E::IfcRoot))
                    .and_then(|_| global_id_at(&self.text[start..])),
                entity: entity.map(|entity| entity.name().into()),
                subject: Some(place.attribute.name().into()),
            }
        });
    }

    #[inline(never)]
    fn batch(&self, first: usize, first_cells: &[u32], cells: &mut [Cell], findings: &mut Findings) {
        for (instance, &first_cell) in (first..).zip(first_cells) {
            let Some(entity) = self.entities[instance].and_then(|entity| self.schema.entity(entity)) else { continue };
            let cells = &mut cells[(first_cell - first_cells[0]) as usize..];
            for &position in &entity.referring {
                let (cell, slot) = (cells[usize::from(position)], &entity.attributes[usize::from(position)]);
                // References and lists of them are nearly all that there is, and need no call.
                let (places, node) = match (cell.tag(), &slot.node.shape) {
                    (tag::LIST, &Shape::Aggregate { element, .. }) => {
                        (cell.payload() + 1..cell.payload() + 1 + cells[cell.payload()].payload(), element)
                    }
                    (tag::TYPED, _) if cells[cell.payload() + 1].tag() != tag::LIST => continue,
                    (tag::UNSET, _) => continue,
                    _ => (usize::from(position)..usize::from(position) + 1, slot.node),
                };
                let allowed = node.referable().unwrap_or_default();
                for at in places {
                    match self.resolve(cells[at], allowed) {
                        Some(linked) => cells[at] = linked,
                        None => self.link(&mut Place { instance, attribute: slot.name, cells, findings }, at, node),
                    }
                }
            }
        }
    }
}

impl<'t> Builder<'t> {
    /// Links the instances and reports every fault of structure. `whole` says that the file was not cut off.
    ///
    /// `None` if the model is beyond what cells can address: 2^28 instances, 2^28 bytes in one, or 2^32 values.
    pub fn finish(self, index: Index, ids: IdSet, whole: bool, findings: &mut Findings) -> Option<Model<'t>> {
        let Builder { schema, text, entities, first_cells, mut cells, used, has_unread, overflowed, .. } = self;
        cells.truncate(used);
        if overflowed || entities.len() >= Cell::RANGE || u32::try_from(cells.len()).is_err() {
            return None;
        }
        rules::RULES.iter().for_each(|rule| findings.applied(rule));
        findings.absorb(self.findings);
        let (ids, misreferenced) = (IdMap::new(&index.ids, ids), Mutex::default());
        let linker = Linker { schema, text, index: &index, entities: &entities, ids, misreferenced, whole };
        let mut rest = &mut cells[..];
        let mut batches = Vec::new();
        for (number, batch) in first_cells.chunks(BATCH).enumerate() {
            let length = first_cells.get((number + 1) * BATCH).map_or(rest.len(), |next| (next - batch[0]) as usize);
            batches.push((number * BATCH, batch, rest.split_off_mut(..length)?, findings.fork()));
        }
        batches.par_iter_mut().for_each(|(first, batch, cells, findings)| linker.batch(*first, batch, cells, findings));
        batches.into_iter().for_each(|(.., found)| findings.absorb(found));
        let misreferenced = linker.misreferenced.into_inner().unwrap_or_else(PoisonError::into_inner);
        let ids = linker.ids;
        drop(index.ids);
        let (by_entity, runs) = group(schema, &entities);
        let links = schema.links.iter().map(|_| Default::default()).collect();
        let (referenced, referrers, searches, derived) = Default::default();
        Some(Model {
            schema,
            declared_views: Vec::new(),
            neighbours: Neighbours::unknown(),
            text,
            ids,
            starts: index.starts,
            entities,
            first_cells,
            cells,
            by_entity,
            runs,
            misreferenced,
            referenced,
            has_unread,
            links,
            referrers,
            searches,
            derived,
        })
    }
}

/// Sorts the instances by entity with a counting sort, and returns them with the start of each entity's run.
fn group(schema: &Schema, entities: &[Option<E>]) -> (Vec<u32>, Vec<u32>) {
    let mut next = vec![0u32; E::ALL.len()];
    entities.iter().flatten().for_each(|&entity| next[entity as usize] += 1);
    let mut runs = vec![0];
    let mut total = 0;
    for &entity in schema.entities() {
        total += std::mem::replace(&mut next[entity as usize], total);
        runs.push(total);
    }
    let mut by_entity = vec![0; total as usize];
    for (instance, entity) in (0..).zip(entities) {
        if let &Some(entity) = entity {
            by_entity[next[entity as usize] as usize] = instance;
            next[entity as usize] += 1;
        }
    }
    (by_entity, runs)
}
