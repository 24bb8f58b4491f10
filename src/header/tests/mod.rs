//! Each test changes one part of a header that every profile accepts.

mod description;
mod exporter;
mod software;
mod structure;
mod time_stamp;

use proptest::prelude::*;

use super::Profile::{Guide2008, Policy, Service};
use super::*;
use crate::finding::Spelled;
use crate::step::{Limits, read_header};

const DESCRIPTION: &str = "('ViewDefinition [ReferenceView_V1.2]')";
const TIME_STAMP: &str = "'2024-03-05T10:20:30'";
const AUTHOR: &str = "('Design team')";
const ORGANIZATION: &str = "('Example Architects')";
const PREPROCESSOR: &str = "'ExampleKit 4.2'";
const SYSTEM: &str = "'Example Soft - Example CAD - 12.1'";
const SCHEMAS: &str = "('IFC4')";

#[derive(Clone)]
struct Case(String);

fn clean() -> Case {
    Case(format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION({DESCRIPTION},'2;1');\n\
         FILE_NAME('house.ifc',{TIME_STAMP},{AUTHOR},{ORGANIZATION},{PREPROCESSOR},{SYSTEM},'none');\n\
         FILE_SCHEMA({SCHEMAS});\nENDSEC;\nDATA;\n"
    ))
}

impl Case {
    fn with(self, old: &str, new: &str) -> Self {
        assert!(self.0.contains(old), "{old}");
        Self(self.0.replacen(old, new, 1))
    }

    fn section(&self) -> HeaderSection {
        read_header(self.0.as_bytes(), &Limits::default(), &mut Findings::new(0))
    }

    fn header(&self) -> Header {
        Header::read(&self.section())
    }

    fn findings(&self, profile: Profile) -> Findings {
        let (header, mut findings) = (self.header(), Findings::new(0));
        check(&self.section(), &header, &identify(&header), profile, &mut findings);
        findings
    }

    #[track_caller]
    fn passes(&self, profiles: &[Profile]) -> &Self {
        for &profile in profiles {
            let found: Vec<_> = self.findings(profile).kept.into_iter().map(|finding| finding.fault.message).collect();
            assert!(found.is_empty(), "{profile}: {found:?}");
        }
        self
    }

    /// Asserts exactly one finding, written as `severity rule subject: part of the message`, where `place` starts.
    #[track_caller]
    fn gives(&self, profiles: &[Profile], expected: &str, place: &str) -> &Self {
        let (kind, phrase) = expected.split_once(": ").unwrap();
        for &profile in profiles {
            let found = self.findings(profile);
            let (severities, kept) = (found.severities(), found.kept);
            let messages: Vec<_> = kept.iter().map(|finding| &finding.fault.message).collect();
            let [finding] = &kept[..] else { panic!("{profile}: {messages:?} in\n{}", self.0) };
            let subject = finding.fault.subject.as_deref().unwrap_or("-");
            assert_eq!(format!("{} {} {subject}", severities[0], finding.rule.id), kind, "{profile}: {messages:?}");
            assert!(finding.fault.message.contains(phrase), "{profile}: {messages:?}");
            let there = &self.0[finding.fault.offset.unwrap()..];
            assert!(there.starts_with(place), "{profile}: found at {there}");
        }
        self
    }
}

#[test]
fn a_clean_header_passes_each_rule_that_its_profile_has() {
    clean().passes(Profile::ALL);
    let skipped = |profile| {
        let tallies = clean().findings(profile).tallies;
        let ids = RULES.iter().map(|rule| rule.id).filter(|&id| tallies.iter().all(|tally| tally.rule.id != id));
        ids.map(|id| id.trim_start_matches("header.")).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(skipped(Policy), "");
    assert_eq!(
        skipped(Service),
        "string-too-long malformed-schema-name view-without-blank vendor-as-organization unclear-preprocessor"
    );
    assert_eq!(
        skipped(Guide2008),
        "view-without-blank unofficial-view vendor-as-organization unclear-preprocessor unclear-originating-system"
    );
}

#[test]
fn fields_are_read_decoded() {
    let header = clean()
        .with(
            DESCRIPTION,
            "('ViewDefinition[A , B]','Option [X: 1, 2; Y: On]','ExchangeRequirement [Structural, MEP]')",
        )
        .with(AUTHOR, r"('B\X2\00FC\X0\ro','Site office')")
        .with("'none'", "$")
        .with(SCHEMAS, "('Ifc4 { 1 0 16739 }','IFC2X3')")
        .header();
    let list = |items: [&str; 2]| items.map(String::from).to_vec();
    let expected = Header {
        schema: Some("IFC4".into()),
        views: list(["A", "B"]),
        exchange_requirements: list(["Structural", "MEP"]),
        options: list(["X: 1, 2", "Y: On"]),
        name: Some("house.ifc".into()),
        time_stamp: Some("2024-03-05T10:20:30".into()),
        author: list(["Büro", "Site office"]),
        organization: vec!["Example Architects".into()],
        preprocessor_version: Some("ExampleKit 4.2".into()),
        originating_system: Some("Example Soft - Example CAD - 12.1".into()),
        authorization: None,
    };
    assert_eq!(header, expected);
}

#[test]
fn the_guides_example_header_passes_its_profile() {
    clean()
        .with(DESCRIPTION, "(' ViewDefinition[CoordinationView]')")
        .with("'house.ifc'", r"'C:\\Test_Building.ifc'")
        .with(AUTHOR, "('Design team','team@example.org')")
        .with(PREPROCESSOR, "'ECCO Toolkit Version V 3.2.1'")
        .with(SYSTEM, "'IfcExplorer Version 2.2a (Build 437)'")
        .with(SCHEMAS, "('IFC2X3')")
        .passes(&[Guide2008]);
}

fn scraps() -> impl Strategy<Value = String> {
    let scrap = r"ViewDefinition|Comment|Revit|IFC|xBIM| - |20|2024-03-05T|10:20:30|9{11}|[\]\[,;:.+ _é日0-9vx-]";
    prop::collection::vec(prop::string::string_regex(scrap).unwrap(), 0..12).prop_map(|scraps| scraps.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(2),
        failure_persistence: None,
        cases: 1000,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_in_a_field_is_blamed_on_that_field_alone(text in scraps()) {
        let string = format!("'{text}'");
        for (old, new, field) in [
            (DESCRIPTION, &format!("({string})"), "description"),
            (TIME_STAMP, &string, "time_stamp"),
            (PREPROCESSOR, &string, "preprocessor_version"),
            (SYSTEM, &string, "originating_system"),
        ] {
            for &profile in Profile::ALL {
                for finding in clean().with(old, new).findings(profile).kept {
                    prop_assert_eq!(finding.fault.subject.as_deref(), Some(field));
                }
            }
        }
    }
}
