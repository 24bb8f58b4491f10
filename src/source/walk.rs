//! Finds the inputs below the paths given.
//!
//! On a share each look at a file or folder waits, so each is a job for one of several threads. Nothing waits for
//! those threads to end: one that the system never answers is left behind.

use std::collections::VecDeque;
use std::ffi::OsStr;
use std::io;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::exclusions::{Exclusions, is_of_system};
use super::inputs::Vacancy;
use super::sniff::Extension;
use super::spelling::{joined, path_text, reachable, spelled};
use super::{Input, Inputs, UNANSWERED};
use crate::deadline;

const TICK: Duration = Duration::from_millis(20);
/// A look that takes longer than this has waited.
const QUICK: Duration = Duration::from_micros(250);
/// Jobs that are handed out at a time, from a listing or a list of paths.
const PORTION: usize = 1024;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// An argument, which must exist.
    Named,
    /// A path from a list, which may be older than the run.
    Listed,
    Folder,
    Model,
    /// Or anything else of which the listing does not say what it is.
    Link,
}

struct Place {
    path: PathBuf,
    kind: Kind,
    parent: Option<Arc<Place>>,
    /// Of a folder, once it has been looked at.
    #[cfg(windows)]
    identity: std::sync::OnceLock<Option<crate::windows::Identity>>,
}

impl Place {
    fn new(path: PathBuf, kind: Kind, parent: Option<Arc<Place>>) -> Self {
        Self {
            path,
            kind,
            parent,
            #[cfg(windows)]
            identity: Default::default(),
        }
    }

    fn ancestors(&self) -> impl Iterator<Item = &Place> {
        std::iter::successors(self.parent.as_deref(), |place| place.parent.as_deref())
    }

    fn real_path(&self) -> io::Result<PathBuf> {
        reachable(&self.path).canonicalize()
    }

    /// Whether it is a link or a junction to a folder above itself.
    fn is_loop(&self) -> bool {
        // A Unix server shows its links as plain folders, and some drives cannot say where a junction leads.
        #[cfg(windows)]
        if let own @ Some(_) = self.identity.get_or_init(|| crate::windows::Identity::of(&reachable(&self.path)))
            && self.ancestors().any(|folder| folder.identity.get() == Some(own))
        {
            return true;
        }
        let leads_to =
            |target: PathBuf| self.ancestors().any(|it| it.real_path().is_ok_and(|it| it.starts_with(&target)));
        self.kind == Kind::Link && self.real_path().is_ok_and(leads_to)
    }

    fn is_input(&self) -> bool {
        self.parent.is_none() || is_model_name(self.path.as_os_str())
    }
}

pub fn is_model_name(name: &OsStr) -> bool {
    Extension::of(name.as_encoded_bytes()).is_some()
}

/// Junctions such as "My Music" are there for old programs, and nobody may list them.
#[cfg(windows)]
fn is_hidden_by_windows(link: &std::fs::DirEntry) -> bool {
    use std::os::windows::fs::MetadataExt;

    use windows_sys::Win32::Storage::FileSystem::{FILE_ATTRIBUTE_HIDDEN, FILE_ATTRIBUTE_SYSTEM};
    let both = FILE_ATTRIBUTE_HIDDEN | FILE_ATTRIBUTE_SYSTEM;
    link.metadata().is_ok_and(|metadata| metadata.file_attributes() & both == both)
}

/// Whether a name ends like a file's, as `plan.pdf` does and `Phase 1.2` does not.
fn has_extension(path: &Path) -> bool {
    let extension = path.extension().and_then(OsStr::to_str).unwrap_or_default();
    extension.len() <= 5 && extension.chars().all(char::is_alphanumeric) && extension.contains(char::is_alphabetic)
}

/// What one job finds, besides more jobs.
enum Sight {
    Nothing,
    Input(Input),
    /// A named path that is not there.
    Missing(io::Error),
    Unreadable(io::Error),
    Unlisted(String),
    BrokenLink(io::Error),
    Empty(Vacancy),
    Loop,
}

enum Walker {
    Idle,
    /// With the ticks since the system last answered.
    Busy(Arc<Place>, u32),
    LeftBehind,
}

#[derive(Default)]
struct State {
    /// These come first, so that a wrong argument shows at once.
    roots: VecDeque<Arc<Place>>,
    jobs: Vec<Arc<Place>>,
    walkers: Vec<Walker>,
    sleeping: usize,
    looks: u32,
    is_over: bool,
    found: Found,
    missing: Option<Missing>,
}

#[derive(Default)]
pub struct Found {
    pub inputs: Inputs,
    /// Whether any path of the list was there.
    pub has_listed: bool,
}

