//! Seeded properties. `FUZZ_SECONDS` makes the mutation test run on.

use std::time::{Duration, Instant};

use express_runtime::{Model, ReadOptions};
use fastrand::Rng;

use super::{CONFIGURED, file, load, messages, open, written};
use crate::workshop::{self, SAMPLE, WORKSHOP, add_material, records};

#[test]
fn any_string_survives() {
    let mut random = Rng::with_seed(28);
    let pieces = [
        "'",
        "\"",
        "<",
        "]]>",
        "&amp;",
        "?>",
        "\\",
        "\n",
        "\r",
        "\t",
        "\0",
        " ",
        "a",
        "\u{ffff}",
        "\u{85}",
        "<?express-next?>",
    ];
    for dictionary in [&*WORKSHOP, &*CONFIGURED] {
        let mut model = Model::new(dictionary);
        for index in 0..2000 {
            let piece = |_| match random.u8(..4) {
                0 => random.char(..).to_string(),
                _ => pieces[random.usize(..pieces.len())].to_owned(),
            };
            add_material(&mut model, &String::from_iter((0..index % 7).map(piece)));
        }
        let again = open(
            written(&model).0,
            dictionary,
            ReadOptions::new().strict(true),
        )
        .unwrap();
        assert_eq!(records(&again), records(&model));
        assert_eq!(records(&load(workshop::bytes(&again))), records(&model));
    }
}

/// Inner lines look like the start of an instance, so that threads guess wrong too.
#[test]
fn threads_do_not_change_the_result() {
    let mut random = Rng::with_seed(1);
    let padding = " ".repeat(900);
    let instance = |n: usize| match random.u8(..4) {
        0 => format!(
            "<placement id='p{n}'>{padding}\n<location ref='n{}'/>\n</placement>\n",
            random.usize(..6000)
        ),
        1 => format!("<!--{padding}\n<vertex/>\n-->\n"),
        2 => format!("<wall key='{n}'>{padding}\n<contained_in ref='i1'/></wall>\n"),
        _ => format!("<point id='n{n}' coordinates='1,5'/>{padding}\n"),
    };
    let text = file(&format!(
        "<containment id='i1'/>\n{}",
        String::from_iter((0..6000).map(instance))
    ));
    let outcome = |threads: usize| {
        let model = open(
            text.clone(),
            &CONFIGURED,
            ReadOptions::new().threads(threads),
        )
        .unwrap();
        (records(&model), messages(&model.issues()))
    };
    assert!(text.len() > 5 << 20 && outcome(1) == outcome(3));
}

#[test]
fn mutated_xml_never_panics_and_what_is_written_reads_back() {
    let seconds = std::env::var("FUZZ_SECONDS").map_or(0, |it| it.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(seconds);
    let text = workshop::file(&format!(
        "{SAMPLE}#8=WALL('',$,#2,.SHEAR.);#9=CONTAINMENT((#8),#10);#10=STOREY('',$,1.);#11=MATERIAL_LIST((#12));"
    ));
    let seeds = [&*WORKSHOP, &*CONFIGURED]
        .map(|it| written(&open(text.clone(), it, ReadOptions::new()).unwrap()).0);
    let words = [
        "<",
        ">",
        "/>",
        "\"",
        "&",
        "&#x41;",
        ";",
        " ",
        "\r",
        "é",
        ",",
        "<![CDATA[",
        "]]>",
        "<!--",
        "-->",
        "<?express-character 1?>",
        "<?express-next?>",
        "<!DOCTYPE a>",
        " id=\"a\"",
        " ref=\"a\"",
        " href=\"i1\"",
        " xsi:nil=\"true\"",
        " xsi:type=\"wall\"",
        " xsi:type=\"segment\"",
        " pos=\"1 0\"",
        " pos=\"0\"",
        " arraySize=\"0 99999999999\"",
        " extraBits=\"7\"",
        " key=\"1\"",
        "<uos>",
        "<uos/>",
        "<header/>",
        "<Seq-ratio-wrapper/>",
        "<complexEntity entities=\"wall storey\" id=\"a\"/>",
        "<contained_in ref=\"a\"/>",
    ];
    let (mut round, mut loaded) = (0, 0);
    while round < 3000 || Instant::now() < end {
        let mut random = Rng::with_seed(round);
        let mut bytes = seeds[random.usize(..2)].clone().into_bytes();
        for _ in 0..random.usize(1..4) {
            mutate(&mut bytes, &words, &mut random);
        }
        round += 1;
        let options = ReadOptions::new()
            .recover(random.bool())
            .any_schema(true)
            .threads(1);
        let Ok(model) = open(
            bytes.clone(),
            [&*WORKSHOP, &*CONFIGURED][random.usize(..2)],
            options,
        ) else {
            continue;
        };
        loaded += 1;
        let input = String::from_utf8_lossy(&bytes);
        assert!(
            model.issues().iter().all(|it| it.line().is_some()),
            "{input}"
        );
        let reload = |bytes: Vec<u8>| {
            open(bytes, model.dictionary(), ReadOptions::new())
                .unwrap_or_else(|error| panic!("{error}: {input}"))
        };
        assert_eq!(
            reload(workshop::bytes(&model)).len(),
            model.len(),
            "{input}"
        );
        let mut out = Vec::new();
        if model.write_xml(&mut out).is_ok() {
            // A set that inverses fill comes in the order of the file.
            let kept = |model: &Model| {
                Vec::from_iter(
                    records(model)
                        .into_iter()
                        .filter(|it| !it.contains("=CONTAINMENT")),
                )
            };
            assert_eq!(kept(&reload(out)), kept(&model), "{input}");
        }
    }
    assert!(loaded > round / 4, "{loaded} of {round}");
}

fn mutate(bytes: &mut Vec<u8>, words: &[&str], random: &mut Rng) {
    let marks = Vec::from_iter((0..bytes.len()).filter(|&at| b"<> /".contains(&bytes[at])));
    let mark = |random: &mut Rng| random.choice(&marks).map_or(0, |&it| it);
    let (at, from) = (mark(random), mark(random));
    let line = |at: usize| {
        let start = bytes[..at].iter().rposition(|&it| it == b'\n').unwrap_or(0);
        start
            ..bytes[at..]
                .iter()
                .position(|&it| it == b'\n')
                .map_or(bytes.len(), |it| at + it)
    };
    let (target, source) = (line(at), line(from));
    let (range, new) = match random.u8(..7) {
        0 => (at..at, vec![random.u8(..)]),
        1 => (at..(at + random.usize(..12)).min(bytes.len()), vec![]),
        2 => (target, vec![]),
        3 => (target.start..target.start, bytes[source].to_vec()),
        4 => (
            target.end..target.end,
            words[random.usize(..words.len())].into(),
        ),
        _ => (at..at, words[random.usize(..words.len())].into()),
    };
    bytes.splice(range, new);
}
