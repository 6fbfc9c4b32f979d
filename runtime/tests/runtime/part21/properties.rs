//! Seeded properties of the reader and the writer. `FUZZ_SECONDS` makes the mutation test run on.

use std::time::{Duration, Instant};

use express_runtime::{
    ErrorKind, IssueKind, Model, ReadOptions, Stream, ToValue, Value, WriteOptions,
};
use fastrand::Rng;

use crate::workshop::{
    SAMPLE, WORKSHOP, add_material, bytes, file, from_bytes, kinds, load, load_with, name,
    normalized, records, text,
};

#[test]
fn any_string_survives() {
    let mut random = Rng::with_seed(2);
    let pieces = [
        "'", "\\", "\\S\\", "\\X2\\", "\\X0\\", "\\X\\41", "\\PA\\", "\\N\\", "\n", "\r", "\0",
        ";", "/*", "a", "\u{7f}", "\u{feff}",
    ];
    let mut piece = || {
        if random.u8(..4) == 0 {
            random.char(..).to_string()
        } else {
            pieces[random.usize(..pieces.len())].to_owned()
        }
    };
    let strings: Vec<String> = (0..3000)
        .map(|index| (0..index % 9).map(|_| piece()).collect())
        .collect();
    let mut model = Model::new(&WORKSHOP);
    for string in &strings {
        add_material(&mut model, string);
    }
    let saved = load_with(text(&model), ReadOptions::new().strict(true)).unwrap();
    assert_eq!(
        saved
            .instances()
            .map(|material| name(&saved, material.instance_id()))
            .collect::<Vec<_>>(),
        strings
    );
}

#[test]
fn any_finite_real_survives_and_has_one_normal_form() {
    let mut random = Rng::with_seed(3);
    let mut reals = vec![
        0.0,
        -0.0,
        f64::MAX,
        f64::MIN_POSITIVE,
        5e-324,
        1e15,
        1e16,
        134_217_728.0,
        -134_217_728.0,
    ];
    reals.extend(
        (0..5000)
            .map(|_| f64::from_bits(random.u64(..)))
            .filter(|real| real.is_finite()),
    );
    reals.extend(
        (0..5000)
            .map(|_| (random.i64(..) >> random.u8(..64)) as f64 / 10_f64.powi(random.i32(0..22))),
    );
    let mut model = Model::new(&WORKSHOP);
    model.create("direction", &[("ratios", &reals)]).unwrap();
    let saved = load_with(text(&model), ReadOptions::new().strict(true)).unwrap();
    let Value::List(read) = saved
        .instance(1)
        .unwrap()
        .attribute("ratios")
        .unwrap()
        .to_value()
    else {
        panic!("the ratios are no list")
    };
    let bits = |value: &Value| match value {
        Value::Real(real) => real.to_bits(),
        other => panic!("{other} is no real"),
    };
    assert_eq!(
        read.iter().map(bits).collect::<Vec<_>>(),
        reals.iter().map(|real| real.to_bits()).collect::<Vec<_>>()
    );

    // Plain decimals take a short cut when they are normalised.
    let plain: Vec<_> = reals
        .iter()
        .map(|real| {
            if real.fract() == 0.0 {
                format!("{real}.")
            } else {
                real.to_string()
            }
        })
        .collect();
    assert_eq!(
        records(&load(&format!("#1=DIRECTION(({}));", plain.join(",")))),
        records(&model)
    );
}

#[test]
fn a_cut_file_is_never_whole() {
    let whole = file(SAMPLE);
    for length in 1..whole.rfind("ENDSEC;").unwrap() + "ENDSEC;".len() {
        let cut = &whole[..length];
        assert_eq!(
            from_bytes(cut).unwrap_err().kind(),
            ErrorKind::Truncated,
            "{cut}"
        );
        assert!(
            Stream::new(cut.as_bytes())
                .and_then(Iterator::collect::<Result<Vec<_>, _>>)
                .is_err(),
            "{cut}"
        );
        if let Ok(model) = load_with(cut, ReadOptions::new().recover(true)) {
            assert!(kinds(&model).contains(&IssueKind::LeftOut), "{cut}");
            assert_eq!(
                records(&from_bytes(bytes(&model)).unwrap()),
                records(&model)
            );
        }
    }
}