pub struct Missing {
    pub path: PathBuf,
    pub error: io::Error,
}

impl State {
    fn count(&self, is_wanted: fn(&Walker) -> bool) -> usize {
        self.walkers.iter().filter(|walker| is_wanted(walker)).count()
    }

    fn is_waiting(&self) -> bool {
        !self.roots.is_empty() || !self.jobs.is_empty()
    }

    fn note(&mut self, place: &Place, sight: Sight) {
        self.found.has_listed |= place.kind == Kind::Listed && !matches!(sight, Sight::Unreadable(_));
        let (inputs, text) = (&mut self.found.inputs, || path_text(&place.path));
        match sight {
            Sight::Nothing => {}
            Sight::Input(input) => inputs.push(input),
            Sight::Missing(error) => self.missing = Some(Missing { path: place.path.clone(), error }),
            Sight::Unreadable(error) => inputs.push_obstacle(&place.path, format!("cannot read the file: {error}")),
            Sight::Unlisted(reason) => inputs.push_unlisted(&place.path, &reason),
            Sight::BrokenLink(error) => {
                inputs.warnings.push(format!("{} is a broken link, and no model by its name", text()));
                inputs.vacancies.push(Vacancy { text: text(), reason: error.to_string(), modified: None });
            }
            Sight::Empty(vacancy) => inputs.vacancies.push(vacancy),
            Sight::Loop => inputs.warnings.push(format!("{} is a symbolic link loop, and is not followed", text())),
        }
    }

    /// Counts a tick against each busy walker, and gives up on those that have had `patience` of them.
    fn leave_behind(&mut self, patience: u32) -> bool {
        let mut has_left = false;
        for number in 0..self.walkers.len() {
            let Walker::Busy(place, ticks) = &mut self.walkers[number] else { continue };
            *ticks += 1;
            if *ticks > patience {
                let place = place.clone();
                if is_model_name(place.path.as_os_str()) && place.kind != Kind::Folder {
                    self.found.inputs.push_obstacle(&place.path, UNANSWERED.to_owned());
                } else {
                    self.note(&place, Sight::Unlisted("it timed out, since the system did not answer".to_owned()));
                }
                self.found.has_listed |= place.kind == Kind::Listed;
                (self.walkers[number], has_left) = (Walker::LeftBehind, true);
            }
        }
        has_left
    }
}

struct Shared {
    state: Mutex<State>,
    has_jobs: Condvar,
    needs_jobs: Condvar,
    excluded: Exclusions,
    #[cfg(windows)]
    names: super::spelling::Names,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_excluded(&self, place: &Place) -> bool {
        self.excluded.has(&place.path, || place.ancestors().last().map(|root| &*root.path))
    }

    fn work(&self, walker: usize) {
        let mut state = self.lock();
        while !state.is_over {
            let Some(place) = state.roots.pop_front().or_else(|| state.jobs.pop()) else {
                state.sleeping += 1;
                self.needs_jobs.notify_one();
                state = self.has_jobs.wait(state).unwrap_or_else(PoisonError::into_inner);
                state.sleeping -= 1;
                continue;
            };
            state.walkers[walker] = Walker::Busy(place.clone(), 0);
            drop(state);
            #[cfg(windows)]
            let place = match place.parent {
                None => Arc::new(Place::new(self.names.as_listed(&place.path), place.kind, None)),
                Some(_) => place,
            };
            let sight = self.look(&place, walker);
            state = self.lock();
            if matches!(state.walkers[walker], Walker::LeftBehind) {
                return;
            }
            (state.walkers[walker], state.looks) = (Walker::Idle, state.looks.saturating_add(1));
            state.note(&place, sight);
        }
    }

    fn look(&self, place: &Arc<Place>, walker: usize) -> Sight {
        let file = match if place.kind == Kind::Folder { Ok(None) } else { Input::look(&place.path) } {
            Err(error) if place.kind == Kind::Named => return Sight::Missing(error),
            _ if place.parent.is_none() && self.is_excluded(place) => return Sight::Nothing,
            Err(error) if place.is_input() => return Sight::Unreadable(error),
            Err(error) if has_extension(&place.path) => return Sight::BrokenLink(error),
            // It may lead to a share that is not there.
            Err(error) => return Sight::Unlisted(error.to_string()),
            Ok(file) => file,
        };
        match file {
            Some(file) if place.is_input() => Sight::Input(file),
            Some(_) => Sight::Nothing,
            None if place.is_loop() => Sight::Loop,
            None => self.list(place, walker).unwrap_or_else(|error| Sight::Unlisted(error.to_string())),
        }
    }

