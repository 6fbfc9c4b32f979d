//! Precedence, literals and the binding of names.

use express_parser::schema::{Expr, ExprKind, Qualifier, StatementKind, Unit};

use crate::{entity, sources};

/// These tests are about names and structure, so the types in them need not fit.
fn codes(text: &str) -> Vec<&'static str> {
    let mut codes = crate::codes(text);
    codes.retain(|code| *code < "W02");
    codes
}

#[track_caller]
fn unit(text: &str) -> Unit {
    assert_eq!(codes(text), [""; 0]);
    express_parser::check(&sources(text)).unwrap()
}

/// An expression with its structure and its bindings spelled out.
fn show(unit: &Unit, expr: &Expr) -> String {
    let all = |exprs: &[Expr]| {
        exprs
            .iter()
            .map(|it| show(unit, it))
            .collect::<Vec<_>>()
            .join(", ")
    };
    match &expr.kind {
        ExprKind::Integer(value) => value.to_string(),
        ExprKind::Variable(id) => format!("{:?}:{}", unit[*id].kind, unit[*id].name),
        ExprKind::Attribute(id) => format!("attribute:{}", unit[*id].name),
        ExprKind::Constant(id) => format!("constant:{}", unit[*id].name),
        ExprKind::Item(id, name) => format!("{}.{name}", unit[*id].name),
        ExprKind::Population(id) => format!("all:{}", unit[*id].name),
        ExprKind::Call(id, arguments) => format!("call:{}({})", unit[*id].name, all(arguments)),
        ExprKind::Construct(id, arguments) => format!("new:{}({})", unit[*id].name, all(arguments)),
        ExprKind::Builtin(builtin, arguments) => {
            format!("{}({})", builtin.as_str(), all(arguments))
        }
        ExprKind::Unary(op, operand) => format!("({} {})", op.as_str(), show(unit, operand)),
        ExprKind::Query(it) => format!(
            "query({} | {})",
            show(unit, &it.source),
            show(unit, &it.condition)
        ),
        ExprKind::Chain(first, rest) => {
            let rest: String = rest
                .iter()
                .map(|(op, it)| format!(" {} {}", op.as_str(), show(unit, it)))
                .collect();
            format!("({}{rest})", show(unit, first))
        }
        ExprKind::Path(base, qualifiers) => {
            qualifiers
                .iter()
                .fold(show(unit, base), |text, it| match it {
                    Qualifier::Attribute(name) => format!("{text}.{name}"),
                    Qualifier::Group(id) => format!("{text}\\{}", unit[*id].name),
                    Qualifier::Index(index) => format!("{text}[{}]", show(unit, index)),
                    Qualifier::Range(first, last) => {
                        format!("{text}[{}:{}]", show(unit, first), show(unit, last))
                    }
                })
        }
        other => format!("{other:?}"),
    }
}

