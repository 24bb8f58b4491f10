//! One file through the stages, and a whole archive through the threads.

pub mod advice;
mod assess;
mod casualties;
mod coverage;
mod crew;
mod ends;
mod excerpt;
mod issue;
mod journal;
mod last_run;
mod memory;
mod policy;
mod progress;
mod rows;
mod run;
mod selection;
mod shelf;
mod stages;
mod strain;
mod watch;

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::path::PathBuf;
use std::time::{Duration, Instant};

pub use crew::Crew;
pub use excerpt::Excerpt;
pub use last_run::LastRun;
pub use progress::Gauge;
pub use run::Run;
use serde::{Deserialize, Serialize};
pub use shelf::Shelf;

use self::casualties::Loss;
use crate::confine::{self, Abort};
use crate::finding::{Class, Fault, Findings, NamedCause, Rule, Spelled};
use crate::header::Profile;
use crate::rules::Timings;
use crate::rules::ids::Requirements;
use crate::rules::views::Views;
use crate::source::{self, Content, Delivery, Input};
use crate::step;
use crate::supervisor::{Phase, pulse};
use crate::tables::{Depth, ModelRows, Settings};

/// Threads that look at files, when their time goes to waiting and the user has not said how many.
pub const MOST_READERS: usize = 32;
/// Of a thread that audits.
pub const STACK: usize = 8 << 20;

/// Every rule, the policy's own included, by class and id.
pub fn all_rules() -> Vec<&'static Rule> {
    let mut rules = crate::rules::registry();
    rules.extend(policy::RULES);
    rules.sort_by_key(|rule| (rule.class, rule.id));
    rules
}

/// Every cause that has a name other than a rule's id, with a rule that reports it. One can come several times.
pub fn all_causes() -> Vec<NamedCause> {
    let shared = |rule: &'static Rule| {
        rule.causes().filter_map(move |cause| Some(NamedCause { name: cause.shared?.to_owned(), rule, cause }))
    };
    all_rules().into_iter().flat_map(shared).chain(crate::rules::schema::labelled_causes()).collect()
}

/// How files are audited.
#[derive(Clone, Debug)]
pub struct Options {
    pub depth: Depth,
    pub profile: Profile,
    /// Findings kept for each model and rule. 0 keeps all.
    pub max_findings: u64,
    pub redact: bool,
    pub views: Vec<String>,
    pub ids: Vec<PathBuf>,
    pub policy: Option<PathBuf>,
    /// Rules, classes, causes or patterns.
    pub select: Vec<String>,
    pub ignore: Vec<String>,
    pub step_limits: step::Limits,
    pub source_limits: source::Limits,
    /// For each model.
    pub timeout: Option<Duration>,
    /// Bytes that the models in progress may take together. `None` goes by what the machine has free.
    pub memory: Option<u64>,
    /// Whether to add threads while those of the pool wait for the storage.
    pub adds_readers: bool,
    /// Whether to leave out files that reading would download.
    pub skips_placeholders: bool,
    pub excerpts: bool,
    pub rule_times: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            depth: Depth::default(),
            profile: Profile::default(),
            max_findings: 100,
            redact: false,
            views: Vec::new(),
            ids: Vec::new(),
            policy: None,
            select: Vec::new(),
            ignore: Vec::new(),
            step_limits: step::Limits::default(),
            source_limits: source::Limits::default(),
            timeout: Some(Duration::from_secs(900)),
            memory: None,
            adds_readers: false,
            skips_placeholders: false,
            excerpts: false,
            rule_times: false,
        }
    }
}

/// The audit of one model.
#[derive(Debug, Serialize, Deserialize)]
pub struct Audited {
    pub rows: ModelRows,
    /// One for each finding, if asked for.
    pub excerpts: Vec<Option<Excerpt>>,
    /// The result may be different next time even though the file is the same.
    pub passing: bool,
    /// Findings that are waived took the room of others. With so much more room, those would have their rows.
    room_lacking: u64,
}

