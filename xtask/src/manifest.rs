//! `schemas/manifest.toml`: the releases of ifc-schema and their inputs.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use sha2::{Digest, Sha256};

use crate::workspace;

/// The whole manifest.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Manifest {
    /// The module of the release whose feature is on by default.
    pub default: String,
    #[serde(rename = "release")]
    pub releases: Vec<Release>,
    #[serde(rename = "overlay", default)]
    pub overlays: Vec<Overlay>,
}

/// A published schema, which becomes a module and a feature of the same name.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Release {
    /// The publisher's name for it, such as `IFC4_ADD2_TC1`.
    pub name: String,
    pub module: String,
    /// The module of the release before it, to and from which its models convert by tables.
    pub follows: Option<String>,
    /// The address of a declaration's official page, with `{}` for its name.
    pub page_pattern: Option<String>,
    /// The folder of its [`Overlay`].
    pub docs: Option<String>,
    /// Whether ifc-tools takes its concept templates from that folder.
    #[serde(default)]
    pub concepts: bool,
    /// Whether its pages get the examples of the glossary, which must compile for it.
    #[serde(default)]
    pub examples: bool,
    /// What each page with prose says of it, if that was written for another release.
    pub docs_caveat: Option<String>,
    pub schema: Input,
    /// Its property and quantity set templates.
    pub templates: Option<Input>,
    /// The XSD of its XML encoding.
    pub xsd: Option<Input>,
    /// The namespace to write, if that is not the XSD's.
    pub xml_namespace: Option<String>,
}

/// A third party's file, pinned by its hash.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Input {
    pub file: String,
    /// See [`hash`].
    pub sha256: String,
    /// Where to download it, in the order of trying.
    #[serde(default)]
    pub addresses: Vec<String>,
}

/// A folder of documentation, pinned by the commit that it is copied from.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Overlay {
    /// Where it lies under the reference data, or under the cache.
    pub folder: String,
    pub repository: String,
    pub commit: String,
    /// Where it lies in the repository.
    pub path: String,
    /// A line of Markdown for each page that shows its prose.
    pub attribution: Option<String>,
}

impl Manifest {
    /// The manifest of this checkout.
    pub fn default_path() -> PathBuf {
        workspace::root().join("schemas/manifest.toml")
    }

    /// Reads and checks a manifest.
    pub fn read(path: &Path) -> Result<Self> {
        fs::read_to_string(path)
            .map_err(anyhow::Error::from)
            .and_then(|text| Self::parse(&text))
            .with_context(|| format!("cannot read the manifest {}", path.display()))
    }

    fn parse(text: &str) -> Result<Self> {
        let manifest: Self = toml_edit::de::from_str(text)?;
        let mut modules = HashSet::new();
        for release in &manifest.releases {
            let module = release.module.as_str();
            ensure!(
                is_module_name(module),
                "`{module}` cannot name a module and a feature"
            );
            if let Some(before) = &release.follows {
                let is_earlier = modules.contains(before.as_str());
                ensure!(
                    is_earlier,
                    "`{module}` follows `{before}`, which is no module listed before it"
                );
            }
            ensure!(
                modules.insert(module),
                "two releases have the module `{module}`"
            );
            if let Some(docs) = &release.docs {
                let listed = manifest
                    .overlays
                    .iter()
                    .any(|overlay| overlay.folder == *docs);
                ensure!(listed, "no overlay has the folder `{docs}`");
            }
        }
        let default = manifest.default.as_str();
        ensure!(
            modules.contains(default),
            "the default `{default}` is no release's module"
        );
        for input in manifest.inputs() {
            let file = &input.file;
            let bare = Path::new(file)
                .file_name()
                .is_some_and(|name| name == file.as_str());
            ensure!(bare, "`{file}` must be a file name without a folder");
            let clash = |other: &Input| other.file == *file && other.sha256 != input.sha256;
            ensure!(
                !manifest.inputs().any(clash),
                "`{file}` is listed with two hashes"
            );
        }
        Ok(manifest)
    }

    /// Every pinned file.
    pub fn inputs(&self) -> impl Iterator<Item = &Input> {
        self.releases.iter().flat_map(|release| {
            std::iter::once(&release.schema)
                .chain(&release.templates)
                .chain(&release.xsd)
        })
    }

    /// The input with this file name, or the schema of the release with this name or module.
    pub fn input(&self, name: &str) -> Result<&Input> {
        let is = |other: &str| other.eq_ignore_ascii_case(name);
        self.releases
            .iter()
            .find(|release| is(&release.name) || is(&release.module))
            .map(|release| &release.schema)
            .or_else(|| self.inputs().find(|input| is(&input.file)))
            .with_context(|| format!("the manifest has no release or file `{name}`"))
    }
}

fn is_module_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_lowercase())
        && name
            .bytes()
            .all(|b| matches!(b, b'a'..=b'z' | b'0'..=b'9' | b'_'))
        && name != "default"
        && syn::parse_str::<syn::Ident>(name).is_ok()
}

/// The SHA-256 of a file without its carriage returns, in hexadecimal.
pub fn hash(contents: &[u8]) -> String {
    let mut hasher = Sha256::new();
    contents
        .split(|&byte| byte == b'\r')
        .for_each(|part| hasher.update(part));
    hasher
        .finalize()
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

/// The text of a manifest with a new hash for one file, and its comments and layout kept.
pub fn with_hash(text: &str, file: &str, sha256: &str) -> Result<String> {
    let mut document: toml_edit::DocumentMut = text.parse()?;
    let releases = document["release"]
        .as_array_of_tables_mut()
        .context("releases must be written as [[release]] tables")?;
    for (_, input) in releases.iter_mut().flat_map(|release| release.iter_mut()) {
        if input.get("file").and_then(|name| name.as_str()) == Some(file) {
            input["sha256"] = toml_edit::value(sha256);
        }
    }
    Ok(document.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = include_str!("../../schemas/manifest.toml");

    #[test]
    fn line_ends_do_not_change_the_hash() {
        // The test vector "abc" of FIPS 180-2.
        let abc = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
        assert_eq!(hash(b"a\rbc\r"), abc);
    }

    #[test]
    fn a_new_hash_changes_nothing_else() {
        let old = &Manifest::parse(TEXT)
            .unwrap()
            .input("ifc4")
            .unwrap()
            .sha256
            .clone();
        let new = with_hash(TEXT, "IFC4_ADD2_TC1.exp", "1234").unwrap();
        assert_eq!(new, TEXT.replace(old, "1234").replace('\r', ""));
    }

    #[test]
    fn mistakes_are_named() {
        for (from, to, message) in [
            ("module = \"ifc4\"", "module = \"ifc2x3\"", "two releases"),
            (
                "module = \"ifc4\"",
                "module = \"../x\"",
                "cannot name a module",
            ),
            (
                "module = \"ifc4\"",
                "module = \"type\"",
                "cannot name a module",
            ),
            (
                "default = \"ifc4x3\"",
                "default = \"ifc5\"",
                "no release's module",
            ),
            ("file = \"IFC2X3", "file = \"../IFC2X3", "without a folder"),
            ("file = \"Pset_IFC2X3", "file = \"Pset_IFC4X3", "two hashes"),
            ("docs = \"docs/ifc4x3", "docs = \"docs/other", "no overlay"),
            ("page_pattern", "pages", "unknown field"),
        ] {
            let error = Manifest::parse(&TEXT.replace(from, to)).err().expect(to);
            assert!(error.to_string().contains(message), "{error}");
        }
    }
}