fn mutate(random: &mut Rng, input: &mut Vec<u8>) {
    let pieces = [
        "'",
        "\\",
        "(",
        ")",
        ",",
        ";",
        "#",
        "#1",
        "#3",
        "$",
        "*",
        ".",
        "\"",
        "/*",
        "*/",
        "\n",
        "\r",
        " ",
        "=",
        "-",
        "E",
        "e9999",
        "0",
        "\\X2\\",
        "\\S\\",
        "99999999999999999999",
        "ENDSEC;",
        "DATA;",
        "DATA(1);",
        "ANCHOR;",
        "LABEL(",
        "READING(",
        "#9=(SI_UNIT($,.METRE.)NAMED_UNIT(*,$)X());",
        "!",
        "@",
        "é",
        ".T.",
        "()",
        "''",
        ",,",
        "-nan(ind)",
        "\\N\\",
        "\\X0\\",
        "FEFF",
        "END-ISO-10303-21;",
        "DATA('a',('B'));",
    ];
    let at = random.usize(..=input.len());
    let end = input.len().min(at + random.usize(..12));
    let new = match random.u8(..6) {
        0 => vec![random.u8(..)],
        1 => Vec::new(),
        2 => input[random.usize(..=input.len())..]
            .iter()
            .take(random.usize(..40))
            .copied()
            .collect(),
        _ => pieces[random.usize(..pieces.len())].into(),
    };
    input.splice(at..if random.bool() { at } else { end }, new);
}

/// Whatever loads can be read, edited and saved, and what is saved loads to the same records.
fn exercise(input: &[u8], recover: bool) {
    let streamed = Stream::new(input).map(|records| records.flatten().count());
    let Ok(mut model) = load_with(input, ReadOptions::new().recover(recover).any_schema(true))
    else {
        return;
    };
    let reload = |bytes: Vec<u8>| load_with(bytes, ReadOptions::new().any_schema(true)).unwrap();
    if !recover {
        assert_eq!(
            (bytes(&model), streamed.unwrap()),
            (input.to_vec(), model.len())
        );
    }
    for instance in model.instances() {
        instance
            .explicit_values()
            .for_each(|(attribute, _)| drop(format!("{:?}", instance.attribute(attribute.name()))));
        drop((
            instance.referrers().count(),
            instance.issues(),
            instance.type_name(),
        ));
    }
    drop((
        model.set(4, "Name", "new"),
        model.set(9, "Prefix", Value::Null),
        model.remove(5),
        model.counts(),
    ));
    add_material(&mut model, "added");
    for normalize in [false, true] {
        let mut saved = Vec::new();
        match model.write_with(&mut saved, &WriteOptions::new().normalize(normalize)) {
            Ok(()) => assert_eq!(records(&reload(saved)), records(&model)),
            Err(error) => assert!(
                ["--encoding", "lone quote"]
                    .iter()
                    .any(|it| error.message().contains(it))
            ),
        }
    }
}

#[test]
fn mutated_files_never_panic_or_lose_records() {
    let seconds = std::env::var("FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(seconds);
    let seeds = [file(SAMPLE), normalized(&load(SAMPLE)).replace('\n', "")];
    for seed in (0..).take_while(|&seed| seed < 4000 || Instant::now() < end) {
        let mut random = Rng::with_seed(seed);
        let mut input = seeds[random.usize(..seeds.len())].clone().into_bytes();
        (0..random.usize(1..5)).for_each(|_| mutate(&mut random, &mut input));
        let outcome = std::panic::catch_unwind(|| exercise(&input, seed % 2 == 0));
        assert!(
            outcome.is_ok(),
            "seed {seed}:\n{}",
            String::from_utf8_lossy(&input)
        );
    }
}