fn in_entity(expression: &str) -> String {
    format!("
        CONSTANT limit : INTEGER := 1; size : INTEGER := 2; END_CONSTANT;
        TYPE Kind = ENUMERATION OF (Point, line); END_TYPE;
        ENTITY point; x : REAL; END_ENTITY;
        ENTITY space_point SUBTYPE OF (point); z : REAL; END_ENTITY;
        FUNCTION zero : INTEGER; RETURN (0); END_FUNCTION;
        ENTITY e; size : INTEGER; kind : Kind; points : LIST OF point; WHERE {expression}; END_ENTITY;")
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (written, read) in cases {
        let unit = unit(&in_entity(written));
        assert_eq!(show(&unit, &entity(&unit, "e").where_rules[0].expr), *read);
    }
}

#[test]
fn operators_have_the_precedence_of_the_standard() {
    check(&[
        ("1 - 2 + 3", "(1 - 2 + 3)"),
        ("1 + 2 * 3 ** 4 - 5", "(1 + (2 * (3 ** 4)) - 5)"),
        (
            "1 * 2 + 3 < 4 OR 5 AND 6",
            "(((1 * 2) + 3) < (4 OR (5 AND 6)))",
        ),
        ("1 - (2 - 3)", "(1 - (2 - 3))"),
        ("-1 ** 2", "((- 1) ** 2)"),
        ("NOT 1 IN 2 || 3", "((NOT 1) IN (2 || 3))"),
    ]);
}

#[test]
fn literals_are_decoded() {
    check(&[
        ("'it''s -- (* text'", r#"String("it's -- (* text")"#),
        ("'two\nlines'", r#"String("two\nlines")"#),
        ("\"000000DF0001F600\"", r#"String("ß😀")"#),
        ("%010", r#"Binary("010")"#),
        ("1.e-2", "Real(0.01)"),
        ("unknown", "Logical(None)"),
    ]);
}

#[test]
fn names_bind_to_the_innermost_meaning() {
    check(&[
        (
            "SIZE + limit + zero",
            "(attribute:size + constant:limit + call:zero())",
        ),
        ("kind = kind.POINT", "(attribute:kind = Kind.Point)"),
        ("point <> point(1)", "(Kind.Point <> new:point(1))"),
        (
            "QUERY(size <* points | size.z) + size",
            "(query(attribute:points | Query:size.z) + attribute:size)",
        ),
        (
            "points[1]\\space_point.z[1:2]",
            "attribute:points[1]\\space_point.z[1:2]",
        ),
        ("sizeof(space_point)", "SIZEOF(all:space_point)"),
    ]);
}

#[test]
fn a_rule_sees_its_populations_before_items() {
    let unit = unit(&format!(
        "{} RULE r FOR (point); WHERE point; END_RULE;",
        in_entity("TRUE")
    ));
    assert_eq!(
        show(&unit, &unit.rules().next().unwrap().1.where_rules[0].expr),
        "all:point"
    );
}

#[test]
fn a_loop_variable_hides_a_parameter_only_inside_the_loop() {
    let unit = unit(
        "FUNCTION f(i : INTEGER) : INTEGER; REPEAT i := i TO 2; RETURN (i); END_REPEAT; RETURN (i); END_FUNCTION;",
    );
    let statements = &unit.functions().next().unwrap().1.body.statements;
    let StatementKind::Repeat(repeat) = &statements[0].kind else {
        panic!("not a loop")
    };
    let returned = [&repeat.body[0], &statements[1]].map(|it| match &it.kind {
        StatementKind::Return(Some(value)) => show(&unit, value),
        other => panic!("{other:?}"),
    });
    assert_eq!(returned, ["Repeat:i", "Parameter:i"]);
    assert_eq!(
        show(&unit, &repeat.increment.as_ref().unwrap().from),
        "Parameter:i"
    );
}

#[test]
fn wrong_names_in_expressions_are_found() {
    for (expression, code) in [
        ("sise > 0", "E0202"),
        ("points[1].w", "E0207"),
        ("QUERY(p <* points | p.size)", "W0104"),
        ("points[1]\\nothing.w", "E0202"),
        ("zero(1)", "E0401"),
        ("point(1, 2, 3)", "E0401"),
        ("limit(1)", "E0203"),
    ] {
        assert_eq!(codes(&in_entity(expression)), [code], "{expression}");
    }
}

#[test]
fn the_text_of_an_expression_is_one_tidy_line() {
    let unit = unit(&in_entity(
        "( size+1 ) *(* twice *)2 -- so\n > sizeof ( points [ 1 : -limit ] )",
    ));
    assert_eq!(
        unit.expr_text(&entity(&unit, "e").where_rules[0].expr),
        "(size + 1) * 2 > SIZEOF(points[1:-limit])"
    );
}

#[test]
fn the_items_of_a_nested_type_stay_inside_its_function() {
    let function =
        "FUNCTION f : GENERIC; TYPE t = ENUMERATION OF (p); END_TYPE; RETURN (p); END_FUNCTION;";
    unit(function);
    assert_eq!(
        codes(&format!("{function} ENTITY e; WHERE p = f; END_ENTITY;")),
        ["E0202"]
    );
}
