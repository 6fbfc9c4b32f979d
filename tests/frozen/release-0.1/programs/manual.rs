//! The Rust snippets of the README and the manual, each as a module.
//!
//! Those that the manual runs are tests. The others need files that it does not have, and only compile.

mod fire_ratings {
    use ifc_schema::ifc4x3::{IfcWall, Model, psets::PsetWallCommon};
    use ifc_schema::prelude::*;

    #[test]
    fn main() -> ifc_schema::Result<()> {
        let model = Model::open("models/house.ifc")?;
        for wall in model.all::<IfcWall>() {
            let rating = wall.pset::<PsetWallCommon>()?.fire_rating()?;
            println!(
                "{:?}: {}",
                wall.name(),
                rating.as_deref().unwrap_or("not rated")
            );
        }
        Ok(())
    }
}

mod build_script {
    #[allow(dead_code)]
    fn main() -> Result<(), express_codegen::Error> {
        express_codegen::Config::new().compile(&["schemas/library.exp"])
    }
}

mod generated_module {
    pub mod library {
        express_runtime::include_schema!("library");
    }

    #[test]
    fn main() -> express_runtime::Result<()> {
        let mut model = library::Model::new();
        let id = model.add(library::Author::new("Maren Berg".into()));
        assert_eq!(model.get(id)?.name()?, "Maren Berg");
        Ok(())
    }
}

mod build_options {
    #[allow(dead_code)]
    fn main() -> Result<(), express_codegen::Error> {
        express_codegen::Config::new()
            .module("catalogue")
            .derive("@enumeration", "PartialOrd, Ord")
            .attribute("book", "#[must_use]")
            .rename("book.code", "isbn")
            .compile(&["schemas/library.exp"])
    }
}

mod complex_instance {
    pub mod library {
        express_runtime::include_schema!("library");
    }
    use library::{Author, Complex, Member, Model};

    #[test]
    fn main() -> express_runtime::Result<()> {
        let mut model = Model::new();
        let parts = Complex::new(Author::new("Ines".into())).and(Member::new("Ines".into(), 1002));
        let id = model.add_complex(parts)?;
        assert_eq!(
            model.get(id)?.to_string(),
            "#1=(AUTHOR($)MEMBER(1002)PARTY('Ines')PERSON($));"
        );
        assert_eq!(model.all::<Member>().count(), 1);
        Ok(())
    }
}

mod dictionary_at_run_time {
    #[allow(dead_code)]
    fn main() -> Result<(), Box<dyn std::error::Error>> {
        use express_runtime::{Model, ReadOptions, Source};

        let dictionary = express_codegen::dictionary(&["schemas/library.exp"])?;
        let model = Model::from_source(
            Source::open("library.stp", &ReadOptions::new())?,
            &dictionary,
        )?;
        for book in model.instances_of("book")? {
            println!("{:?}", book.attribute("title")?.as_str());
        }
        Ok(())
    }
}

mod questions {
    #[test]
    fn main() -> Result<(), ifc_schema::Error> {
        use ifc_schema::prelude::*;

        let model = ifc_schema::open("models/house.ifc")?;
        let wall = model.instances_of("IfcWall")?.next().unwrap();

        let rating = wall.property("Pset_WallCommon", "FireRating")?.unwrap();
        assert_eq!(rating.value()?.as_str(), Some("REI 60"));
        assert!(rating.is_inherited());
        assert_eq!(wall.materials()?[0].name, Some("Brick"));
        assert_eq!(
            wall.storey()?.unwrap().attribute("Name")?.as_str(),
            Some("Ground floor")
        );

        for set in wall.property_sets()? {
            for property in set.properties()? {
                let unit = property.unit()?.map(|unit| unit.name).unwrap_or_default();
                println!(
                    "{}.{} = {} {unit}",
                    set.name(),
                    property.name(),
                    property.value()?
                );
            }
        }
        Ok(())
    }
}

mod authoring {
    #[test]
    fn main() -> Result<(), ifc_schema::Error> {
        use ifc_schema::author::NewProject;
        use ifc_schema::ifc4x3::{IfcLengthMeasure, IfcMaterial, Model};
        use ifc_schema::prelude::*;

        let mut model = Model::new();
        let project = model.start_project(&NewProject::new("Garden house"))?;
        let wall = model.create_object("IfcWall", "South wall", &[])?;
        let brick = model.add(IfcMaterial::new("Brick".into()));

        model.place_in([wall], project.storey)?;
        model.assign_material([wall], brick)?;
        model.set_property(wall, "Pset_WallCommon", "IsExternal", true)?;
        model.set_property(
            wall,
            "Qto_WallBaseQuantities",
            "Length",
            IfcLengthMeasure(6.0),
        )?;
        assert_eq!(model.validate().len(), 0);
        Ok(())
    }
}

