//! What the manifest adds to each release's documentation.

use std::path::PathBuf;

use anyhow::{Context, Result};
use express_codegen::Config;
use express_runtime::Dictionary;
use express_runtime::convert::route::history;
use express_runtime::reflect::EntityDef;

use super::conversion::{Conversions, Counterpart};
use crate::fetch;
use crate::manifest::{Manifest, Overlay, Release};

/// The options for the release at `position` in the manifest, without prose. Each page says which
/// releases have its name, and an entity's what it is in the others.
///
/// Every page speaks of the `default` release, of its own, and of those that they follow. It speaks of any other
/// release only where that differs from the one it is based on, so that adding one changes few files.
pub fn config(conversions: &Conversions<'_>, default: &str, position: usize) -> Result<Config> {
    let (all, release, mut config) = (
        &conversions.dictionaries,
        &conversions.releases[position],
        Config::new(),
    );
    let default = conversions
        .releases
        .iter()
        .position(|it| it.module == default);
    let mut always = history(conversions, position);
    always.extend(
        default
            .into_iter()
            .chain([conversions.base(position)])
            .flat_map(|it| history(conversions, it)),
    );

    let entities = all[position].entities().map(|entity| entity.name());
    for name in entities.chain(all[position].defined_types().map(|ty| ty.name())) {
        let differs =
            |other: usize| has(&all[other], name) != has(&all[conversions.base(other)], name);
        let shown = (0..all.len()).filter(|&it| always.contains(&it) || differs(it));
        config = config.extra_docs(
            name,
            releases_line(&Vec::from_iter(shown.map(|it| &all[it])), name),
        );
    }
    let differences = |other: usize| -> Result<Vec<Option<String>>> {
        let pairs = all[position]
            .entities()
            .zip(conversions.counterparts(position, other)?);
        Ok(pairs
            .map(|(entity, counterpart)| difference(entity, counterpart))
            .collect())
    };
    let texts = (0..all.len())
        .map(differences)
        .collect::<Result<Vec<_>>>()?;
    for other in (0..all.len()).filter(|&it| it != position) {
        for (row, entity) in all[position].entities().enumerate() {
            let (text, in_base) = (&texts[other][row], &texts[conversions.base(other)][row]);
            if let Some(text) = text
                .as_ref()
                .filter(|_| always.contains(&other) || text != in_base)
            {
                config = config.extra_docs(
                    entity.name(),
                    format!("- **In {}:** {text}", all[other].name()),
                );
            }
        }
    }
    Ok(match &release.page_pattern {
        Some(pattern) => config.page_pattern(pattern),
        None => config,
    })
}

fn has(schema: &Dictionary, name: &str) -> bool {
    schema.entity(name).is_some() || schema.defined_type(name).is_some()
}

fn releases_line(all: &[&Dictionary], name: &str) -> String {
    let list = |wanted: bool| {
        Vec::from_iter(
            all.iter()
                .filter(|it| has(it, name) == wanted)
                .map(|it| it.name()),
        )
        .join(", ")
    };
    match list(false).as_str() {
        "" => format!("- **Releases:** {}", list(true)),
        others => format!("- **Releases:** {}; not in {others}", list(true)),
    }
}

