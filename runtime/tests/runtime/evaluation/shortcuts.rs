//! Every shortcut gives what plain evaluation gives, on random graphs.

use std::sync::LazyLock;

use express_runtime::{Dictionary, Finding, FindingKind, ValidateOptions};
use fastrand::Rng;

use super::try_model;
use crate::workshop::dictionary;

static SCHEMA: LazyLock<Dictionary> = LazyLock::new(|| dictionary(include_str!("shortcuts.exp")));

/// Enough of each for a query over them to be joined.
const COUNT: usize = 26;

/// Nodes are #1 and on, contexts #101 and on, and scenes #201 and on.
fn graph(random: &mut Rng, has_cycles: bool, has_faults: bool) -> String {
    let mut records = String::new();
    for id in 1..=COUNT {
        let some = |random: &mut Rng, last: usize| {
            let pick = |random: &mut Rng| match random.u8(..25) {
                0 if has_faults => 999,
                1 | 2 if has_cycles => random.usize(1..=COUNT),
                _ => random.usize(1..=last),
            };
            let count = if last == 0 { 0 } else { random.usize(..3) };
            Vec::from_iter((0..count).map(|_| format!("#{}", pick(random)))).join(",")
        };
        let context = |random: &mut Rng| match random.u8(..8) {
            0 => "$".to_owned(),
            _ => format!("#{}", 100 + random.usize(1..=COUNT)),
        };
        let weight = random.usize(usize::from(!has_faults)..6);
        records += &format!(
            "#{id}=NODE(({}),{weight},{});",
            some(random, id - 1),
            context(random)
        );
        records += &format!("#{}=CONTEXT({id});", 100 + id);
        records += &format!(
            "#{}=SCENE(({}),{});",
            200 + id,
            some(random, COUNT),
            context(random)
        );
        let mut any = || random.usize(1..=COUNT);
        records += &format!(
            "#{}=PROBE(#{id},#{},#{},#{});\n",
            300 + id,
            any(),
            100 + any(),
            200 + any()
        );
    }
    records
}

#[test]
fn shortcuts_and_plain_evaluation_agree() {
    let seeds = std::env::var("GRAPH_SEEDS").map_or(12, |count| count.parse().unwrap());
    let (mut compared, mut all) = (0, 0);
    for seed in 0..seeds {
        let records = graph(&mut Rng::with_seed(seed), seed % 2 == 1, seed % 3 == 2);
        let model = try_model(&SCHEMA, &records).unwrap();
        let options = ValidateOptions::new().max_depth(100);
        let (quick, plain) = (
            model.validate_with(&options),
            model.validate_with(&options.plain(true)),
        );
        assert_eq!(quick.len(), plain.len(), "seed {seed}");
        // A shortcut may reach a value where plain evaluation goes round a cycle until it is stopped.
        let is_stopped =
            |it: &Finding| it.kind() == FindingKind::Unevaluated && it.message().contains("limit");
        for (quick, plain) in quick
            .iter()
            .zip(&plain)
            .filter(|(_, plain)| !is_stopped(plain))
        {
            assert_eq!(quick, plain, "seed {seed}:\n{records}");
            compared += 1;
        }
        all += plain.len();
    }
    assert!(
        compared * 10 > all * 9 && all >= seeds as usize * COUNT * 15,
        "{compared} of {all}"
    );
}

/// Each node has the next two as its parts, so the paths are too many to follow.
#[test]
fn the_shortcuts_are_taken() {
    let node = |id: usize| format!("#{id}=NODE((#{},#{}),1,#1001);", id + 1, id + 2);
    let records: String = (1..300).map(node).collect();
    let rest = "#300=NODE((#301),1,#1001);#301=NODE((),1,#1001);#1001=CONTEXT(1);#1002=CONTEXT(2);
        #1003=SCENE((#1),#1001);#1004=SCENE((),#1001);#1005=PROBE(#301,#300,#1002,#1004);#1006=PROBE(#1,#2,#1002,#1004);";
    let model = try_model(&SCHEMA, &(records + rest)).unwrap();
    let stopped = |options: ValidateOptions| {
        let findings = model.validate_with(&options.allow("joins").max_steps(100_000));
        findings
            .iter()
            .filter(|it| it.kind() == FindingKind::Unevaluated)
            .count()
    };
    assert_eq!(stopped(ValidateOptions::new()), 0);
    assert!(stopped(ValidateOptions::new().plain(true)) >= 6);
}

