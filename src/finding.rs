//! What every stage reports: rules, and the findings that break them.

use std::borrow::Cow;

/// Declares an enum whose variants each have one spelling, used in the tables and on the terminal.
macro_rules! spelled {
    ($(#[$meta:meta])* pub enum $name:ident { $($(#[$doc:meta])* $variant:ident = $text:literal,)+ }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
        pub enum $name { $($(#[$doc])* #[serde(rename = $text)] $variant,)+ }

        impl $name {
            /// The spelling used in the tables.
            pub fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $text,)+ }
            }
        }

        impl $crate::finding::Spelled for $name {
            const ALL: &[Self] = &[$(Self::$variant,)+];

            fn spelling(self) -> &'static str {
                self.as_str()
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.pad(self.as_str())
            }
        }
    };
}
pub(crate) use spelled;

/// An enum declared with [`spelled!`].
pub trait Spelled: Copy + 'static {
    const ALL: &[Self];

    fn spelling(self) -> &'static str;

    fn from_spelling(text: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|value| value.spelling() == text)
    }
}

spelled! {
    /// The kind of fault that a rule looks for.
    #[non_exhaustive]
    pub enum Class {
        /// The file or archive itself.
        File = "file",
        /// The header section, under the chosen profile.
        Header = "header",
        /// ISO 10303-21.
        Syntax = "syntax",
        /// The EXPRESS schema.
        Schema = "schema",
        /// A model view definition.
        View = "view",
        /// buildingSMART's implementer agreements and informal propositions.
        Normative = "normative",
        /// buildingSMART's industry practices.
        Practice = "practice",
        /// An IDS or a company policy.
        Requirement = "requirement",
    }
}

spelled! {
    /// How serious a finding is.
    #[non_exhaustive]
    pub enum Severity {
        /// Allowed, but likely to cause trouble.
        Warning = "warning",
        /// Breaks a standard, an agreement or a requirement.
        Error = "error",
    }
}

spelled! {
    /// Who is usually able to remove a fault.
    pub enum Fixer {
        Modeller = "the modeller",
        ExportSettings = "the export settings",
        Vendor = "the exporter's vendor",
        Archive = "whoever keeps or delivers the files",
        Auditor = "whoever runs the audit",
    }
}

/// One thing that is checked. A rule is a `static` beside the code that checks it, and is compared by address.
#[derive(Debug)]
pub struct Rule {
    /// `class.what-is-wrong`, or buildingSMART's code. Never changes once released.
    pub id: &'static str,
    pub class: Class,
    /// The usual severity. A header profile or a company policy may choose another.
    pub severity: Severity,
    /// What holds in a good file, in one line without a full stop.
    pub title: &'static str,
    /// What is checked and why it matters, for `explain` and the dashboard.
    pub why: &'static str,
    pub fixer: Fixer,
    /// The document and clause that the rule comes from.
    pub source: &'static str,
}

/// What is wrong, and where.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Fault {
    /// What was found and what was expected.
    pub message: String,
    /// Byte offset in the model's text.
    pub offset: Option<usize>,
    pub instance: Option<u64>,
    pub global_id: Option<String>,
    pub entity: Option<Cow<'static, str>>,
    /// The header field, attribute, rule label, concept or specification concerned.
    pub subject: Option<Cow<'static, str>>,
}

impl Fault {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), ..Self::default() }
    }

    pub fn at(self, offset: usize) -> Self {
        Self { offset: Some(offset), ..self }
    }

    pub fn subject(self, subject: impl Into<Cow<'static, str>>) -> Self {
        Self { subject: Some(subject.into()), ..self }
    }
}

/// A fault, with the rule that it breaks.
#[derive(Clone, Debug)]
pub struct Finding {
    pub rule: &'static Rule,
    pub severity: Severity,
    pub fault: Fault,
}

/// The exact result of one rule on one model, however few of its findings are kept.
#[derive(Clone, Debug)]
pub struct Tally {
    pub rule: &'static Rule,
    pub errors: u64,
    pub warnings: u64,
    /// The rule could not look at everything that it applies to, so it must not count as passed.
    pub unfinished: bool,
    kept: u64,
}

/// Collects the findings on one model, keeping at most `cap` for each rule.
#[derive(Clone, Debug)]
pub struct Findings {
    cap: u64,
    pub tallies: Vec<Tally>,
    pub kept: Vec<Finding>,
}

impl Findings {
    /// A `cap` of 0 keeps every finding.
    pub fn new(cap: u64) -> Self {
        Self { cap: if cap == 0 { u64::MAX } else { cap }, tallies: Vec::new(), kept: Vec::new() }
    }