mod typed_property_sets {
    #[test]
    fn main() -> Result<(), ifc_schema::Error> {
        use ifc_schema::ifc4x3::psets::{PEnumElementStatus, PsetWallCommon};
        use ifc_schema::ifc4x3::{IfcWall, Model};
        use ifc_schema::prelude::*;

        let mut model = Model::open("models/house.ifc")?;
        let wall = model.all::<IfcWall>().next().unwrap().instance_id();
        let values = PsetWallCommon::new()
            .with_is_external(true)
            .with_status(&[PEnumElementStatus::New]);
        model.set_pset(wall, &values)?;

        let common = model.get(wall)?.pset::<PsetWallCommon>()?;
        assert_eq!(common.fire_rating()?.as_deref(), Some("REI 60"));
        assert_eq!(common.is_external()?, Some(true));
        assert_eq!(common.status()?, [PEnumElementStatus::New]);
        Ok(())
    }
}

mod structs_and_views {
    #[test]
    fn main() -> Result<(), ifc_schema::Error> {
        use ifc_schema::ifc4::view::IfcValueView;
        use ifc_schema::ifc4::{IfcLabel, IfcProperty, IfcPropertySingleValue, Model};

        let mut model = Model::new();
        let id = model.add(IfcPropertySingleValue {
            nominal_value: Some(IfcLabel::from("REI 90").into()),
            ..IfcPropertySingleValue::new("FireRating".into())
        });

        let property = model.get(id)?;
        assert_eq!(property.name()?, "FireRating");
        assert_eq!(
            property.nominal_value(),
            Some(IfcValueView::IfcLabel("REI 90"))
        );
        assert!(property.is::<IfcProperty>());
        Ok(())
    }
}

mod read_and_write {
    #[allow(dead_code)]
    fn main() -> Result<(), ifc_schema::Error> {
        use ifc_schema::ifc4::{IfcCartesianPoint, IfcPolyline, IfcWall, Model};

        let model = Model::open("house.ifc")?;
        for wall in model.all::<IfcWall>() {
            // subtypes too
            println!("{} {:?}", wall.global_id()?, wall.name());
            for relation in wall.contained_in_structure() {
                // an INVERSE attribute
                println!("  in {:?}", relation.relating_structure()?.name());
            }
        }
        for finding in model.validate() {
            println!("{finding}");
        }

        let mut model = Model::new();
        let start = model.add(IfcCartesianPoint::new(vec![0.0.into(), 0.0.into()]));
        let end = model.add(IfcCartesianPoint::new(vec![5.0.into(), 0.0.into()]));
        model.add(IfcPolyline::new(vec![start, end]));
        model.edit(end, |point| point.coordinates[1] = 2.0.into())?;
        model.save("line.ifc")?;
        Ok(())
    }
}

mod any_release {
    #[allow(dead_code)]
    fn main() -> Result<(), ifc_schema::Error> {
        let model = ifc_schema::open("house.ifc")?;
        for wall in model.instances_of("IfcWall")? {
            println!(
                "#{} {:?}",
                wall.instance_id(),
                wall.attribute("Name")?.as_str()
            );
        }
        Ok(())
    }
}

mod recovery {
    #[allow(dead_code)]
    fn main() -> Result<(), ifc_schema::Error> {
        use ifc_schema::{ReadOptions, ifc4::Model};

        let options = ReadOptions::new()
            .recover(true)
            .on_progress(|progress| eprintln!("{} of {} bytes", progress.done, progress.total));
        let model = Model::open_with("damaged.ifc", &options)?;
        for issue in model.issues() {
            println!("{issue}");
        }
        Ok(())
    }
}

mod stream {
    #[allow(dead_code)]
    fn main() -> Result<(), Box<dyn std::error::Error>> {
        use ifc_schema::runtime::Stream;

        let mut walls = 0;
        for record in Stream::new(std::fs::File::open("city.ifc")?)? {
            walls += usize::from(record?.parts[0].0 == "IFCWALL");
        }
        println!("{walls} walls");
        Ok(())
    }
}
