//! A huge shell in patches, which fit in the cache and which several threads can read.
//!
//! A vertex that only one patch has is settled there, with its edges. The rest are the seams, which go into one
//! [`Mesh`]. The result is exactly that of one mesh of the whole.

use super::Mesh;
use crate::deadline;
use crate::model::point::Point;

/// What is kept of the mesh of some faces.
pub struct Patch {
    /// For each vertex, the hash of its coordinates and where they can be read again.
    hashes: Box<[u32]>,
    sources: Box<[u32]>,
    /// For each vertex, one that stands for its piece.
    roots: Box<[u32]>,
    /// The edges that are used once in each direction, and the uses of all others.
    paired: Box<[[u32; 2]]>,
    loose: Box<[u64]>,
    has_twins: bool,
}

/// What a shell is like as a whole.
#[derive(Debug, PartialEq, Eq)]
pub struct Wholeness {
    pub pieces: usize,
    /// Each edge that was asked for is used once in each direction.
    pub is_closed: bool,
    /// Some vertex was read from more than one instance or list entry.
    pub has_twins: bool,
}

impl Mesh {
    pub fn wholeness(&mut self) -> Wholeness {
        Wholeness { pieces: self.pieces(), is_closed: self.bad_edges().is_none(), has_twins: self.has_twins }
    }

    pub fn patch(&mut self) -> Patch {
        self.end_face();
        self.uses.sort_unstable();
        let (mut paired, mut loose) = (Vec::with_capacity(self.uses.len() / 2), Vec::new());
        for uses in super::edges(&self.uses) {
            if super::is_paired(uses) { paired.push(super::ends(uses[0])) } else { loose.extend(uses) }
        }
        Patch {
            roots: (0..self.vertices.len() as u32).map(|vertex| self.root(vertex)).collect(),
            hashes: self.vertices.iter().map(|point| point.hash()).collect(),
            sources: self.sources[..].into(),
            paired: paired.into(),
            loose: loose.into(),
            has_twins: self.has_twins,
        }
    }
}

/// Tells by their hashes the points that may be in several patches. It errs only by saying yes.
struct Repeats(Vec<Seen>);

#[derive(Clone, Copy, Default)]
struct Seen {
    once: u32,
    again: u32,
}

impl Repeats {
    fn new(patches: &[&Patch]) -> Self {
        let points: usize = patches.iter().map(|patch| patch.hashes.len()).sum();
        let mut repeats = Self(vec![Seen::default(); (points / 2).next_power_of_two()]);
        for &hash in patches.iter().flat_map(|patch| &patch.hashes) {
            let (word, bit) = repeats.place(hash);
            let Seen { once, again } = &mut repeats.0[word];
            (*once, *again) = (*once | bit, *again | *once & bit);
        }
        repeats
    }

    fn place(&self, hash: u32) -> (usize, u32) {
        ((hash / 32) as usize & (self.0.len() - 1), 1 << (hash % 32))
    }

    fn may_have(&self, hash: u32) -> bool {
        let (word, bit) = self.place(hash);
        self.0[word].again & bit != 0
    }
}

impl Wholeness {
    /// `read` gives the point of a source.
    pub fn of(patches: &[&Patch], read: impl Fn(u32) -> Point) -> Self {
        let (repeats, mut seams) = (Repeats::new(patches), Mesh::default());
        let in_seams = patches.iter().flat_map(|patch| &patch.hashes).filter(|&&hash| repeats.may_have(hash)).count();
        seams.start(in_seams / 2, false);
        let mut settled = Self { pieces: 0, is_closed: true, has_twins: false };
        for patch in patches {
            deadline::check();
            let vertices = patch.hashes.iter().zip(&patch.sources);
            let in_seams: Vec<_> = vertices
                .map(|(&hash, &source)| repeats.may_have(hash).then(|| seams.vertex_of(source, || read(source))))
                .collect();
            // Each piece of the patch connects its vertices in the seams, or has none and is a piece of the whole.
            let mut anchors = vec![None; in_seams.len()];
            for (vertex, &root) in in_seams.iter().zip(&patch.roots).filter_map(|(it, root)| Some(((*it)?, root))) {
                seams.corners.extend([*anchors[root as usize].get_or_insert(vertex), vertex]);
                seams.end_face();
            }
            let is_apart = |&(vertex, &root): &(u32, &u32)| vertex == root && anchors[root as usize].is_none();
            settled.pieces += (0..).zip(&patch.roots).filter(is_apart).count();
            let seam = |[low, high]: [u32; 2]| in_seams[low as usize].zip(in_seams[high as usize]);
            for (low, high) in patch.paired.iter().copied().filter_map(seam) {
                [true, false].into_iter().for_each(|is_forward| seams.add_edge(low, high, is_forward));
            }
            for &one in &patch.loose {
                match seam(super::ends(one)) {
                    Some((low, high)) => seams.add_edge(low, high, one & 1 == 1),
                    None => settled.is_closed = false,
                }
            }
            settled.has_twins |= patch.has_twins;
        }
        let Self { pieces, is_closed, has_twins } = seams.wholeness();
        Self {
            pieces: settled.pieces + pieces,
            is_closed: settled.is_closed && is_closed,
            has_twins: settled.has_twins || has_twins,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    /// Sources from 100 on have the coordinates of those 100 less.
    fn point(source: u32) -> Point {
        Point::xy((source % 100).into(), 0.0)
    }

    fn mesh_of(faces: &[[u32; 3]]) -> Mesh {
        let mut mesh = Mesh::default();
        mesh.start(faces.len(), true);
        for face in faces {
            face.iter().for_each(|&source| mesh.add_corner(source, || point(source)));
            mesh.close_polygon(0, true);
            mesh.end_face();
        }
        mesh
    }

    /// Closed tetrahedra that may share corners and edges, in any order, and perhaps with a stray face.
    fn shells() -> impl Strategy<Value = Vec<[u32; 3]>> {
        let sources = Vec::from_iter((0..14).chain([100, 101]));
        let corners = prop::sample::subsequence(sources, 4).prop_shuffle();
        let solids = prop::collection::vec(corners, 1..4);
        let faces = (solids, prop::option::weighted(0.2, [0..14u32, 0..14, 0..14])).prop_map(|(solids, stray)| {
            let faces = |it: &Vec<u32>| [[0, 1, 2], [0, 3, 1], [1, 3, 2], [2, 3, 0]].map(|face| face.map(|at| it[at]));
            solids.iter().flat_map(faces).chain(stray).collect::<Vec<_>>()
        });
        prop_oneof![faces.clone(), faces.prop_shuffle()]
    }

    proptest! {
        #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(21), failure_persistence: None, ..Config::default() })]

        #[test]
        fn patches_give_what_one_mesh_gives(faces in shells(), size in 1..9usize) {
            let patches: Vec<_> = faces.chunks(size).map(|faces| mesh_of(faces).patch()).collect();
            prop_assert_eq!(Wholeness::of(&Vec::from_iter(&patches), point), mesh_of(&faces).wholeness());
        }
    }
}
