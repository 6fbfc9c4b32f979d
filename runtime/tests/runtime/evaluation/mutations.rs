//! Random rules on random models give findings, and never a panic or a hang.
//!
//! `FUZZ_SECONDS` makes the test run on.

use std::time::{Duration, Instant};

use express_runtime::{ErrorKind, ToValue, ValidateOptions};
use fastrand::Rng;

use super::{DECLARATIONS, RECORDS, try_dictionary, try_model};

const ATOMS: &str = "? 0 1 2 -1 40 9223372036854775807 (-9223372036854775807-1) 0.5 1.E308 '' 'aö*' '7I' '#,#.#' \
    'S.POINT' 'S.PATH.POINTS' %10 TRUE UNKNOWN green [] [0:30] [?] x x x x y y z z l l w w v v q q point(1,2) \
    p p.a p.b p.s p.none p.size p.r1 p.r2 p.row p.few p.empty p.shifted p.capped p.made";
const OPERATORS: &str = "= <> < >= <= :=: IN LIKE + + + - - * * / DIV MOD ** AND OR XOR ||";
const FUNCTIONS: &str = "ABS BLENGTH EXISTS HIBOUND HIINDEX LENGTH LOBOUND LOINDEX ODD ROLESOF SIZEOF SQRT TYPEOF \
    VALUE VALUE_UNIQUE NOT - set_of bag_of list_of spot path ring radius";
const QUALIFIERS: &str =
    ".x .next .points .twice .paths .visits .row .n .tint \\point \\point.x \\spot";
const VALUES: &str = "$ * 0 -9223372036854775807 9223372036854775807 1.5 'a' .T. .RED. .X. \"0F\" #1 #2 #7 #99 () \
    (#1,#1) ((1),(1)) ($) RADIUS(1.) RADIUS((1)) AMOUNT(RADIUS(1.)) AMOUNT(#2) NO(1) COLOUR(.RED.)";

fn pick(rng: &mut Rng, words: &'static str) -> &'static str {
    rng.choice(words.split_whitespace().collect::<Vec<_>>())
        .unwrap()
}

fn expr(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return pick(rng, ATOMS).to_owned();
    }
    let [a, b, c] = [(); 3].map(|()| {
        let depth = rng.u32(..depth);
        expr(rng, depth)
    });
    match rng.u32(..13) {
        0..=3 => format!("(({a}) {} ({b}))", pick(rng, OPERATORS)),
        4 | 5 => format!("{}({a})", pick(rng, FUNCTIONS)),
        6 => format!(
            "{}({a}, {b})",
            pick(rng, "ATAN FORMAT NVL USEDIN VALUE_IN point")
        ),
        7 => format!("id({a}){}", pick(rng, QUALIFIERS)),
        8 => format!("id({a})[{b}]"),
        9 => format!("[{a}, {b}]"),
        10 => format!("QUERY(x <* {a} | {b})"),
        11 => [
            format!("[{a} : {b}]"),
            format!("id({a})[{b}:{c}]"),
            format!("{{{a} < {b} <= {c}}}"),
        ][rng.usize(..3)]
        .clone(),
        _ => format!("f({}, {a}, {b})", pick(rng, "p ? p.a")),
    }
}

fn statement(rng: &mut Rng, depth: u32) -> String {
    let (a, b, target) = (expr(rng, 2), expr(rng, 1), pick(rng, "x y z l w v q"));
    let body = if depth == 0 {
        ";".to_owned()
    } else {
        statement(rng, depth - 1)
    };
    match rng.u32(..14) {
        0..=2 => format!("{target} := {a};"),
        3 => format!("{target} := {target} + ({b});"),
        4 => format!("{target}[{b}] := {a};"),
        5 => format!(
            "x{} := {b};",
            pick(
                rng,
                ".x .next .points[1] .row[0] .shifted [1].x [1][1] [1:2] \\point.y"
            )
        ),
        6 => format!("INSERT({target}, {a}, {b});"),
        7 => format!("REMOVE({target}, {b});"),
        8 => format!("IF {a} THEN {body} ELSE {target} := {b}; END_IF;"),
        9 => format!("REPEAT i := 1 TO {b}; {body} END_REPEAT;"),
        10 => format!("REPEAT UNTIL {b}; {body} END_REPEAT;"),
        11 => format!("ALIAS y FOR {target}[{b}]; {body} END_ALIAS;"),
        12 => format!("CASE {a} OF {b} : {body} END_CASE;"),
        _ => format!("swap({target}, l[{b}]);"),
    }
}

