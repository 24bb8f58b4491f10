//! What the tests of views share.

mod bindings;
mod claims;
mod coordination;
mod files;
mod ifc4;
mod library;
mod reference;
mod usage;

use super::{ViewOutcome, Views};
use crate::finding::Findings;
use crate::header::Header;
use crate::model::fixture;
use crate::rules::Timings;
use crate::rules::fixture::Said;
use crate::schema::Version;
use crate::source::Neighbours;

/// A project as every view wants it. Its numbers are above 900.
const PROJECT: &str = "#901=IfcProject(Name='P', UnitsInContext=#902, RepresentationContexts=(#904));
    #902=IfcUnitAssignment(Units=(#903)); #903=IfcSIUnit(UnitType=.LENGTHUNIT., Name=.METRE.);
    #904=IfcGeometricRepresentationContext(CoordinateSpaceDimension=3, Precision=0.001);
    #905=IfcGeometricRepresentationSubContext(ContextIdentifier='Body', ParentContext=#904, TargetView=.MODEL_VIEW.);";

struct Audit {
    findings: Findings,
    outcome: ViewOutcome,
}

fn audit_with(views: &Views, neighbours: &Neighbours, version: Version, declared: &[&str], data: &str) -> Audit {
    let header = Header { views: declared.iter().map(|&name| name.into()).collect(), ..Header::default() };
    let mut findings = Findings::new(0);
    let mut model = fixture::model(version, data);
    (model.declared_views, model.neighbours) = (header.views.clone(), neighbours);
    let outcome = views.check(&model, &header, &mut findings, &Timings::default());
    Audit { findings, outcome }
}

fn audit(version: Version, declared: &[&str], data: &str) -> Audit {
    audit_with(&Views::default(), &Neighbours::default(), version, declared, data)
}

/// Loads view files with these texts, in order.
fn load(texts: &[&str]) -> anyhow::Result<Views> {
    let folder = tempfile::tempdir().unwrap();
    let write = |(number, text)| {
        let path = folder.path().join(format!("{number}.view"));
        std::fs::write(&path, text).unwrap();
        path.to_str().unwrap().to_owned()
    };
    Views::load(&texts.iter().enumerate().map(write).collect::<Vec<_>>())
}

impl Audit {
    fn rule(&self, id: &str) -> Said {
        assert!(super::rules().any(|rule| rule.id == id), "{id}");
        let mut only = self.findings.fork();
        only.absorb_where(self.findings.clone(), |rule| rule.id == id);
        Said(only)
    }

    fn broken(&self) -> Vec<&'static str> {
        self.findings.kept.iter().map(|finding| finding.rule.id).collect()
    }

    fn count(&self, name: &str) -> u64 {
        self.outcome.concepts.iter().find(|row| row.name == name).map_or(0, |row| row.count)
    }
}
