//! The type checker on published schemas: what it finds there, and what it finds once they are spoilt.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, ensure};
use express_parser::schema::Unit;
use express_parser::{Diagnostic, Sources, check};

use crate::{Data, exp_text};

/// Every warning on the three releases. Each was worked out from the schema's text (model-labelled).
const IFC: [(&str, &[(usize, &str)]); 3] = [
    (
        "IFC2X3_TC1",
        // IfcServiceLifeFactor is a property set definition, so WR31 forbids USERDEFINED outright.
        &[(
            7009,
            "no value of `IfcServiceLifeFactor` is an instance of `IfcObject`",
        )],
    ),
    (
        "IFC4_ADD2_TC1",
        &[
            // The entity is IfcSweptDiskSolid, which thus cannot be clipped.
            (3688, "'IFC4.IFCSWEPTDISCSOLID' names no type"),
            // So no transformer may have a type.
            (10311, "'IFC4.IFCTRANFORMERTYPE' names no type"),
        ],
    ),
    (
        "IFC4X3_ADD2",
        &[
            (4352, "'IFC4X3_ADD2.IFCSWEPTDISCSOLID' names no type"),
            // TYPEOF gives upper case, so no item may be assigned to a layer with a style.
            (
                8792,
                "'IFC4X3_ADD2.IfcGeometricRepresentationItem' names no type",
            ),
            (8792, "'IFC4X3_ADD2.IfcMappedItem' names no type"),
            // The entity left the schema before its release.
            (12816, "'IFC4X3_ADD2.IFCCURVESEGMENT2D' names no type"),
        ],
    ),
];

/// The warnings on the long forms by code. Of each code, samples were worked out as above.
const STEP: [(&str, &str); 8] = [
    ("schemas/step/15926-0002-lifecycle_integration.exp", ""),
    (
        "schemas/step/242_n8324_mim_lf.exp",
        "2 W0202, 14 W0212, 3 W0301, 21 W0302",
    ),
    (
        "schemas/step/AP214E3_2010.exp",
        "1 W0202, 14 W0212, 21 W0301, 7 W0302",
    ),
    (
        "schemas/step/ap203.exp",
        "1 W0203, 7 W0212, 6 W0301, 1 W0302",
    ),
    ("schemas/step/ap238-aim-long.exp", "7 W0212, 5 W0302"),
    ("schemas/step/ap239_arm_lf.exp", "3 W0301"),
    ("schemas/step/pdm_schema_12.exp", ""),
    (
        "corpus/schemas/ap203e2_mim_lf.exp",
        "14 W0212, 91 W0301, 11 W0302",
    ),
];

pub fn published(data: &Data) -> Result<String> {
    let read =
        |path: &str| -> Result<Unit> { Ok(check(&Sources::from_paths([data.path(path)?])?)?) };
    let mut counts: [usize; 2] = [0, 0];
    for (name, expected) in IFC {
        let unit: Unit = read(&format!("schemas/ifc/{name}.exp"))?;
        let line = |it: &Diagnostic| unit.sources().locate(it.span()).line;
        let found = unit.warnings().iter().map(|it| (line(it), it.message()));
        ensure!(found.eq(expected.iter().copied()), "{}", unit.warnings());
        counts[0] += expected.len();
    }
    for (path, expected) in STEP {
        let (unit, mut by_code): (Unit, BTreeMap<&str, usize>) = (read(path)?, BTreeMap::new());
        for warning in unit.warnings().iter() {
            *by_code.entry(warning.code()).or_default() += 1;
            counts[1] += 1;
        }
        let found: Vec<String> = by_code
            .iter()
            .map(|(code, n)| format!("{n} {code}"))
            .collect();
        ensure!(found.join(", ") == expected, "{path} has {found:?}");
    }
    Ok(format!(
        "{} warnings on IFC, {} on STEP",
        counts[0], counts[1]
    ))
}

const MUTANTS: usize = 200;

