//! What would not end, or would exhaust the stack or memory, is reported.

use express_runtime::{FindingKind, ValidateOptions};

use super::{messages, model, try_dictionary, try_model};

const CHAIN: &str =
    "ENTITY link; next : OPTIONAL link; DERIVE depth : INTEGER := NVL(next.depth, 0) + 1;
    WHERE wr1 : depth > 0; END_ENTITY;";

/// Checks why a function with this body cannot be evaluated.
#[track_caller]
fn check_stops(body: &str, reason: &str) {
    let schema = format!(
        "ENTITY box; inside : OPTIONAL box; WHERE wr1 : f(SELF); END_ENTITY;
         FUNCTION f(b : box) : LOGICAL; LOCAL x, y : GENERIC; END_LOCAL; {body} RETURN (TRUE); END_FUNCTION;"
    );
    let findings =
        model(&schema, "#1=BOX($);").validate_with(&ValidateOptions::new().max_steps(200_000));
    assert_eq!(findings.len(), 1);
    assert_eq!(findings[0].kind(), FindingKind::Unevaluated);
    assert!(findings[0].message().contains(reason), "{}", findings[0]);
}

#[test]
fn endless_work_meets_a_limit() {
    check_stops("REPEAT WHILE TRUE; ; END_REPEAT;", "step limit");
    let depth = match cfg!(feature = "parallel") {
        true => "depth limit of 5000 calls",
        false => "depth limit of the stack",
    };
    check_stops("RETURN (f(b) OR f(b));", depth);
    check_stops("x := [1 : 1000000000000];", "size limit");
    check_stops(
        "x := 'a'; REPEAT WHILE TRUE; x := x + x; END_REPEAT;",
        "step limit",
    );
    check_stops(
        "x := [1]; REPEAT WHILE TRUE; x := x + x; END_REPEAT;",
        "step limit",
    );
    check_stops("REPEAT WHILE TRUE; x := [x]; END_REPEAT;", "nesting limit");
    check_stops(
        "REPEAT WHILE TRUE; b.inside := b; END_REPEAT;",
        "nesting limit",
    );
    check_stops(
        "x := 1; y := 1; REPEAT i := 1 TO 99; x := [x, x]; y := [y, y]; END_REPEAT; RETURN (x = y);",
        "step limit",
    );
}

#[test]
fn cyclic_data_meets_the_depth_limit() {
    let model = model(CHAIN, "#1=LINK(#2);#2=LINK(#1);#3=LINK($);");
    let findings = model.validate_with(&ValidateOptions::new().max_depth(9));
    let reason = "cannot be checked against link.wr1: it passes the depth limit of 9 calls; the data may be cyclic";
    assert_eq!(
        messages(&findings),
        [format!("#1 link {reason}"), format!("#2 link {reason}")]
    );
    assert!(
        model
            .instance(1)
            .unwrap()
            .attribute("depth")
            .unwrap_err()
            .message()
            .contains("depth limit")
    );
}

#[cfg(feature = "parallel")]
#[test]
fn deep_data_does_not_depend_on_the_stack_of_the_caller() {
    let records: String = (1..3000)
        .map(|id| format!("#{id}=LINK(#{});", id + 1))
        .collect();
    let model = model(CHAIN, &(records + "#3000=LINK($);"));
    let work = move || {
        (
            model
                .instance(1)
                .unwrap()
                .attribute("depth")
                .unwrap()
                .as_i64(),
            model.validate(),
        )
    };
    let thread = std::thread::Builder::new()
        .stack_size(512 << 10)
        .spawn(work)
        .unwrap();
    assert_eq!(thread.join().unwrap(), (Some(3000), Vec::new()));
}

#[test]
fn sets_grow_and_are_searched_in_steps_proportional_to_their_size() {
    let schema = "ENTITY e; WHERE wr1 : f(20000) = 20000; END_ENTITY;
        FUNCTION f(n : INTEGER) : INTEGER; LOCAL s : SET OF INTEGER := []; END_LOCAL;
        REPEAT i := 1 TO n; IF NOT (i IN s) THEN s := s + i + 1; END_IF; END_REPEAT; RETURN (SIZEOF(s)); END_FUNCTION;";
    assert_eq!(
        model(schema, "#1=E();").validate_with(&ValidateOptions::new().max_steps(400_000)),
        []
    );
}

#[test]
fn the_deepest_expression_that_parses_is_evaluated_and_printed() {
    let schema = |depth: usize| {
        let rule = format!(
            "{}a{}",
            "-ABS(1 + 2 * ".repeat(depth),
            " ** 0)".repeat(depth)
        );
        format!("SCHEMA s; ENTITY e; a : INTEGER; WHERE wr1 : {rule} > 0; END_ENTITY; END_SCHEMA;")
    };
    let depths: Vec<usize> = (1..2_000).collect();
    let deepest = depths.partition_point(|&depth| try_dictionary(&schema(depth)).is_ok());
    let findings = try_model(&try_dictionary(&schema(deepest)).unwrap(), "#1=E(1);")
        .unwrap()
        .validate();
    if cfg!(feature = "parallel") {
        assert_eq!(messages(&findings), ["#1 e breaks e.wr1"]);
    } else {
        // No other thread can take over when the caller's stack is used up.
        assert_eq!(findings.len(), 1);
        assert_eq!(findings[0].kind(), FindingKind::Unevaluated);
    }
    assert!(schema(deepest).contains(findings[0].expression().unwrap()));
}
