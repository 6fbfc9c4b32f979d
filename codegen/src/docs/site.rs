//! Pages that stand for no declaration: the index of layers, and the concepts.
//!
//! Each is an empty module that exists only for rustdoc, so prose never changes a crate's interface.

use std::collections::{HashMap, HashSet};

use express_parser::schema::Named;
use heck::ToSnakeCase;

use super::Docs;
use super::comment::{Comment, table};
use super::declaration::Subject;
use super::links::{Links, Scope, named};
use crate::overlay::{Area, Overlay, Section};
use crate::prose::{code, escaped};

/// A module that holds only its text and other pages.
pub(crate) struct Page {
    pub name: String,
    pub text: String,
    pub children: Vec<Page>,
}

/// Where each page is, as its modules from the root down.
#[derive(Default)]
pub(super) struct Site {
    /// For each layer its module, and those of its areas.
    layers: Vec<(String, Vec<String>)>,
    /// By the declaration's name in lower case: the titles and paths of its layer and area.
    homes: HashMap<String, [(String, String); 2]>,
    /// In the overlay's order.
    concepts: Vec<Vec<String>>,
    /// By [`key`]: the title and the position.
    titles: HashMap<String, (String, usize)>,
}

impl Site {
    pub fn new(overlay: &Overlay) -> Self {
        let mut site = Self::default();
        let mut taken = HashSet::new();
        let mut module = |parent: &str, title: &str| {
            let words = title
                .replace(|c: char| !c.is_ascii_alphanumeric(), " ")
                .to_snake_case();
            let mut name = if words.starts_with(char::is_alphabetic) {
                words
            } else {
                format!("page_{words}")
            };
            while syn::parse_str::<syn::Ident>(&name).is_err()
                || name == "gen"
                || !taken.insert(format!("{parent}::{name}"))
            {
                name.push('_');
            }
            name
        };
        for layer in &overlay.layers {
            let name = module("layers", &layer.about.name);
            let path = format!("layers::{name}");
            let mut areas = Vec::new();
            for area in &layer.areas {
                let area_name = module(&path, &area.about.name);
                let home = [
                    (layer.about.name.clone(), path.clone()),
                    (area.about.name.clone(), format!("{path}::{area_name}")),
                ];
                site.homes.extend(
                    area.declarations
                        .iter()
                        .map(|name| (name.to_ascii_lowercase(), home.clone())),
                );
                areas.push(area_name);
            }
            site.layers.push((name, areas));
        }
        for (index, concept) in overlay.concepts.iter().enumerate() {
            let mut path = concept.parent.map_or_else(
                || vec!["concepts".to_owned()],
                |parent| site.concepts[parent].clone(),
            );
            path.push(module(&path.join("::"), &concept.about.name));
            site.concepts.push(path);
            site.titles
                .entry(key(&concept.about.name))
                .or_insert((concept.about.name.clone(), index));
        }
        site
    }

    /// Links to the layer and the area that hold a declaration.
    pub fn area_link(&self, name: &str, links: Links<'_>) -> Option<String> {
        let home = self.homes.get(&name.to_ascii_lowercase())?;
        Some(
            home.each_ref()
                .map(|(title, path)| page_link(title, path, links))
                .join(" › "),
        )
    }

    /// The position of the concept with this title.
    pub fn concept(&self, title: &str) -> Option<usize> {
        self.titles.get(&key(title)).map(|found| found.1)
    }

    pub fn concept_link(&self, title: &str, links: Links<'_>) -> Option<String> {
        let (title, index) = self.titles.get(&key(title))?;
        Some(page_link(title, &self.concepts[*index].join("::"), links))
    }
}

fn page_link(title: &str, path: &str, links: Links<'_>) -> String {
    format!("[{}](mod@{})", escaped(title), links.path(path))
}

