//! What the manifest adds to each release's documentation.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Context, Result};
use express_codegen::Config;

use crate::fetch;
use crate::manifest::{Input, Manifest, Release};

/// The entities and types of every release, so that each page can say which releases have it.
pub struct Declared {
    /// Each release's schema name, and its declarations in lower case.
    releases: Vec<(String, BTreeSet<String>)>,
}

impl Declared {
    pub fn read(manifest: &Manifest, locate: &dyn Fn(&Input) -> Result<PathBuf>) -> Result<Self> {
        let read = |release: &Release| {
            let dictionary = express_codegen::dictionary(&[locate(&release.schema)?])
                .with_context(|| format!("cannot generate {}", release.name))?;
            let entities = dictionary.entities().map(|entity| entity.name());
            let names = entities.chain(dictionary.defined_types().map(|ty| ty.name()));
            Ok((
                dictionary.name().to_owned(),
                names.map(str::to_ascii_lowercase).collect(),
            ))
        };
        Ok(Self {
            releases: manifest.releases.iter().map(read).collect::<Result<_>>()?,
        })
    }

    /// The options for the release at `position` in the manifest, without prose.
    pub fn config(&self, position: usize, release: &Release) -> Config {
        let mut config = Config::new();
        for name in &self.releases[position].1 {
            config = config.extra_docs(name, self.line(name));
        }
        match &release.page_pattern {
            Some(pattern) => config.page_pattern(pattern),
            None => config,
        }
    }

    fn line(&self, name: &str) -> String {
        let list = |wanted: bool| {
            let releases = self
                .releases
                .iter()
                .filter(|(_, names)| names.contains(name) == wanted);
            Vec::from_iter(releases.map(|(release, _)| release.as_str())).join(", ")
        };
        match list(false).as_str() {
            "" => format!("- **Releases:** {}", list(true)),
            others => format!("- **Releases:** {}; not in {others}", list(true)),
        }
    }
}

/// Adds the release's overlay, if it has one, from the given folder or else from the cache.
pub fn with_prose(
    config: Config,
    manifest: &Manifest,
    release: &Release,
    inputs: &fetch::Args,
) -> Result<Config> {
    let is_its = |folder: &String| Some(folder) == release.docs.as_ref();
    let Some(overlay) = manifest
        .overlays
        .iter()
        .find(|overlay| is_its(&overlay.folder))
    else {
        return Ok(config);
    };
    let cached = inputs
        .manifest
        .with_file_name("cache")
        .join(&overlay.folder);
    let mut folders = inputs
        .from
        .iter()
        .map(|from| from.join(&overlay.folder))
        .chain([cached.clone()]);
    let folder = folders.find(|folder| folder.is_dir()).with_context(|| {
        format!(
            "the prose of {} is missing\nCopy {}/ of {} at {} to {}, or give `--from` a folder that holds {}.",
            release.name, overlay.path, overlay.repository, overlay.commit, cached.display(), overlay.folder
        )
    })?;
    let notice = Vec::from_iter(
        release
            .docs_caveat
            .iter()
            .chain(&overlay.attribution)
            .map(String::as_str),
    );
    let config = config.docs(folder);
    Ok(if notice.is_empty() {
        config
    } else {
        config.docs_notice(notice.join(" "))
    })
}

#[cfg(test)]
mod tests {
    use super::Declared;

    #[test]
    fn a_page_names_the_releases_that_have_it() {
        let release = |name: &str, declared: &[&str]| {
            (
                name.to_owned(),
                declared.iter().map(|&it| it.to_owned()).collect(),
            )
        };
        let declared = Declared {
            releases: vec![release("A", &["wall"]), release("B", &["wall", "road"])],
        };
        assert_eq!(declared.line("wall"), "- **Releases:** A, B");
        assert_eq!(declared.line("road"), "- **Releases:** B; not in A");
    }
}