/// What converting does to an entity, in words; `None` if it has no instances and no counterpart.
fn difference(entity: EntityDef<'_>, counterpart: Option<Counterpart<'_>>) -> Option<String> {
    let Some((other, names)) = counterpart else {
        return (!entity.is_abstract()).then(|| "no entity stands for it".to_owned());
    };
    let (mut changed, mut lacks) = (Vec::new(), Vec::new());
    for (own, name) in entity
        .attributes()
        .zip(&names)
        .filter(|(it, _)| !it.is_derived())
    {
        match name.and_then(|name| other.attribute(name)) {
            None => lacks.push(format!("`{}`", own.name())),
            Some(new) if new.name() != own.name() => {
                changed.push(format!("`{}` is `{}`", own.name(), new.name()))
            }
            Some(new) if new.is_optional() != own.is_optional() => {
                changed.push(format!(
                    "`{}` is {}",
                    own.name(),
                    if new.is_optional() {
                        "optional"
                    } else {
                        "mandatory"
                    }
                ));
            }
            Some(new) if new.express_type() != own.express_type() => {
                changed.push(format!("`{}` is `{}`", own.name(), new.express_type()))
            }
            Some(_) => {}
        }
    }
    let added = other
        .attributes()
        .filter(|it| !it.is_derived() && !names.contains(&Some(it.name())));
    let added: Vec<String> = added.map(|it| format!("`{}`", it.name())).collect();
    let mut parts = vec![format!("`{}`", other.name())];
    for (verb, list) in [("", changed), ("it lacks ", lacks), ("it adds ", added)] {
        parts.extend((!list.is_empty()).then(|| format!("{verb}{}", list.join(", "))));
    }
    Some(if parts.len() == 1 && other.name() == entity.name() {
        "the same".to_owned()
    } else {
        parts.join("; ")
    })
}

/// The release's overlay, if it has one, and its folder in the given one or else in the cache.
pub fn overlay<'m>(
    manifest: &'m Manifest,
    release: &Release,
    inputs: &fetch::Args,
) -> Option<(&'m Overlay, Result<PathBuf>)> {
    let overlay: &Overlay = manifest
        .overlays
        .iter()
        .find(|it| Some(&it.folder) == release.docs.as_ref())?;
    let cached: PathBuf = inputs
        .manifest
        .with_file_name("cache")
        .join(&overlay.folder);
    let mut folders = inputs
        .from
        .iter()
        .map(|from| from.join(&overlay.folder))
        .chain([cached.clone()]);
    let folder: Result<PathBuf> = folders.find(|folder| folder.is_dir()).with_context(|| {
        format!(
            "the prose of {} is missing\nCopy {}/ of {} at {} to {}, or give `--from` a folder that holds {}.",
            release.name, overlay.path, overlay.repository, overlay.commit, cached.display(), overlay.folder
        )
    });
    Some((overlay, folder))
}

/// Adds the release's overlay, if it has one.
pub fn with_prose(
    config: Config,
    manifest: &Manifest,
    release: &Release,
    inputs: &fetch::Args,
) -> Result<Config> {
    let Some((overlay, folder)) = overlay(manifest, release, inputs) else {
        return Ok(config);
    };
    let notice = Vec::from_iter(
        release
            .docs_caveat
            .iter()
            .chain(&overlay.attribution)
            .map(String::as_str),
    );
    let config = config.docs(folder?);
    Ok(if notice.is_empty() {
        config
    } else {
        config.docs_notice(notice.join(" "))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn schema(name: &str, body: &str) -> Dictionary {
        let text = format!("SCHEMA {name}; {body} END_SCHEMA;");
        express_codegen::lower(
            &express_parser::check(&express_parser::Sources::from_text("s.exp", &text)).unwrap(),
        )
    }

    #[test]
    fn a_page_says_what_the_other_releases_have() {
        let all = [
            schema("A", "ENTITY wall; tag : STRING; height : REAL; END_ENTITY;"),
            schema(
                "B",
                "ENTITY wall; mark : STRING; kind : STRING; END_ENTITY; ENTITY road; END_ENTITY;",
            ),
        ];
        assert_eq!(
            releases_line(&all.each_ref(), "wall"),
            "- **Releases:** A, B"
        );
        assert_eq!(
            releases_line(&all.each_ref(), "road"),
            "- **Releases:** B; not in A"
        );
        let [old, new] = [0, 1].map(|it| all[it].entity("wall").unwrap());
        assert_eq!(
            difference(old, Some((new, vec![Some("mark"), None]))).unwrap(),
            "`wall`; `tag` is `mark`; it lacks `height`; it adds `kind`"
        );
    }
}