    /// An empty collector with the same cap, for work that is later [absorbed](Self::absorb).
    pub fn fork(&self) -> Self {
        Self::new(self.cap)
    }

    fn tally(&mut self, rule: &'static Rule) -> &mut Tally {
        let index = self.tallies.iter().rposition(|tally| std::ptr::eq(tally.rule, rule)).unwrap_or_else(|| {
            self.tallies.push(Tally { rule, errors: 0, warnings: 0, unfinished: false, kept: 0 });
            self.tallies.len() - 1
        });
        &mut self.tallies[index]
    }

    /// Records that `rule` applied to this model. It passes unless a finding is added.
    pub fn applied(&mut self, rule: &'static Rule) {
        self.tally(rule);
    }

    /// Records that `rule` applied but could not reach a verdict on part of the model.
    pub fn unfinished(&mut self, rule: &'static Rule) {
        self.tally(rule).unfinished = true;
    }

    /// Counts a finding. `describe` runs only if the finding is kept.
    pub fn add(&mut self, rule: &'static Rule, describe: impl FnOnce() -> Fault) {
        self.add_as(rule, rule.severity, describe);
    }

    /// As [`add`](Self::add), with a severity other than the rule's usual one.
    pub fn add_as(&mut self, rule: &'static Rule, severity: Severity, describe: impl FnOnce() -> Fault) {
        let tally = self.tally(rule);
        match severity {
            Severity::Error => tally.errors += 1,
            Severity::Warning => tally.warnings += 1,
        }
        self.keep(rule, || Finding { rule, severity, fault: describe() });
    }

    /// The most findings that are kept for one rule.
    pub fn cap(&self) -> u64 {
        self.cap
    }

    /// Counts errors that are known to lie beyond the cap.
    pub fn count_errors(&mut self, rule: &'static Rule, errors: u64) {
        self.tally(rule).errors += errors;
    }

    fn keep(&mut self, rule: &'static Rule, finding: impl FnOnce() -> Finding) {
        let cap = self.cap;
        let tally = self.tally(rule);
        if tally.kept < cap {
            tally.kept += 1;
            self.kept.push(finding());
        }
    }

    /// Whether `rule` was broken.
    pub fn has(&self, rule: &Rule) -> bool {
        self.tallies.iter().any(|tally| std::ptr::eq(tally.rule, rule) && tally.errors + tally.warnings > 0)
    }

    /// Appends `later`. Forks absorbed in order give what one collector would have kept.
    pub fn absorb(&mut self, later: Findings) {
        for other in later.tallies {
            let tally = self.tally(other.rule);
            tally.errors += other.errors;
            tally.warnings += other.warnings;
            tally.unfinished |= other.unfinished;
        }
        for finding in later.kept {
            self.keep(finding.rule, || finding);
        }
    }
}

/// Model text as it appears in a message: in double quotes, and cut short when long.
///
/// `--redact` blanks whatever stands between double quotes, so messages quote model text only through this.
pub fn quote(text: &str) -> String {
    const LONGEST: usize = 120;
    let mut quoted = String::with_capacity(text.len().min(LONGEST) + 5);
    quoted.push('"');
    let mut characters = text.chars();
    quoted.extend(characters.by_ref().take(LONGEST).map(|c| match c {
        '"' => '\'',
        c if c.is_control() => ' ',
        c => c,
    }));
    if characters.next().is_some() {
        quoted.push('…');
    }
    quoted.push('"');
    quoted
}

#[cfg(test)]
mod tests {
    use super::*;

    static RULE: Rule = Rule {
        id: "file.example",
        class: Class::File,
        severity: Severity::Error,
        title: "",
        why: "",
        fixer: Fixer::Vendor,
        source: "",
    };

    #[test]
    fn the_cap_limits_rows_but_not_counts_across_forks() {
        let mut all = Findings::new(3);
        for part in 0..2 {
            let mut fork = all.fork();
            for index in 0..2 {
                fork.add(&RULE, || Fault::new(format!("{part}.{index}")));
            }
            all.absorb(fork);
        }
        let messages: Vec<_> = all.kept.iter().map(|finding| finding.fault.message.as_str()).collect();
        assert_eq!(messages, ["0.0", "0.1", "1.0"]);
        assert_eq!(all.tallies[0].errors, 4);
    }

    #[test]
    fn quoted_text_holds_no_quote_or_control_character() {
        assert_eq!(quote("a\"b\u{1b}c"), "\"a'b c\"");
        assert_eq!(quote(&"x".repeat(500)).chars().count(), 123);
    }
}
