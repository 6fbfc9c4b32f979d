//! A transaction that fails leaves the model as it was.

use express_runtime::{Error, ErrorKind, Model, Value};

use crate::workshop::{add_material, load, records, text};

/// Records that are not in canonical form, so that one written anew shows.
const RECORDS: &str = "#1 = MATERIAL( 'Oak', $, $ ); /* old */\n#2=material('Ash',$,$);\n\
                       #3=MATERIAL_LIST((#1, #2));\n#4=POINT((1, 2.50));\n#5=MATERIAL($,$,$);";

fn refusal() -> Error {
    Error::new(ErrorKind::Fault, "no")
}

fn referrers(model: &Model) -> Vec<Vec<u64>> {
    let ids = model
        .instances()
        .map(|it| it.referrers().map(|it| it.instance_id()).collect());
    ids.collect()
}

/// Makes one change at random, which may be refused.
fn change(model: &mut Model, random: &mut fastrand::Rng) {
    let ids: Vec<u64> = model.instances().map(|it| it.instance_id()).collect();
    let mut any = || random.choice(&ids).copied().unwrap_or(1);
    let (id, other) = (any(), Value::Reference(any()));
    match random.u8(..8) {
        0 => _ = add_material(model, "New"),
        1 => _ = model.create("material_list", &[("materials", &[other])]),
        2 => _ = model.set(id, "name", "Renamed"),
        3 => _ = model.set(id, "materials", [other]),
        4 => _ = model.set(id, "coordinates", [7.0]),
        5 => _ = model.remove(id),
        6 => model.header_mut().name = "changed".into(),
        _ => _ = model.instances_of("material").unwrap().count(),
    }
}

#[test]
fn a_rolled_back_change_leaves_the_saved_bytes_and_all_answers() {
    for seed in 0..300 {
        let (mut model, mut random) = (load(RECORDS), fastrand::Rng::with_seed(seed));
        (0..seed % 3).for_each(|_| change(&mut model, &mut random));
        let state = |model: &Model| {
            let materials = model.instances_of("material").unwrap().count();
            (
                text(model),
                model.len(),
                model.issues(),
                referrers(model),
                materials,
            )
        };
        let before = state(&model.clone());
        let result: Result<(), _> = model.transaction(|model| {
            (0..12).for_each(|_| change(model, &mut random));
            Err(refusal())
        });
        assert_eq!(result.unwrap_err().message(), "no");
        assert_eq!(state(&model), before, "seed {seed}");
    }
}

#[test]
fn an_inner_transaction_fails_alone_and_goes_with_the_outer() {
    let mut model = load("#1=MATERIAL('Oak',$,$);");
    let both = |model: &mut Model| {
        model
            .transaction(|model| model.set(1, "name", "Kept"))
            .unwrap();
        let inner: Result<(), _> = model.transaction(|model| model.remove(1).and(Err(refusal())));
        assert!(inner.is_err());
        add_material(model, "Ash")
    };
    assert!(
        model
            .transaction(|model| Err::<(), _>(both(model)))
            .is_err()
    );
    assert_eq!(records(&model), ["#1=MATERIAL('Oak',$,$);"]);
    // The id that the first attempt gave out is not given out again.
    assert_eq!(
        model
            .transaction(|model| Ok::<_, Error>(both(model)))
            .unwrap(),
        3
    );
    assert_eq!(
        records(&model),
        ["#1=MATERIAL('Kept',$,$);", "#3=MATERIAL('Ash',$,$);"]
    );
}
