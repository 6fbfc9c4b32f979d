//! The program of `docs/step.md` reads every real part, with a subset of AP242 as with all of it.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use ifc_schema::runtime::{Dictionary, Model};
use ifc_schema::{ReadOptions, Source};
use xtask::parts::{self, AP242, Part};
use xtask::scratch::{ScratchCrate, path_dependency};
use xtask::{process, workspace};

use crate::Data;

const BOX: &str = r#"product "box"
  advanced_brep_shape_representation in units of 1 mm
    manifold_solid_brep "box"
      surfaces: {"plane": 6}
      colours: {}
"#;

/// Lines that some parts must give. Open CASCADE finds the same names and places.
const EXPECTED: [(&str, &str); 2] = [
    ("twoCars.stp", r#"product "Car1" at [30000.0, 0.0, 0.0]"#),
    ("twoCars.stp", r#"product "Wheel1" at [0.0, 20000.0, 0.0]"#),
];

pub fn check(data: &Data) -> Result<String> {
    let (krate, parts): (ScratchCrate, Vec<Part>) = (example(data)?, parts::all(data)?);
    process::stdout(krate.cargo("fmt").arg("--check"))?;
    process::stdout(&mut krate.cargo("clippy"))?;
    let run =
        |command: &str, path: &Path| process::stdout(krate.cargo("run").arg(command).arg(path));
    let read_all =
        || -> Result<Vec<String>> { parts.iter().map(|it| run("read", &it.path)).collect() };

    // The program validates the box before it saves it.
    let cuboid: PathBuf = krate.dir().join("box.stp");
    run("box", &cuboid)?;
    ensure!(
        run("read", &cuboid)? == BOX,
        "the box reads as another shape"
    );

    let with_subset: Vec<String> = read_all()?;
    krate.write("subset.txt", "*")?;
    let ap242: Dictionary = express_codegen::dictionary(&[data.path(AP242)?])?;
    let (mut colours, mut with_rational): (usize, usize) = (0, 0);
    for ((part, subset), whole) in parts.iter().zip(&with_subset).zip(read_all()?) {
        ensure!(
            *subset == whole,
            "{} reads in another way with a subset",
            part.name
        );
        let expected = EXPECTED.iter().filter(|(name, _)| *name == part.name);
        for (name, line) in expected {
            ensure!(subset.contains(line), "{name} does not give {line}");
        }
        let source: Source = Source::open(&part.path, &ReadOptions::new().any_schema(true))?;
        let rational: usize = rational_faces(&Model::from_source(source, &ap242)?)?;
        ensure!(
            subset.contains("rational") == (rational > 0),
            "{} has {rational} faces on rational surfaces",
            part.name
        );
        with_rational += usize::from(rational > 0);
        let lists = subset.lines().filter_map(|it| it.split_once("colours: "));
        colours +=
            BTreeSet::from_iter(lists.flat_map(|(_, list)| list.split('"').skip(1).step_by(2)))
                .len();
    }
    ensure!(
        colours > 0 && with_rational > 0,
        "no colour or no rational surface was found"
    );
    Ok(format!(
        "{} parts read alike with the subset and the whole: {colours} colours, {with_rational} parts with rational surfaces",
        parts.len()
    ))
}

/// A copy of `examples/step`, with its schema.
fn example(data: &Data) -> Result<ScratchCrate> {
    let dependencies: String = format!(
        "{}[build-dependencies]\n{}",
        path_dependency("express-runtime", "runtime", &[]),
        path_dependency("express-codegen", "codegen", &[])
    );
    let krate = ScratchCrate::new("step", &dependencies)?;
    let root: PathBuf = workspace::root().join("examples/step");
    let mut paths: Vec<PathBuf> = vec![root.join("build.rs"), root.join("subset.txt")];
    for entry in fs::read_dir(root.join("src")).context("the example is missing")? {
        paths.push(entry?.path());
    }
    for path in paths {
        krate.write(path.strip_prefix(&root)?, fs::read(&path)?)?;
    }
    krate.write("ap242.exp", fs::read(data.path(AP242)?)?)?;
    Ok(krate)
}

/// Counted by names, without the generated types.
fn rational_faces(model: &Model) -> Result<usize> {
    let surfaces = model.instances_of("rational_b_spline_surface")?;
    Ok(surfaces
        .flat_map(|it| it.referrers())
        .filter(|it| it.is_a("face_surface"))
        .count())
}