/// The options, with everything that they name loaded. One serves all threads.
pub struct Auditor {
    options: Options,
    policy: policy::Policy,
    selection: selection::Selection,
    /// The classes of which the selection leaves no rule. They count as not checked.
    unselected: Vec<Class>,
    demands: coverage::Demands,
    views: Views,
    requirements: Requirements,
    budget: memory::Budget,
    pub timings: Timings,
}

impl Auditor {
    pub fn new(options: Options) -> anyhow::Result<Self> {
        let needs_model = !options.views.is_empty() || !options.ids.is_empty();
        anyhow::ensure!(
            !needs_model || options.depth == Depth::Full,
            "--view and --ids need --depth full, not {}",
            options.depth
        );
        let selection = selection::Selection::new(&options.select, &options.ignore)?;
        let rules = all_rules();
        let is_left_out =
            |&class: &Class| !rules.iter().any(|rule| rule.class == class && selection.admits(rule, None));
        let policy = options.policy.as_deref().map(policy::Policy::load).transpose()?.unwrap_or_default();
        Ok(Self {
            unselected: Class::ALL.iter().copied().filter(is_left_out).collect(),
            demands: coverage::Demands::new(&options, &policy, &selection)?,
            policy,
            selection,
            views: Views::load(&options.views)?,
            requirements: Requirements::load(&options.ids)?,
            budget: memory::Budget::new(options.memory),
            timings: Timings::new(options.rule_times),
            options,
        })
    }

    pub fn settings(&self) -> Settings {
        let Options { depth, profile, max_findings, redact, step_limits, source_limits, .. } = self.options;
        let digest = |given: bool, digest: u64| given.then(|| format!("{digest:016x}"));
        let listed = |names: &[String]| (!names.is_empty()).then(|| names.join(" "));
        let limits = BTreeMap::from([
            ("nesting".to_owned(), step_limits.nesting as u64),
            ("token".to_owned(), step_limits.token as u64),
            ("archive_depth".to_owned(), source_limits.archive_depth as u64),
            ("members".to_owned(), source_limits.members as u64),
            ("inflated".to_owned(), source_limits.inflated),
        ]);
        Settings {
            depth,
            profile,
            max_findings,
            redact,
            views: digest(!self.options.views.is_empty(), self.views.fingerprint()),
            ids: digest(!self.requirements.is_empty(), self.requirements.fingerprint()),
            policy: digest(self.options.policy.is_some(), self.policy.fingerprint()),
            select: listed(&self.options.select),
            ignore: listed(&self.options.ignore),
            limits,
        }
    }

    /// Differs when the rows of a file could. The binary stands for the rules, which change more often than the version.
    pub fn setup(&self) -> u64 {
        let metadata = std::env::current_exe().and_then(std::fs::metadata).ok();
        let binary = metadata.map(|metadata| (metadata.len(), metadata.modified().ok()));
        let setup = format!("{} {binary:?} {:?}", env!("CARGO_PKG_VERSION"), self.settings());
        twox_hash::XxHash3_64::oneshot(setup.as_bytes())
    }

    /// What the user should know before the run, such as a waiver that has expired.
    pub fn notices(&self) -> impl Iterator<Item = &String> {
        self.policy.notices.iter().chain(self.views.notices()).chain(&self.demands.notices)
    }

    /// Where the waivers stand whose numbers are not among `matched`.
    pub fn idle_waivers(&self, matched: &BTreeSet<u32>) -> impl Iterator<Item = &str> {
        self.policy.idle_waivers(matched)
    }

    fn collector(&self) -> Findings {
        // Waived findings take some of the room. What is left over is cut when the rows are made.
        let room = if self.policy.waives_objects() { 2 } else { 1 };
        Findings::new(self.options.max_findings.saturating_mul(room)).watching(self.policy.watched())
    }

