//! The Rust snippets of the README and the manual that are new or changed since release 0.1, each as a module.
//!
//! They differ from the manual in their paths, and in that they assert their results.

mod fire_ratings {
    use ifc_schema::ifc4x3::{IfcWall, Model, psets::PsetWallCommon};
    use ifc_schema::prelude::*;

    fn ratings(path: &str) -> ifc_schema::Result<Vec<String>> {
        let mut lines = Vec::new();
        let model = Model::open_any(path)?;
        for wall in model.all::<IfcWall>() {
            let rating = wall.pset::<PsetWallCommon>()?.fire_rating()?;
            lines.push(format!(
                "{:?}: {}",
                wall.name(),
                rating.as_deref().unwrap_or("not rated")
            ));
        }
        Ok(lines)
    }

    #[test]
    fn main() -> ifc_schema::Result<()> {
        assert_eq!(
            ratings("models/house.ifc")?[2],
            r#"Some("North wall"): REI 90"#
        );
        for path in ["models/ifc2x3.ifc", "models/ifc4.ifc"] {
            assert_eq!(
                ratings(path)?,
                [r#"Some("South"): REI 90"#, r#"Some("North"): not rated"#]
            );
        }
        Ok(())
    }
}

mod build_script_with_imports {
    #[test]
    fn main() -> Result<(), express_codegen::Error> {
        // Only a build script has an `OUT_DIR`.
        let out = tempfile::tempdir().unwrap();
        express_codegen::Config::new()
            .out_dir(out.path())
            .include("schemas/modules")
            .include("schemas/resources")
            .compile(&["schemas/mim.exp"])?;
        assert!(out.path().join("mim/mod.rs").exists());
        Ok(())
    }
}

mod converting {
    #[test]
    fn main() -> Result<(), ifc_schema::Error> {
        use ifc_schema::ifc4::{IfcWall, Model};
        use ifc_schema::{ReadOptions, Source};

        let model = Model::open_any("models/house.ifc")?;
        assert_eq!(model.all::<IfcWall>().count(), 4);

        let source = Source::open("models/ifc2x3.ifc", &ReadOptions::new().recover(true))?;
        let (model, report) = Model::from_any_source(source)?;
        for change in &report.changes {
            println!("{} {}: {}", change.kind, change.ids.len(), change.message);
        }
        assert_eq!(model.all::<IfcWall>().count(), 2);
        // IFC4 has no IfcExtendedMaterialProperties.
        assert!(report.changes.iter().any(|change| change.ids.contains(&41)));
        Ok(())
    }
}

mod querying {
    #[test]
    fn main() -> Result<(), Box<dyn std::error::Error>> {
        use ifc_tools::{CompareOptions, Key, Selector, Table};

        let model = ifc_schema::open("models/house.ifc")?;
        let walls = Selector::parse(r#"IfcWall, Pset_WallCommon.FireRating="REI 90""#)?
            .select(&model)?
            .instances;
        let table = format!(
            "{}",
            Table::new(&walls, &[Key::parse("Name")?, Key::parse("storey.Name")?])
        );
        assert_eq!(walls.len(), 1);
        assert!(table.contains("North wall") && table.contains("Ground floor"));

        let part = ifc_tools::extract(&model, &walls)?;
        assert_eq!(
            ifc_tools::compare(&model, &part, &CompareOptions::new())?
                .removed
                .len(),
            3
        );
        Ok(())
    }
}

mod read_and_write {
    #[test]
    fn main() -> Result<(), ifc_schema::Error> {
        use ifc_schema::ifc4::{IfcCartesianPoint, IfcPolyline, IfcWall, Model};

        let model = Model::open("models/ifc4.ifc")?;
        let mut storeys = Vec::new();
        for wall in model.all::<IfcWall>() {
            println!("{} {:?}", wall.global_id()?, wall.name());
            for relation in wall.contained_in_structure() {
                storeys.push(relation.relating_structure()?.name());
            }
        }
        assert_eq!(storeys, [Some("Ground floor"), Some("First floor")]);
        assert_eq!(model.validate(), []);

        let folder = tempfile::tempdir().unwrap();
        let out = folder.path().join("line.ifc");
        let mut model = Model::new();
        let start = model.add(IfcCartesianPoint::from([0.0, 0.0]));
        let end = model.add(IfcCartesianPoint::from([5.0, 0.0]));
        model.add(IfcPolyline::new(vec![start, end]));
        model.edit(end, |point| point.coordinates[1] = 2.0.into())?;
        model.save(&out)?;
        let text = std::fs::read_to_string(out).unwrap();
        assert!(text.contains("#2=IFCCARTESIANPOINT((5.,2.));"));
        assert!(text.contains("#3=IFCPOLYLINE((#1,#2));"));
        Ok(())
    }
}

mod requirements {
    #[test]
    fn main() -> Result<(), ifc_schema::Error> {
        let model = ifc_schema::open("models/house.ifc")?;
        let report =
            ifc_tools::Requirements::open("requirements/house.ids")?.verify(&model, None)?;
        assert!(!report.is_met());
        let mut ids = Vec::new();
        for failure in report.requirements.iter().flat_map(|it| &it.failures) {
            println!("#{}: {failure}", failure.id);
            ids.push(failure.id);
        }
        // Three walls have too low a fire rating, and two are too long.
        assert_eq!(ids, [34, 51, 85, 34, 68]);
        Ok(())
    }
}

mod concept_templates {
    #[test]
    fn main() -> Result<(), ifc_schema::Error> {
        let model = ifc_schema::open("models/house.ifc")?;
        let walls = Vec::from_iter(model.instances_of("IfcWall")?);
        let table = ifc_tools::Concept::named("Spatial Containment")?.table(&walls, &[])?;
        assert_eq!(
            table.columns[4..],
            ["RelatingStructure", "SpatialElementName"]
        );
        Ok(())
    }
}

mod validation {
    #[test]
    fn main() -> Result<(), ifc_schema::Error> {
        use ifc_schema::runtime::ValidateOptions;
        use std::sync::{Arc, atomic::AtomicBool};

        let earlier = ifc_schema::open("models/faulty.ifc")?.validate();
        let count = earlier.len();
        let stop = Arc::new(AtomicBool::new(false));
        let options = ValidateOptions::new()
            .allow("IfcWall.*")
            .baseline(earlier)
            .cancel_on(stop.clone());
        let validation = ifc_schema::open("models/faulty.ifc")?.validation(&options)?;
        // One finding is of a rule of IfcWall, which did not run.
        assert_eq!(
            (validation.findings.len(), validation.known_findings),
            (0, count - 1)
        );
        Ok(())
    }
}

mod xml {
    #[test]
    fn main() -> Result<(), ifc_schema::Error> {
        use ifc_schema::{WriteOptions, ifc4::Model};

        let folder = tempfile::tempdir().unwrap();
        let [text, copy] = ["catalogue.ifc", "copy.ifcxml"].map(|name| folder.path().join(name));
        let model = Model::open_any("saved/ifc4.ifcxml")?;
        model.save(&text)?;
        for warning in model.save_with_warnings(&copy, &WriteOptions::new())? {
            println!("{warning}");
        }
        for (path, start) in [(text, "ISO-10303-21;"), (copy, "<?xml")] {
            assert!(std::fs::read_to_string(&path).unwrap().starts_with(start));
            assert_eq!(Model::open(path)?.len(), model.len());
        }
        Ok(())
    }
}
