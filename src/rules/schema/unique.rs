//! The schema's UNIQUE rules.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use crate::finding::Rule;
use crate::model::rules::SCHEMA;
use crate::model::{Instance, Model, Value, damage};
use crate::rules::{Check, Verdict};
use crate::schema::{Unique, Versions};

static RULE: Rule = Rule {
    id: "schema.not-unique",
    title: "Attributes declared unique, such as GlobalId, differ between instances",
    why: "Tools keep one object for each GlobalId, so the other is lost, or takes over its properties and issues. \
          Copying objects between files is a common cause.",
    ..SCHEMA
};

pub static CHECK: Check = Check { rule: &RULE, schemas: Versions::ALL, run };

#[derive(PartialEq, Eq, Hash)]
enum Key<'m> {
    Text(std::borrow::Cow<'m, [u8]>),
    Instance(u32),
    Other(Option<crate::schema::Symbol>, Option<&'m [u8]>),
}

#[inline]
fn key(value: Value<'_>) -> Option<Key<'_>> {
    let other = || Key::Other(value.symbol(), value.spelling());
    value.exists().then(|| {
        value
            .text_bytes()
            .map(Key::Text)
            .or_else(|| value.instance().map(|instance| Key::Instance(instance.index())))
            .unwrap_or_else(other)
    })
}

/// The values that `unique` is about. An instance that lacks one equals no other.
fn keys<'m>(instance: Instance<'m>, unique: &Unique) -> Option<Vec<Key<'m>>> {
    damage::watch(|| unique.attributes.iter().map(|&attribute| key(instance.get(attribute))).collect()).0
}

fn digest(instance: Instance<'_>, unique: &Unique) -> Option<u32> {
    let mut hasher = FxHasher::default();
    damage::watch(|| {
        unique
            .attributes
            .iter()
            .try_for_each(|&attribute| key(instance.get(attribute)).map(|key| key.hash(&mut hasher)))
    })
    .0?;
    Some(hasher.finish() as u32)
}

fn run(model: &Model<'_>, verdict: &mut Verdict) {
    verdict.applies();
    for &entity in model.schema.entities().iter().filter(|&&entity| model.all(entity).len() > 1) {
        for unique in model.schema.entity(entity).iter().flat_map(|entity| entity.declaration.unique) {
            // Sorting hashes takes far less memory than a map of the values.
            let mut hashed: Vec<(u32, u32)> =
                model.all(entity).filter_map(|instance| Some((digest(instance, unique)?, instance.index()))).collect();
            hashed.sort_unstable();
            let mut repeats = Vec::new();
            for group in hashed.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1) {
                let mut firsts = std::collections::HashMap::new();
                for instance in group.iter().map(|&(_, index)| model.at(index)) {
                    let first = *firsts.entry(keys(instance, unique)).or_insert(instance);
                    repeats.extend((first != instance).then_some((instance, first)));
                }
            }
            repeats.sort_unstable();
            for (instance, first) in repeats {
                verdict.fail_with(|| {
                    let names: Vec<_> = unique.attributes.iter().map(|attribute| attribute.name()).collect();
                    let message = format!(
                        "has the same {} as {first}; expected each {} to differ",
                        names.join(" and "),
                        entity.name()
                    );
                    instance.fault(message).subject(format!("{}.{}", entity.name(), unique.label))
                });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::rules::fixture::check;
    use crate::schema::Version::Ifc4;

    use super::CHECK;

    #[test]
    fn a_repeated_global_id_names_the_first() {
        check(&CHECK, Ifc4, "#1=IfcWall(); #2=IfcDoor();").passes();
        check(&CHECK, Ifc4, "#1=IfcWall(GlobalId='a'); #2=IfcDoor(GlobalId='a');")
            .fails_at(2, "same GlobalId as IfcWall #1");
    }

    #[test]
    fn a_joint_rule_needs_all_its_attributes_equal() {
        let applications = |version: &str| {
            format!(
                "#1=IfcApplication(ApplicationFullName='A', Version='1', ApplicationIdentifier='a'); #2=IfcApplication(ApplicationFullName='A', Version='{version}', ApplicationIdentifier='b');"
            )
        };
        check(&CHECK, Ifc4, &applications("2")).passes();
        check(&CHECK, Ifc4, &applications("1")).fails_at(2, "ApplicationFullName and Version");
    }
}
