//! Lists the parts of a STEP assembly, with how often each is used:
//! `cargo run -p express-codegen --example part_list AP214.exp assembly.stp`.
//!
//! It reads by name, so the same program serves AP203, AP214 and AP242, and nothing is generated.

use std::collections::BTreeMap;
use std::error::Error;

use express_runtime::{Dictionary, Instance, Model, ReadOptions, Source};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// For each part's name, how many of it there are.
type Counts<'m> = BTreeMap<&'m str, u64>;

fn main(args: impl Iterator<Item = String>) -> Result<()> {
    let [_, schema, file] = &Vec::from_iter(args)[..] else {
        return Err("usage: part_list SCHEMA.exp ASSEMBLY.stp".into());
    };
    let dictionary: Dictionary = express_codegen::dictionary(&[schema])?;
    let model: Model = Model::from_source(Source::open(file, &ReadOptions::new())?, &dictionary)?;
    for (name, count) in parts(&model)? {
        println!("{count:>5}  {name}");
    }
    Ok(())
}

/// The instance that some attributes lead to, one after the other.
fn follow<'m>(start: Instance<'m>, way: &[&str]) -> Result<Instance<'m>> {
    way.iter().try_fold(start, |at, name| {
        Ok(at
            .attribute(name)?
            .as_instance()
            .ok_or(format!("{at} has no {name}"))?)
    })
}

/// The parts that have no parts of their own.
fn parts(model: &Model) -> Result<Counts<'_>> {
    let mut uses: Vec<[Instance<'_>; 2]> = Vec::new();
    for usage in model.instances_of("next_assembly_usage_occurrence")? {
        uses.push([
            follow(usage, &["relating_product_definition"])?,
            follow(usage, &["related_product_definition"])?,
        ]);
    }
    let tops = model
        .instances_of("product_definition")?
        .filter(|it| uses.iter().all(|[_, part]| part != it));
    let (mut pending, mut counts): (Vec<(Instance<'_>, usize)>, Counts<'_>) =
        (tops.map(|it| (it, 0)).collect(), Counts::new());
    while let Some((next, depth)) = pending.pop() {
        if depth > uses.len() {
            return Err(format!("{next} is a part of itself").into());
        }
        let before: usize = pending.len();
        pending.extend(
            uses.iter()
                .filter(|[whole, _]| *whole == next)
                .map(|&[_, part]| (part, depth + 1)),
        );
        if pending.len() == before {
            let product: Instance<'_> = follow(next, &["formation", "of_product"])?;
            *counts
                .entry(product.attribute("name")?.as_str().unwrap_or_default())
                .or_default() += 1;
        }
    }
    Ok(counts)
}

#[test]
fn a_part_counts_once_for_each_use_of_its_assembly() -> Result<()> {
    let schema = "SCHEMA s; ENTITY product; name : STRING; END_ENTITY; ENTITY formation; of_product : product; END_ENTITY;
        ENTITY product_definition; formation : formation; END_ENTITY; ENTITY next_assembly_usage_occurrence;
        relating_product_definition, related_product_definition : product_definition; END_ENTITY; END_SCHEMA;";
    let dictionary = express_codegen::lower(&express_parser::check(
        &express_parser::Sources::from_text("s.exp", schema),
    )?);
    let mut text = "ISO-10303-21;HEADER;FILE_SCHEMA(('S'));ENDSEC;DATA;".to_owned();
    for (id, name) in [(1, "cart"), (2, "axle"), (3, "wheel")] {
        text += &format!(
            "#{id}=PRODUCT_DEFINITION(#1{id});#1{id}=FORMATION(#2{id});#2{id}=PRODUCT('{name}');"
        );
    }
    for (id, whole, part) in [(31, 1, 2), (32, 1, 2), (33, 2, 3), (34, 2, 3), (35, 1, 3)] {
        text += &format!("#{id}=NEXT_ASSEMBLY_USAGE_OCCURRENCE(#{whole},#{part});");
    }
    let source = Source::from_bytes(text + "ENDSEC;END-ISO-10303-21;", &ReadOptions::new())?;
    assert_eq!(
        parts(&Model::from_source(source, &dictionary)?)?,
        Counts::from([("wheel", 5)])
    );
    Ok(())
}

#[test]
fn reads_two_files_and_no_absent_one() {
    let schema = "schemas/assembly.exp";
    main(crate::args(&[schema, "models/assembly.stp"])).unwrap();
    assert!(main(crate::args(&[schema, "absent.stp"])).is_err());
}