    fn list(&self, folder: &Arc<Place>, walker: usize) -> io::Result<Sight> {
        let mut entries = reachable(&folder.path).read_dir()?.peekable();
        if entries.peek().is_none() {
            let modified =
                folder.parent.as_ref().and_then(|_| reachable(&folder.path).metadata().ok()?.modified().ok());
            let reason = "it is empty, as when a share is not mounted".to_owned();
            return Ok(Sight::Empty(Vacancy { text: path_text(&folder.path), reason, modified }));
        }
        while entries.peek().is_some() {
            let mut jobs = Vec::new();
            let listed = entries.by_ref().take(PORTION).try_for_each(|entry| {
                jobs.extend(self.job(folder, &entry?));
                io::Result::Ok(())
            });
            let mut state = self.lock();
            let Walker::Busy(_, ticks) = &mut state.walkers[walker] else { break };
            *ticks = 0;
            state.jobs.append(&mut jobs);
            if state.sleeping > 0 {
                self.has_jobs.notify_all();
            }
            listed?;
        }
        Ok(Sight::Nothing)
    }

    fn job(&self, folder: &Arc<Place>, entry: &std::fs::DirEntry) -> Option<Arc<Place>> {
        let name = entry.file_name();
        let kind = match entry.file_type() {
            _ if is_of_system(name.as_encoded_bytes()) => return None,
            Ok(kind) if kind.is_dir() => Kind::Folder,
            Ok(kind) if !kind.is_symlink() => is_model_name(&name).then_some(Kind::Model)?,
            #[cfg(windows)]
            _ if is_hidden_by_windows(entry) => return None,
            _ => Kind::Link,
        };
        let place = Place::new(joined(&folder.path, &name), kind, Some(folder.clone()));
        (!self.is_excluded(&place)).then(|| place.into())
    }
}

pub struct Walk {
    pub excluded: Exclusions,
    /// It starts with the least, and adds more while their time goes to waiting.
    pub threads: RangeInclusive<usize>,
    pub timeout: Option<Duration>,
}

impl Walk {
    /// Finds each of the paths that is a file, whatever its name, and the models below the others. `progress` is shown
    /// the number of inputs now and then.
    pub fn run(
        self,
        named: &[PathBuf],
        listed: impl Iterator<Item = PathBuf>,
        mut progress: impl FnMut(usize),
    ) -> io::Result<Result<Found, Missing>> {
        let root = |kind| move |path: PathBuf| Arc::new(Place::new(spelled(&path).into_owned(), kind, None));
        let mut roots = named.iter().cloned().map(root(Kind::Named)).chain(listed.map(root(Kind::Listed))).peekable();
        let (state, has_jobs, needs_jobs) = Default::default();
        let shared = Arc::new(Shared {
            state,
            has_jobs,
            needs_jobs,
            excluded: self.excluded,
            #[cfg(windows)]
            names: Default::default(),
        });
        let (mut wanted, mut stalls) = (*self.threads.start(), 0);
        let mut next_tick = std::time::Instant::now() + TICK;
        let mut state = shared.lock();
        while state.missing.is_none() {
            if state.roots.is_empty() && roots.peek().is_some() {
                state.roots.extend(roots.by_ref().take(PORTION));
                shared.has_jobs.notify_all();
            }
            if !state.is_waiting() && state.count(|walker| matches!(walker, Walker::Busy(..))) == 0 {
                break;
            }
            let live = state.count(|walker| !matches!(walker, Walker::LeftBehind));
            for others in live..wanted {
                let (shared, walker) = (shared.clone(), state.walkers.len());
                match std::thread::Builder::new().stack_size(512 << 10).spawn(move || shared.work(walker)) {
                    Ok(_) => state.walkers.push(Walker::Idle),
                    Err(error) if others == 0 => return Err(error),
                    Err(_) => break,
                }
            }
            let now = std::time::Instant::now();
            if now < next_tick {
                state =
                    shared.needs_jobs.wait_timeout(state, next_tick - now).unwrap_or_else(PoisonError::into_inner).0;
                continue;
            }
            next_tick = now + TICK;
            if state.is_waiting() && QUICK * std::mem::take(&mut state.looks) < TICK * live as u32 {
                wanted = (2 * wanted).min(*self.threads.end());
            }
            if let Some(timeout) = self.timeout {
                let patience = deadline::patience(timeout, stalls).div_duration_f64(TICK) as u32;
                stalls += u32::from(state.leave_behind(patience));
            }
            progress(state.found.inputs.len());
        }
        state.is_over = true;
        shared.has_jobs.notify_all();
        let mut found = std::mem::take(&mut state.found);
        found.inputs.sort();
        Ok(state.missing.take().map_or(Ok(found), Err))
    }
}
