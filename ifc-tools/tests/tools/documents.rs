//! Files of requirements as XML, and the reports. `FUZZ_SECONDS` makes the mutations go on for that long.

use std::time::{Duration, Instant};

use ifc_schema::ErrorKind;
use ifc_tools::Requirements;

use crate::house;
use crate::ids::{WALLS, ids};
use crate::mvd::{VIEW, rule, view};

fn sample() -> String {
    let facets = "<attribute><name>{Name}</name><value>{Größe &lt;/script>&#x3c;b>}</value></attribute>
        <property dataType='IFCLENGTHMEASURE' cardinality='optional'><propertySet>{Qto_WallBaseQuantities}</propertySet>
        <baseName><xs:restriction><xs:pattern value='[A-Z-[B]]\\w+|[^\\d]\\p{L}'/></xs:restriction></baseName>
        <value><xs:restriction><xs:minInclusive value='0.1'/><xs:enumeration value='0.24'/></xs:restriction></value></property>
        <partOf relation='IFCRELNESTS' cardinality='prohibited'><entity><name>{IFCSITE}</name></entity></partOf><material/>";
    ids(
        "ifcVersion='IFC4 IFC2X3'",
        WALLS,
        &facets.replace("{L}", "&#123;L&#125;"),
    )
}

#[test]
fn any_encoding_and_line_end_gives_the_same_report() {
    let (model, text) = (house(&[]), sample());
    let report = |bytes: &[u8]| {
        Requirements::from_bytes(bytes)
            .unwrap()
            .verify(&model, None)
            .unwrap()
    };
    let utf16: Vec<u8> = format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(u16::to_be_bytes)
        .collect();
    let latin: Vec<u8> = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{text}")
        .chars()
        .map(|c| c as u8)
        .collect();
    assert!(
        report(text.as_bytes()).requirements[0].failures[0]
            .expected
            .contains("Größe </script><b>")
    );
    for bytes in [
        &utf16,
        &latin,
        format!("\u{feff}{}", text.replace('\n', "\r\n")).as_bytes(),
    ] {
        assert_eq!(report(bytes), report(text.as_bytes()));
    }
}

#[test]
fn a_refusal_has_a_cause_and_a_line() {
    for (text, kind, cause) in [
        (
            "<!DOCTYPE ids [<!ENTITY e SYSTEM 'other.txt'>]>\n<ids>&e;</ids>".to_owned(),
            ErrorKind::Syntax,
            "no other is expanded",
        ),
        (
            format!("\n{}", "<a>".repeat(100_000)),
            ErrorKind::Limit,
            "nest deeper than 200",
        ),
        (
            "<ids>\n<info>".to_owned(),
            ErrorKind::Truncated,
            "ends inside",
        ),
        ("<ids>\n</idz>".to_owned(), ErrorKind::Syntax, "idz"),
        (
            "\n<html/>".to_owned(),
            ErrorKind::WrongSchema,
            "neither IDS nor mvdXML",
        ),
        (
            "\n<ids/>".to_owned(),
            ErrorKind::Syntax,
            "no <specification>",
        ),
    ] {
        let error = Requirements::from_bytes(text).unwrap_err();
        assert_eq!((error.kind(), error.line()), (kind, Some(2)), "{error}");
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn names_stay_text_in_the_page() {
    let model = house(&[("North wall", "</script><img src=x><!--")]);
    let report = Requirements::from_bytes(sample())
        .unwrap()
        .verify(&model, None)
        .unwrap();
    let mut page = Vec::new();
    report.write_html("<title>", &mut page).unwrap();
    let page = String::from_utf8(page).unwrap();
    let data = page
        .split_once("id=\"data\">")
        .unwrap()
        .1
        .split_once('<')
        .unwrap()
        .0;
    let data: serde_json::Value = serde_json::from_str(data).unwrap();
    assert_eq!(
        data["requirements"][0]["groups"][0][1][0][2],
        "</script><img src=x><!--"
    );
    assert!(!page.contains("innerHTML") && !page.contains("http:") && !page.contains("https:"));
}

/// Changes a text again and again. What loads must run, and its counts must add up.
fn mutate(original: &str, wrap: impl Fn(&str) -> String) {
    let seconds = std::env::var("FUZZ_SECONDS").map_or(0, |it| it.parse().unwrap());
    let (model, start, mut random) = (house(&[]), Instant::now(), fastrand::Rng::with_seed(7));
    let pieces: Vec<&str> = original
        .split_inclusive(['>', '"', '\'', ' ', '[', '='])
        .collect();
    let others = [
        "'", "(", ")", "\\", "[", "]", "é", ";", "0", "-1e999", "*", "{9}", " NOT ", "\n",
        "IFCROOT", "a", "b", "",
    ];
    let (mut rounds, mut loaded) = (0, 0);
    while rounds < 300 || start.elapsed() < Duration::from_secs(seconds) {
        let mut parts = pieces.clone();
        for _ in 0..random.usize(1..4) {
            let (at, other) = (
                random.usize(..parts.len()),
                *random.choice(&pieces).unwrap(),
            );
            match random.u8(..4) {
                0 => parts[at] = "",
                1 if other.ends_with(parts[at].chars().last().unwrap_or(' ')) => parts[at] = other,
                1 | 2 => parts.insert(at, random.choice(others).unwrap()),
                _ => parts.insert(at, other),
            }
        }
        if let Ok(file) = Requirements::from_bytes(wrap(&parts.concat())) {
            for found in file.verify(&model, None).unwrap().requirements {
                assert!(found.passed + found.failures.len() <= found.applicable);
            }
            loaded += 1;
        }
        rounds += 1;
    }
    assert!(loaded > rounds / 20);
    println!("{rounds} rounds, {loaded} loaded");
}

#[test]
fn mutated_ids_never_panics() {
    mutate(&sample(), str::to_owned);
}

#[test]
fn mutated_mvdxml_never_panics() {
    mutate(VIEW, str::to_owned);
}

#[test]
fn mutated_rules_never_panic() {
    let text = r"NOT (Name[Size]>=2 XOR Set=T_Set[Value]) AND Name=reg'N\w*' | Kind=A b; Value[Unique]!='a\u00e4\'' ;";
    mutate(text, |it| view(&rule(it)));
}