fn schema(rng: &mut Rng) -> String {
    let body: String = (0..rng.u32(..4)).map(|_| statement(rng, 2)).collect();
    let own = |rng: &mut Rng| {
        format!(
            "f(SELF, {}, {})",
            pick(rng, "a few 'abc' r1 SELF 1 row"),
            pick(rng, "0 1 2 ? s")
        )
    };
    let rules: String = (0..8)
        .map(|_| format!("NOT EXISTS([{}]);", own(rng)))
        .collect();
    let made = pick(rng, "amount point colour INTEGER STRING BINARY nest");
    let derived = format!(
        "DERIVE made : {made} := {}; UNIQUE made, size; few; WHERE",
        own(rng)
    );
    format!(
        "SCHEMA s; {} {rules} END_ENTITY; TYPE nest = SET OF LIST OF amount; END_TYPE;
         PROCEDURE swap(VAR a, b : GENERIC); LOCAL c : GENERIC := a; END_LOCAL; a := b; b := c; END_PROCEDURE;
         FUNCTION f(p : probe; x, y : GENERIC) : GENERIC;
         LOCAL z : GENERIC := p; l : LIST OF GENERIC := [1, 2]; w : ARRAY [y:2] OF REAL;
           v : SET OF GENERIC := []; q : nest; END_LOCAL;
         {body} RETURN ({}); END_FUNCTION; END_SCHEMA;",
        DECLARATIONS.replace("WHERE", &derived),
        expr(rng, 3),
    )
}

/// The records, with some values replaced.
fn records(rng: &mut Rng) -> String {
    let mut pieces: Vec<_> = RECORDS.split(',').collect();
    for _ in 0..rng.u32(..4) {
        let at = rng.usize(..pieces.len());
        if pieces[at].matches('(').count() == pieces[at].matches(')').count()
            && !pieces[at].contains(';')
        {
            pieces[at] = pick(rng, VALUES);
        }
    }
    pieces.join(",")
}

#[test]
fn random_rules_on_random_models_end_without_a_panic() {
    let seconds = std::env::var("FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(seconds);
    let options = ValidateOptions::new()
        .threads(1)
        .max_steps(20_000)
        .max_depth(50);
    let (mut tried, mut evaluated) = (0, 0);
    for seed in (0..).take_while(|&seed| seed < 40 || Instant::now() < end) {
        tried += 1;
        let rng = &mut Rng::with_seed(seed);
        let (schema, records) = (schema(rng), records(rng));
        println!("seed {seed}");
        let Ok(dictionary) = try_dictionary(&schema) else {
            continue;
        };
        let model = try_model(&dictionary, &records).unwrap();
        let findings = model.validate_with(&options);
        let plain = model.validate_with(&options.clone().plain(true));
        let is_stopped = |it: &express_runtime::Finding| it.message().contains("limit");
        assert!(
            findings == plain || plain.iter().any(is_stopped),
            "{schema}\n{records}"
        );
        // Reading an attribute has the default limits, which take too long to reach.
        if !findings
            .iter()
            .any(|finding| finding.message().contains("limit"))
        {
            let made = model.instance(1).unwrap().attribute("made");
            let kind = made
                .map(|value| value.to_value())
                .err()
                .map(|error| error.kind());
            assert!(
                matches!(kind, None | Some(ErrorKind::Unevaluated | ErrorKind::Fault)),
                "{schema}"
            );
        }
        evaluated += 1;
    }
    assert!(evaluated * 2 > tried, "most schemas were refused");
}