/// Changes one token in a WHERE rule of IFC4X3 at a time, and counts the changes that draw a warning.
pub fn mutants(data: &Data) -> Result<String> {
    let text: String = exp_text::read(&data.path("schemas/ifc/IFC4X3_ADD2.exp")?)?;
    let atoms: Vec<&str> = exp_text::atoms(&text);
    let mut rng: fastrand::Rng = fastrand::Rng::with_seed(10303);
    let mut kinds: Vec<Vec<(usize, String)>> = changes(&atoms).into_values().collect();
    kinds.iter_mut().for_each(|it| rng.shuffle(it));
    // Each kind has its turn, so that the common ones do not crowd out the rest.
    let mut chosen: Vec<(usize, String)> = Vec::new();
    while chosen.len() < MUTANTS && kinds.iter().any(|it| !it.is_empty()) {
        chosen.extend(kinds.iter_mut().filter_map(Vec::pop));
    }
    chosen.truncate(MUTANTS);

    let warnings = |text: &str| -> Result<BTreeSet<String>> {
        let unit: Unit = check(&Sources::from_text("mutant.exp", text))?;
        let line = |it: &Diagnostic| unit.sources().locate(it.span()).line;
        let all = unit.warnings().iter();
        Ok(all
            .map(|it| format!("{} {}", line(it), it.message()))
            .collect())
    };
    let (before, mut missed): (BTreeSet<String>, Vec<String>) = (warnings(&text)?, Vec::new());
    for (at, new) in &chosen {
        let (head, tail): (String, String) = (atoms[..*at].concat(), atoms[at + 1..].concat());
        if warnings(&format!("{head} {new} {tail}"))?.is_subset(&before) {
            missed.push(format!(
                "line {}: {} to {new}",
                head.lines().count(),
                atoms[*at]
            ));
        }
    }
    let figures: String = format!(
        "{} of {} changes of {} kinds draw a warning; missed: {missed:?}",
        chosen.len() - missed.len(),
        chosen.len(),
        kinds.len()
    );
    ensure!(
        chosen.len() == MUTANTS && missed.len() * 20 <= MUTANTS,
        "{figures}"
    );
    Ok(figures)
}

/// By kind, each atom of a WHERE clause with a token that makes the rule ill-typed. They are chosen
/// from the words alone, so the checker has no say in them.
fn changes(atoms: &[&str]) -> BTreeMap<&'static str, Vec<(usize, String)>> {
    let is_word = |at: &usize| !atoms[*at].trim().is_empty();
    let words: Vec<usize> = (0..atoms.len()).filter(is_word).collect();
    let mut changes: BTreeMap<&str, Vec<(usize, String)>> = BTreeMap::new();
    let mut is_in_rule: bool = false;
    for window in words.windows(4) {
        let [before, word, next, after]: [&str; 4] = [0, 1, 2, 3].map(|it| atoms[window[it]]);
        is_in_rule = word == "WHERE" || is_in_rule && !word.starts_with("END_");
        let is_number: bool = word.starts_with(|it: char| it.is_ascii_digit());
        let is_enumeration = |name: &str| name.starts_with("Ifc") && name.ends_with("Enum");
        let (kind, new): (&str, &str) = match word {
            _ if !is_in_rule => continue,
            _ if is_number && before == "[" && next == "]" => ("index", "'one'"),
            _ if is_number => ("number", "'one'"),
            _ if word.starts_with('\'') && next == "IN" => ("string", "1"),
            "AND" => ("and", "*"),
            "OR" | "XOR" => ("or", "+"),
            "NOT" => ("not", "-"),
            "IN" => ("in", "="),
            "SIZEOF" => ("sizeof", "SQRT"),
            "EXISTS" => ("exists", "TYPEOF"),
            "TYPEOF" => ("typeof", "EXISTS"),
            "=" | ">" if next.starts_with(|it: char| it.is_ascii_digit()) => ("comparison", "LIKE"),
            _ if is_enumeration(word) && after == "USERDEFINED" => match word {
                "IfcWallTypeEnum" => ("enumeration", "IfcSlabTypeEnum"),
                _ => ("enumeration", "IfcWallTypeEnum"),
            },
            "PredefinedType" if after.ends_with("Enum") => ("attribute", "TRUE"),
            _ if before == "\\" => ("group", "IfcOwnerHistory"),
            _ => continue,
        };
        // `>=` is two atoms.
        if kind != "comparison" || !matches!(before, "<" | ">") {
            changes
                .entry(kind)
                .or_default()
                .push((window[1], new.to_owned()));
        }
    }
    changes
}