/// A title without what its mentions vary in: graphs write `Single_Value` for "Single Value".
fn key(title: &str) -> String {
    title
        .chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

impl Docs<'_> {
    /// The modules `layers` and `concepts`, if the overlay has them.
    pub fn pages(&self) -> Vec<Page> {
        let mut pages = vec![self.layers(), self.concepts()];
        pages.retain(|page| !page.children.is_empty());
        pages
    }

    fn layers(&self) -> Page {
        let mut index = Comment::default();
        index.block("The entities and types, by layer and subject area.");
        let links = self.links(Scope::Page(1));
        let mut layers = Vec::new();
        for (layer, (name, area_names)) in self.overlay.layers.iter().zip(&self.site.layers) {
            let areas = || layer.areas.iter().zip(area_names);
            let rows = areas().map(|(area, area_name)| {
                let sentence = links.prose(None, |prose| prose.first_sentence(&area.about.text));
                [
                    page_link(
                        &area.about.name,
                        &format!("layers::{name}::{area_name}"),
                        links,
                    ),
                    sentence.unwrap_or_default(),
                ]
            });
            let heading = format!("The {} layer", escaped(&layer.about.name));
            index.section(&heading, &table(["Subject area", "What it covers"], rows));
            let areas = areas().map(|(area, name)| page(name, self.area(area), Vec::new()));
            let text = self.introduction(self.links(Scope::Page(2)), &layer.about, &heading);
            layers.push(page(name, text.finish(), areas.collect()));
        }
        index.block(&self.notice());
        page("layers", index.finish(), layers)
    }

    fn area(&self, area: &Area) -> String {
        let links = self.links(Scope::Page(3));
        let mut comment = self.introduction(links, &area.about, &code(&area.about.name));
        let declared = area
            .declarations
            .iter()
            .filter_map(|name| named(self.unit.find(name)?));
        let declared = declared.filter(|&named| self.has(named));
        let (entities, types): (Vec<_>, Vec<_>) =
            declared.partition(|named| matches!(named, Named::Entity(_)));
        for (heading, all) in [("Entities", entities), ("Types", types)] {
            let rows = all
                .into_iter()
                .map(|named| [links.to(named), Subject::new(links, named).sentence()]);
            comment.section(heading, &table(["Name", "Definition"], rows));
        }
        // These have no item of their own to carry their text.
        let algorithms = area
            .declarations
            .iter()
            .filter(|name| self.unit.find(name).is_some_and(|it| named(it).is_none()));
        let rows = algorithms
            .filter_map(|name| self.overlay.entry(name))
            .map(|entry| {
                let text = links.prose(None, |prose| {
                    prose.nested(&[&entry.definition[..], &entry.description].concat())
                });
                format!("## {}\n\n{text}", code(&entry.name))
            });
        comment.section(
            "Functions and global rules",
            Vec::from_iter(rows).join("\n\n").trim_end(),
        );
        comment.finish()
    }

    fn concepts(&self) -> Page {
        let mut index = Comment::default();
        index.block(
            "Concept templates: the patterns in which instances are linked to say something.",
        );
        index.block(&self.notice());
        page("concepts", index.finish(), self.concepts_under(None))
    }

    fn concepts_under(&self, parent: Option<usize>) -> Vec<Page> {
        let all = self
            .overlay
            .concepts
            .iter()
            .zip(&self.site.concepts)
            .enumerate();
        let children = all
            .filter(|(_, (concept, _))| concept.parent == parent)
            .map(|(index, (_, path))| {
                let text = self.concept(index, self.links(Scope::Page(path.len())));
                page(
                    &path[path.len() - 1],
                    text,
                    self.concepts_under(Some(index)),
                )
            });
        children.collect()
    }

    /// The start of a page: its text, whose summary line is `otherwise` if it has none.
    pub(super) fn introduction(
        &self,
        links: Links<'_>,
        about: &Section,
        otherwise: &str,
    ) -> Comment {
        let mut comment = Comment::default();
        links.prose(None, |prose| {
            let (summary, rest) = prose
                .summary(&about.text)
                .unwrap_or_else(|| (format!("{otherwise}."), about.text.clone()));
            comment.block(&summary);
            comment.block(&prose.blocks(&rest, 1));
        });
        comment.block(&self.notice());
        comment
    }
}

fn page(name: &str, text: String, children: Vec<Page>) -> Page {
    Page {
        name: name.to_owned(),
        text,
        children,
    }
}
