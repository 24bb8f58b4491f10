//! Which project a model is in.

use anyhow::Result;
use regex::Regex;

use crate::tables::{Grouping, shared_folder};

/// The project of the models directly in a folder that has no name, such as `./`.
const NAMELESS: &str = "(top folder)";

pub struct Projects {
    depth: usize,
    pattern: Option<Regex>,
    /// The folder that holds all models so far, with its closing slash.
    root: Option<String>,
    /// The one file that holds them all, if there is one.
    only_path: Option<String>,
}

fn parts(path: &str) -> impl DoubleEndedIterator<Item = &str> {
    path.split(['/', '\\']).filter(|part| !matches!(*part, "" | "." | ".."))
}

fn folder_of(path: &str) -> &str {
    shared_folder(path, path)
}

impl Projects {
    pub fn new(grouping: &Grouping) -> Result<Self> {
        let pattern = grouping.pattern.as_deref().map(Grouping::compile).transpose().map_err(anyhow::Error::msg)?;
        Ok(Self { depth: grouping.depth.unwrap_or(1), pattern, root: None, only_path: None })
    }

    /// Every model must be included before one is [named](Self::name).
    pub fn include(&mut self, path: &str, member: Option<&str>) {
        // An archive that holds all models is a folder like any other.
        let is_only = self.root.is_none() || self.only_path.as_deref() == Some(path);
        let place = match member.filter(|member| is_only && member.contains('/')) {
            Some(member) => &format!("{path}/{member}"),
            None => path,
        };
        let root = shared_folder(place, self.root.as_deref().unwrap_or(place));
        if self.root.as_deref() != Some(root) {
            self.root = Some(root.to_owned());
            self.only_path = (root.len() > path.len()).then(|| path.to_owned());
        }
    }

    pub fn name(&self, path: &str, member: Option<&str>) -> String {
        let whole = member.map(|member| format!("{path}/{member}"));
        let whole = whole.as_deref().unwrap_or(path);
        if let Some(pattern) = &self.pattern {
            let texts = [parts(whole).next_back(), parts(path).next_back(), Some(whole)];
            let matched = |text| {
                let groups = pattern.captures(text)?;
                groups.iter().skip(1).flatten().next().or(groups.get(0)).filter(|name| !name.is_empty())
            };
            if let Some(name) = texts.into_iter().flatten().find_map(matched) {
                return name.as_str().to_owned();
            }
        }
        let root = self.root.as_deref().unwrap_or_default();
        let below =
            folder_of(if self.only_path.is_some() { whole } else { path }).get(root.len()..).unwrap_or_default();
        let folders: Vec<_> = parts(below).take(self.depth).collect();
        if folders.is_empty() { parts(root).next_back().unwrap_or(NAMELESS).to_owned() } else { folders.join("/") }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A `|` stands before a member.
    fn names(depth: Option<usize>, pattern: Option<&str>, paths: &str) -> String {
        let mut projects = Projects::new(&Grouping { depth, pattern: pattern.map(Into::into) }).unwrap();
        let models = paths
            .split(' ')
            .map(|path| path.split_once('|').map_or((path, None), |(path, member)| (path, Some(member))));
        models.clone().for_each(|(path, member)| projects.include(path, member));
        models.map(|(path, member)| projects.name(path, member)).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_project_is_the_folder_below_the_one_that_holds_all() {
        assert_eq!(names(None, None, "in/a/x/1.ifc in/a/2.ifc in/b/3.ifc in/4.ifc"), "a a b in");
        assert_eq!(names(None, None, "in/a/1.ifc in/a/2.ifc"), "a a");
        assert_eq!(names(None, None, "./1.ifc ./a/2.ifc a/3.ifc"), "(top folder) a a");
        assert_eq!(names(None, None, r"C:\in\a\1.ifc C:\in\b\2.ifc"), "a b");
        assert_eq!(names(Some(2), None, "in/k/a/x/1.ifc in/l/a/2.ifc in/l/3.ifc"), "k/a l/a l");
        assert_eq!(names(Some(0), None, "in/a/1.ifc in/b/2.ifc"), "in in");
    }

    #[test]
    fn a_zip_is_a_folder_only_if_it_holds_all() {
        assert_eq!(names(None, None, "in/all.zip|x/a/1.ifc in/all.zip|x/b/2.ifc"), "a b");
        assert_eq!(names(None, None, "in/d.zip|a/1.ifc in/d.zip|b/2.ifc in/e.zip|c/3.ifc"), "in in in");
        assert_eq!(names(None, None, "in/1.ifczip|1.ifc"), "in");
    }

    #[test]
    fn a_pattern_tries_the_name_and_then_the_path() {
        let paths = "in/a/HSQ-ARC-M3.ifc in/b/d.zip|m/MLN-STR.ifc in/c/notes.ifc";
        assert_eq!(names(None, Some("^([A-Z]+)-"), paths), "HSQ MLN c");
        assert_eq!(names(None, Some(r"P\d+"), "2021/P17-Tower/1.ifc 2022/P17/2.ifc"), "P17 P17");
    }
}