#[test]
fn joins_hoisting_and_an_early_end_save_steps() {
    let records: String = (1..=200).map(|id| format!("#{id}=E(#{id});")).collect();
    let all = Vec::from_iter((1..=200).map(|id| format!("#{id}"))).join(",");
    let model = super::model(
        "ENTITY e; next : e; END_ENTITY;
        FUNCTION rounds(all : LIST OF e) : INTEGER; LOCAL n : INTEGER := 0; END_LOCAL;
            REPEAT i := 1 TO 200; n := n + SIZEOF(QUERY(x <* all | EXISTS(x.next))); END_REPEAT; RETURN (n); END_FUNCTION;
        ENTITY holder; all : LIST OF e; DERIVE copy : SET OF e := all;
        WHERE
            joined : SIZEOF(QUERY(a <* all | SIZEOF(QUERY(b <* copy | b.next :=: a)) <> 1)) = 0;
            hoisted : rounds(all) = 40000;
            ended : SIZEOF(QUERY(a <* all | SIZEOF(QUERY(b <* all | b.next :<>: a)) > 0)) = 200;
        END_ENTITY;",
        &format!("{records}#999=HOLDER(({all}));"),
    );
    let options = ValidateOptions::new().max_steps(20_000);
    assert_eq!(model.validate_with(&options), []);
    assert_eq!(model.validate_with(&options.plain(true)).len(), 3);
}

/// Ways to write the body of one walk.
const WALKS: [&str; 10] = [
    "LOOP IF NOT (us[i] IN (seen + [n])) THEN found := found + [us[i]] + up(us[i], seen + [n]); END_IF; END_REPEAT;",
    "REPEAT i := LOINDEX(us) TO HIINDEX(us); IF us[i] IN path THEN SKIP; END_IF; ADD END_REPEAT;",
    "LOOP IF us[i] IN path THEN ; ELSE ADD END_IF; END_REPEAT;",
    "us := QUERY(u <* us | NOT (u IN path)); LOOP ADD END_REPEAT;",
    "us := USEDIN(n, 'S.NODE.PARTS') - path; LOOP ADD END_REPEAT;",
    "IF n IN seen THEN RETURN ([]); END_IF; LOOP ADD END_REPEAT;",
    "IF SIZEOF(us) = 0 THEN RETURN (found); END_IF; LOOP IF NOT (us[i] IN path) THEN ADD END_IF; END_REPEAT;",
    "LOOP IF NOT (us[i] IN seen) THEN ADD END_IF; END_REPEAT;",
    "LOOP IF NOT (us[i] IN path) THEN found := found + us[i] + up(us[i], path + us[i]); END_IF; END_REPEAT;",
    "LOOP IF NOT (us[i] IN (path + found)) THEN found := found + us[i]; found := found + up(us[i], path + found); END_IF; END_REPEAT;",
];

#[test]
fn a_walk_is_known_however_it_is_worded() {
    for body in WALKS {
        let body = body
            .replace("LOOP", "REPEAT i := 1 TO SIZEOF(us);")
            .replace("ADD", "found := found + us[i] + up(us[i], path);");
        let (shared, _) = include_str!("shortcuts.exp")
            .split_once("-- Each rule is broken")
            .unwrap();
        let schema = dictionary(&format!(
            "{shared} FUNCTION up(n : node; seen : SET OF node) : SET OF node;
            LOCAL path : SET OF node := seen + n; found : SET OF node := []; us : BAG OF node := USEDIN(n, 'S.NODE.PARTS'); END_LOCAL;
            {body} RETURN (found); END_FUNCTION;
            FUNCTION scenes_up(n : node) : SET OF scene; LOCAL all : SET OF node := up(n, []); found : SET OF scene := []; END_LOCAL;
            REPEAT i := 1 TO SIZEOF(all); found := found + USEDIN(all[i], 'S.SCENE.CONTENT'); END_REPEAT; RETURN (found); END_FUNCTION;
            ENTITY probe; n, other : node; c : context; s : scene;
            WHERE gathered : digest(scenes_up(n)) < 0; walked : digest(up(n, [other])) < 0; END_ENTITY; END_SCHEMA;"
        ));
        for seed in 0..4 {
            let model =
                try_model(&schema, &graph(&mut Rng::with_seed(seed), seed > 0, false)).unwrap();
            let plain = model.validate_with(&ValidateOptions::new().plain(true));
            assert_eq!(model.validate(), plain, "{body}");
        }
        let chain: String = (2..400)
            .map(|id| format!("#{id}=NODE((#{}),1,$);", id - 1))
            .collect();
        let rest =
            "#1=NODE((),1,$);#500=SCENE((#399),$);#501=CONTEXT(1);#502=PROBE(#1,#1,#501,#500);";
        let options = ValidateOptions::new().allow("probe.walked").max_depth(50);
        let findings = try_model(&schema, &(chain + rest))
            .unwrap()
            .validate_with(&options);
        assert_eq!(findings[0].kind(), FindingKind::Where, "{body}");
    }
}