    /// Audits each model in a file. There is always at least one result, and they are sorted.
    pub fn audit_file(&self, input: &Input) -> Vec<Audited> {
        // Only reading a spilled model back can fail.
        self.shelve_file(input, &|_| None, false).into_models().flatten().collect()
    }

    /// As [`audit_file`](Self::audit_file), for bytes that `name` stands for.
    pub fn audit_reader(&self, name: &str, reader: &mut dyn Read) -> Vec<Audited> {
        self.shelve_reader(&Input::new(name.into()), reader, false).into_models().flatten().collect()
    }

    /// `loss` says which models are given up, by their numbers from 1, or with 0 the whole file.
    fn shelve_file<'l>(&self, input: &Input, loss: &dyn Fn(u32) -> Option<&'l Loss>, may_spill: bool) -> Shelf {
        match (&input.obstacle, loss(0)) {
            (Some(message), _) => self.refused(input, None, 0, &source::rules::UNREADABLE, message.clone()).into(),
            _ if input.is_placeholder() && self.options.skips_placeholders => {
                let message = "the file is online only, and --skip-placeholders leaves it out".to_owned();
                Audited { passing: true, ..self.refused(input, None, input.size, &source::rules::LIMIT, message) }
                    .into()
            }
            (_, Some(loss)) => self.lost(input, None, input.size, loss).into(),
            _ => self.shelve(input, loss, may_spill, |receive| {
                source::open_file(&input.path, self.options.source_limits, self.collector(), receive)
            }),
        }
    }

    fn shelve_reader(&self, input: &Input, reader: &mut dyn Read, may_spill: bool) -> Shelf {
        self.shelve(input, &|_| None, may_spill, |receive| {
            source::open_reader(reader, self.options.source_limits, self.collector(), receive);
            false
        })
    }

    fn shelve<'l>(
        &self,
        input: &Input,
        loss: &dyn Fn(u32) -> Option<&'l Loss>,
        may_spill: bool,
        open: impl FnOnce(&mut dyn FnMut(Delivery, Content<'_, '_>)) -> bool,
    ) -> Shelf {
        let (mut shelf, mut number) = (Shelf::default(), 0);
        let opened = confine::run(|| {
            open(&mut |delivery, content| {
                number += 1;
                pulse::at_model(number);
                let (member, size) = (delivery.member.clone(), delivery.size);
                let audited = match loss(number) {
                    Some(loss) => self.lost(input, member, size, loss),
                    None => confine::run(|| self.audit_model(input, delivery, content))
                        .unwrap_or_else(|abort| self.aborted(input, member, size, abort)),
                };
                shelf.put(audited, may_spill);
                pulse::at_model(0);
                pulse::enter(Phase::Reading);
            })
        });
        match opened {
            Ok(false) => {}
            Ok(true) => {
                shelf =
                    self.refused(input, None, input.size, &source::rules::UNREADABLE, stages::CHANGED.to_owned()).into()
            }
            Err(abort) => shelf.put(self.aborted(input, None, input.size, abort), false),
        }
        shelf
    }

    fn deadline(&self) -> Option<Instant> {
        self.options.timeout.and_then(|timeout| crate::deadline::now().checked_add(timeout))
    }

    fn aborted(&self, input: &Input, member: Option<String>, size: u64, abort: Abort) -> Audited {
        let (rule, message) = match abort {
            Abort::TimedOut => {
                let seconds = self.options.timeout.unwrap_or_default().as_secs_f64();
                (&source::rules::LIMIT, format!("the audit timed out after {seconds} seconds; --timeout allows more"))
            }
            Abort::Panicked(message) => (
                &source::rules::INTERNAL_ERROR,
                format!("ifc-audit panicked on this file: {}", crate::finding::quote(&message)),
            ),
        };
        Audited { passing: true, ..self.refused(input, member, size, rule, message) }
    }

    fn lost(&self, input: &Input, member: Option<String>, size: u64, loss: &Loss) -> Audited {
        let Some((rule, message)) = loss.finding() else { return self.aborted(input, member, size, Abort::TimedOut) };
        Audited { passing: *loss != Loss::EndedRuns, ..self.refused(input, member, size, rule, message) }
    }

    /// The row of something that could not be audited at all.
    fn refused(
        &self,
        input: &Input,
        member: Option<String>,
        size: u64,
        rule: &'static Rule,
        message: String,
    ) -> Audited {
        let mut findings = self.collector();
        findings.add(rule, || Fault::new(message));
        let delivery =
            Delivery { member, size, container: None, neighbours: Default::default(), handle: None, findings };
        self.rows_without_model(input, delivery, stages::Facts::default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tables::Status;

    #[test]
    fn a_gzipped_model_waits_for_room_by_its_unpacked_size() {
        let text = crate::model::fixture::text(crate::schema::Version::Ifc4, "") + &" ".repeat(50_000);
        let mut packed = Vec::new();
        flate2::read::GzEncoder::new(text.as_bytes(), flate2::Compression::best()).read_to_end(&mut packed).unwrap();
        let auditor = Auditor::new(Options { memory: Some(64_000), ..Options::default() }).unwrap();
        let audit = || auditor.audit_reader("a.ifc.gz", &mut packed.as_slice()).len();
        // The first audit lays out the schema, and would be slow anyway.
        assert_eq!(audit(), 1);
        std::thread::scope(|scope| {
            let _turn = auditor.budget.admit(60_000);
            let waiting = scope.spawn(audit);
            std::thread::sleep(Duration::from_millis(100));
            assert!(!waiting.is_finished());
        });
    }

    #[test]
    fn a_placeholder_keeps_the_rows_that_it_has_and_otherwise_is_announced_and_can_be_left_out() {
        let scratch = tempfile::tempdir().unwrap();
        let folder = crate::tables::RunFolder::claim(scratch.path()).unwrap();
        let [known, new] = ["block-a", "block-b"].map(|name| {
            let path = scratch.path().join(name);
            std::fs::copy("sample-corpus/harbour-school/block-a.ifc", &path).unwrap();
            Input::look(&path).unwrap().unwrap()
        });
        let scan = |files: &[&Input], is_online_only: bool, skips_placeholders: bool| {
            let (mut inputs, mut announced) = (source::Inputs::default(), None);
            for &file in files {
                inputs.push(Input {
                    touched: if is_online_only { Input::PLACEHOLDER } else { file.touched },
                    ..file.clone()
                });
            }
            let auditor = Auditor::new(Options { skips_placeholders, ..Options::default() }).unwrap();
            let run =
                Run::audit(&auditor, &inputs, &LastRun::default(), &folder, false, |it| announced = Some(it)).unwrap();
            let models = run.models(&mut LastRun::default()).unwrap().map(|model| model.unwrap().file.status);
            (models.collect::<Vec<_>>(), announced.map(|it| (it.files, it.bytes)))
        };
        assert_eq!(scan(&[&known], false, true), (vec![Status::Pass], None));
        assert_eq!(scan(&[&known, &new], true, true), (vec![Status::Pass, Status::Unreadable], Some((1, new.size))));
        assert_eq!(scan(&[&known, &new], true, false), (vec![Status::Pass; 2], Some((1, new.size))));
        assert_eq!(scan(&[&known, &new], true, false), (vec![Status::Pass; 2], None));
    }

    #[test]
    fn a_panic_shows_in_the_row_of_its_file() {
        struct Exploding;
        impl Read for Exploding {
            fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
                panic!("a bug")
            }
        }
        let [audited] = &Auditor::new(Options::default()).unwrap().audit_reader("a.ifc", &mut Exploding)[..] else {
            panic!()
        };
        assert_eq!(
            (audited.rows.file.status, &*audited.rows.findings[0].rule),
            (Status::Unreadable, "file.internal-error")
        );
        assert!(audited.rows.findings[0].message.contains("a bug") && audited.passing);
    }
}
