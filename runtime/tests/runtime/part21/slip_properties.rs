//! Seeded properties of files with slips.

use express_runtime::{Model, ReadOptions, Stream};
use fastrand::Rng;

use crate::workshop::{file, from_bytes, load_with, records, text};

/// A string's content, with all that could mislead a search for the end of a record.
fn content(random: &mut Rng) -> String {
    let pieces = [
        "a", "b c", "''", ",", "(", ")", ";", "#7", "=", "$", "/*", r"\X\E4", r"\\", " ",
    ];
    let count = random.usize(..4);
    let text: String = (0..count)
        .map(|_| pieces[random.usize(..pieces.len())])
        .collect();
    // Before `');'`, a stray quote makes one valid record of several, which no reader can tell.
    match text.contains(')') {
        true => text.replace(';', ":"),
        false => text,
    }
}

fn valid_record(random: &mut Rng, id: usize) -> String {
    let (a, b, real) = (content(random), content(random), random.u16(..));
    let body = match random.u8(..6) {
        0 => format!("MATERIAL('{a}','{b}',$)"),
        1 => format!("POINT(({real}.5,-0.25))"),
        2 => format!("STOREY('{a}',$,{real}.75)"),
        3 => format!("SERIES('{a}',$,(LABEL('{b}'),RATIO(1.5)),$)"),
        4 => format!("(ITEM('{a}','{b}')THIN_WALL()WALL($,.SHEAR.))"),
        _ => format!("PROPERTY('{a}',$,RATIO({real}.5),$)"),
    };
    format!("#{id}={body};")
}

/// One slip of any kind that fits the record.
fn slip(random: &mut Rng, record: &str) -> String {
    let outside: Vec<usize> = (0..record.len())
        .filter(|&at| record[..at].matches('\'').count().is_multiple_of(2))
        .collect();
    let kinds = [
        (")", ",)"),
        ("$", ""),
        ("$", "$$"),
        (".5", ",5"),
        (".75", ",75"),
        ("-0.25", "-nan(ind)."),
        ("(1.5", "(-1.#IND"),
        (";", ""),
        (")", ""),
        (")", "))"),
        (",$", "$"),
        ("'", "'it's"),
        ("'", "'say 'x' y"),
        ("'", r"'\X2\D800\X0\"),
        ("'", r"'\X2\\X0\"),
    ];
    loop {
        let (right, wrong) = kinds[random.usize(..kinds.len())];
        let at = outside[random.usize(..outside.len())];
        // A quote that follows another is the second half of an apostrophe.
        if record[at..].starts_with(right) && (right != "'" || !record[..at].ends_with('\'')) {
            return [&record[..at], wrong, &record[at + right.len()..]].concat();
        }
        if random.u8(..64) == 0 && record.contains("',$") {
            let end = record.rfind("',$").unwrap();
            return [&record[..end], "x'", &record[end..]].concat();
        }
    }
}

/// The records of the valid file must be those of `slipped`, but for those that have a slip.
fn assert_others_unchanged(valid: &[String], slipped: &[String], model: &Model, input: &str) {
    let (right, found) = (
        records(&from_bytes(file(&valid.concat())).unwrap()),
        records(model),
    );
    assert_eq!(found.len(), right.len(), "{input:.2000}");
    for index in (0..right.len()).filter(|&index| valid[index] == slipped[index]) {
        assert_eq!(found[index], right[index], "{input:.2000}");
    }
    assert!(!model.issues().is_empty(), "{input:.2000}");
    assert_eq!(text(model), input);
}

#[test]
fn one_slip_changes_no_other_record() {
    let seeds = std::env::var("SLIP_SEEDS").map_or(4000, |count| count.parse().unwrap());
    for seed in 0..seeds {
        let mut random = Rng::with_seed(seed);
        let valid: Vec<String> = (1..6).map(|id| valid_record(&mut random, id)).collect();
        let (mut slipped, index) = (valid.clone(), random.usize(..valid.len()));
        slipped[index] = slip(&mut random, &valid[index]);
        let input = file(&slipped.join(["\n", "\r\n", "", " /* it's */\n"][random.usize(..4)]));
        let model = from_bytes(input.clone()).unwrap_or_else(|error| panic!("{error}\n{input}"));
        assert_others_unchanged(&valid, &slipped, &model, &input);
    }
}

#[test]
fn slips_read_alike_on_any_number_of_threads_and_as_a_stream() {
    let mut random = Rng::with_seed(1);
    // Long enough for several chunks, and for several fillings of a stream's buffer.
    let valid: Vec<String> = (1..20_000)
        .map(|id| valid_record(&mut random, id))
        .collect();
    let some = |(index, record): (usize, &String)| match index % 10 {
        0 => slip(&mut random, record),
        _ => record.clone(),
    };
    let slipped: Vec<String> = valid.iter().enumerate().map(some).collect();
    let input = file(&slipped.join("\n"));
    let load = |threads| load_with(input.clone(), ReadOptions::new().threads(threads)).unwrap();
    let one = load(1);
    assert_others_unchanged(&valid, &slipped, &one, &input);
    for many in [2, 5].map(load) {
        assert_eq!(
            (records(&many), many.issues()),
            (records(&one), one.issues())
        );
    }
    let streamed = Stream::new(input.as_bytes())
        .unwrap()
        .map(|it| it.unwrap().id);
    assert!(streamed.eq(1..20_000));
}

#[test]
fn a_file_with_a_slip_that_is_cut_before_its_endsec_is_refused() {
    for seed in 0..60 {
        let mut random = Rng::with_seed(seed);
        let mut all: Vec<String> = (1..4).map(|id| valid_record(&mut random, id)).collect();
        all[1] = slip(&mut random, &all[1]);
        all.push("#9=MATERIAL('x);\nENDSEC;\n',$,$);".into());
        let whole = file(&all.join("\n"));
        for length in 0..whole.rfind("ENDSEC;").unwrap() + "ENDSEC;".len() {
            assert!(
                from_bytes(&whole[..length]).is_err(),
                "{}",
                &whole[..length]
            );
        }
    }
}
