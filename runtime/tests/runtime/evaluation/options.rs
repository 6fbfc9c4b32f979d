//! Allowed rules, baselines, timings, progress and cancelling.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use express_runtime::{ErrorKind, FindingKind, Model, ValidateOptions};

use super::{messages, model};

fn shop(records: &str) -> Model {
    model(
        "TYPE price = INTEGER; WHERE positive : SELF > 0; END_TYPE;
        ENTITY item; name : STRING; cost : price; parts : OPTIONAL SET [1:?] OF item;
            UNIQUE once : name; WHERE named : name <> ''; cheap : cost < 100; END_ENTITY;
        RULE few FOR (item); WHERE one : SIZEOF(item) < 2; END_RULE;",
        records,
    )
}

#[test]
fn allowed_rules_are_left_out_and_counted() {
    let model = shop("#1=ITEM('',0,());#2=ITEM('',100,$);");
    let left = |pattern: &str| {
        let validation = model
            .validation(&ValidateOptions::new().allow(pattern))
            .unwrap();
        let mut rules = Vec::from_iter(validation.findings.iter().filter_map(|it| it.rule()));
        rules.sort_unstable();
        rules.dedup();
        (
            rules.join(" "),
            validation.allowed_rules,
            validation.allowed_findings,
        )
    };
    let cases = [
        (
            "ITEM.Named",
            "few.one item.cheap item.once item.parts price.positive",
            1,
            0,
        ),
        ("item", "few.one item.parts price.positive", 3, 0),
        ("*.*o*e", "item.cheap item.named item.parts", 3, 0),
        ("*", "item.parts", 5, 0),
        (
            "item.parts",
            "few.one item.cheap item.named item.once price.positive",
            0,
            1,
        ),
    ];
    for (pattern, rules, allowed_rules, allowed_findings) in cases {
        assert_eq!(
            left(pattern),
            (rules.to_owned(), allowed_rules, allowed_findings)
        );
    }
    let misspelt = ValidateOptions::new().allow("item.nmaed");
    assert_eq!(
        model.validation(&misspelt).unwrap_err().kind(),
        ErrorKind::NotFound
    );
    assert!(
        model.validate_with(&misspelt)[0]
            .message()
            .contains("item.nmaed")
    );
}

#[test]
fn a_baseline_outlasts_renumbering_and_hides_nothing_new() {
    let earlier =
        shop("#1=ITEM('a',100,$);\n#2=ITEM('a',1,(#1));\n#3=ITEM('b',1,(#9));").validate();
    let options = ValidateOptions::new().baseline(earlier.clone());
    let new = |records: &str| {
        let validation = shop(records).validation(&options).unwrap();
        assert_eq!(validation.known_findings, earlier.len());
        messages(&validation.findings).join("; ")
    };
    let renumbered = "\n\n#30=ITEM('b',1,(#77));#10=ITEM('a',100,$);#20=ITEM('a',1,(#10));";
    assert_eq!(new(renumbered), "");
    assert_eq!(
        new(&format!("#5=ITEM('c',100,$);{renumbered}")),
        "#5 item breaks item.cheap"
    );
    // Of two that read the same, the one with other values is the new one.
    assert_eq!(
        new(&renumbered.replace("'a',1,", "'a',200,")),
        "#20 item breaks item.cheap"
    );
}

#[test]
fn timings_name_each_rule_that_ran() {
    let model = shop("#1=ITEM('a',1,$);");
    let timings = model
        .validation(&ValidateOptions::new().timings(true))
        .unwrap()
        .timings;
    assert!(timings.is_sorted_by(|a, b| a.1 >= b.1));
    let mut names = Vec::from_iter(timings.iter().map(|it| it.0.as_str()));
    names.sort_unstable();
    assert_eq!(
        names,
        [
            "few.one",
            "item.cheap",
            "item.named",
            "item.once",
            "price.positive"
        ]
    );
    assert!(
        model
            .validation(&ValidateOptions::new())
            .unwrap()
            .timings
            .is_empty()
    );
}

#[test]
fn progress_is_reported_until_the_validation_is_cancelled() {
    let model = shop("#1=ITEM('a',1,$);");
    let (reports, flag) = (
        Arc::new(Mutex::new(Vec::new())),
        Arc::new(AtomicBool::new(false)),
    );
    let seen = reports.clone();
    let options = ValidateOptions::new()
        .cancel_on(flag.clone())
        .on_progress(move |it| seen.lock().unwrap().push((it.done, it.total)));
    assert!(model.validation(&options).is_ok());
    assert_eq!(*reports.lock().unwrap(), [(1, 3), (2, 3), (3, 3)]);

    let options = options.on_progress(move |_| flag.store(true, Ordering::Relaxed));
    assert_eq!(
        model.validation(&options).unwrap_err().kind(),
        ErrorKind::Cancelled
    );
    assert_eq!(
        model.validate_with(&options)[0].kind(),
        FindingKind::Unevaluated
    );
}

#[test]
fn another_edition_gets_a_warning() {
    let mut model = shop("");
    model.header_mut().schemas = vec!["S { 1 2 10303 214 -1 1 5 2 }".into()];
    let warnings =
        |model: &Model, part| model.validate_with(&ValidateOptions::new().edition(part, 3));
    assert!(
        warnings(&model, 214)[0]
            .message()
            .contains("version -1 of ISO 10303-214, but the schema is version 3")
    );
    assert_eq!(warnings(&model, 203), []);
    model.header_mut().schemas = vec!["S {1 0 10303 214 3 1 1}".into()];
    assert_eq!(warnings(&model, 214), []);
}

#[test]
fn a_baseline_tells_instances_without_a_key_by_their_values() {
    let of = |records| {
        model(
            "ENTITY e; name : STRING; n : INTEGER; WHERE n > 0; END_ENTITY;",
            records,
        )
    };
    let options = ValidateOptions::new().baseline(of("#1=E('a',0);#2=E('b',1);").validate());
    assert_eq!(of("#7=E('b',1);#8=E('a',0);").validate_with(&options), []);
    assert_eq!(
        messages(&of("#1=E('a',1);#2=E('b',0);").validate_with(&options)),
        ["#2 e breaks e.1"]
    );
}
