//! The findings of a model, as the page has them: one line of JSON, which it reads only when the model is opened.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use serde_json::json;

use super::vocabulary::shortened;
use crate::finding::Impact;
use crate::tables::{FindingRow, ModelRows};

/// A finding is a list of these, without those at its end that are empty.
pub const FIELDS: [&str; 15] = [
    "issue",
    "rule",
    "message",
    "line",
    "instance",
    "entity",
    "subject",
    "element",
    "elementEntity",
    "name",
    "storey",
    "tag",
    "type",
    "globalId",
    "waiver",
];

fn encoded(issue: u32, finding: &FindingRow) -> Box<str> {
    let FindingRow {
        entity, subject, element, element_entity, element_name, storey, element_tag, element_type, ..
    } = finding;
    let numbers = [finding.line, finding.instance.map(|id| id.0)].map(|number| number.map(|number| number.to_string()));
    let texts = [
        Some(&*finding.rule),
        Some(&*finding.message),
        numbers[0].as_deref(),
        numbers[1].as_deref(),
        entity.as_deref(),
        subject.as_deref(),
        element.as_deref(),
        element_entity.as_deref(),
        element_name.as_deref(),
        storey.as_deref(),
        element_tag.as_deref(),
        element_type.as_deref(),
        finding.global_id.as_deref().filter(|&id| Some(id) != element.as_deref()),
        finding.waived.then(|| finding.waiver.as_deref().unwrap_or("waived")),
    ];
    let used = texts.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    let texts =
        json!(Vec::from_iter(texts[..used].iter().map(|text| shortened(text.unwrap_or_default(), 400)))).to_string();
    format!("[{issue},{}", &texts[1..]).replace('<', "\\u003c").into()
}

/// Up to `most`, so that any start of the list is the best choice: one of each cause, and then the harmful causes in
/// turn. `issues` are the numbers of the model's issues.
pub fn choose(model: &ModelRows, issues: impl Iterator<Item = u32>, most: usize) -> Vec<Box<str>> {
    /// Of a cause that harms nobody.
    const FEW: usize = 5;
    let mut causes: FxHashMap<_, _> =
        model.issues.iter().zip(issues).map(|(row, number)| (&row.cause, (number, 0))).collect();
    let mut ranked = Vec::new();
    for finding in &model.findings {
        let Some((issue, turn)) = finding.cause.as_ref().and_then(|cause| causes.get_mut(cause)) else { continue };
        let impact = if finding.waived { Impact::None } else { finding.impact };
        *turn += 1;
        if *turn <= if impact > Impact::Form { most } else { FEW } {
            ranked.push(((*turn > 1, impact <= Impact::Form, *turn, Reverse(impact)), *issue, finding));
        }
    }
    ranked.sort_by_key(|&(rank, ..)| rank);
    ranked.into_iter().take(most).map(|(_, issue, finding)| encoded(issue, finding)).collect()
}
