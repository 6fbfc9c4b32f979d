//! The type checker and its lints: what draws a warning, and what must not.

use crate::{codes, diagnose, sources};

const DECLARATIONS: &str = "
    TYPE label = STRING; END_TYPE;
    TYPE code = STRING; END_TYPE;
    TYPE short_label = label; END_TYPE;
    TYPE distance = REAL; END_TYPE;
    TYPE distances = LIST OF distance; END_TYPE;
    TYPE colour = EXTENSIBLE ENUMERATION OF (red, green, unset); END_TYPE;
    TYPE shade = ENUMERATION BASED_ON colour WITH (pink); END_TYPE;
    TYPE fruit = ENUMERATION OF (apple, unset); END_TYPE;
    TYPE datum = SELECT (label, distance); END_TYPE;
    TYPE owner = SELECT (person, car); END_TYPE;
    TYPE open = EXTENSIBLE SELECT (person); END_TYPE;
    TYPE tree = SELECT (distance, forest); END_TYPE;
    TYPE forest = LIST OF tree; END_TYPE;
    TYPE wood = LIST OF wood; END_TYPE;
    CONSTANT prefix : STRING := 'EXAMPLE' + '.'; END_CONSTANT;
    ENTITY vehicle SUPERTYPE OF (ONEOF (car, boat) ANDOR rental); END_ENTITY;
    ENTITY car SUBTYPE OF (vehicle); wheels : INTEGER; END_ENTITY;
    ENTITY boat SUBTYPE OF (vehicle); draught : distance; END_ENTITY;
    ENTITY rental SUBTYPE OF (vehicle); renter : person; END_ENTITY;
    ENTITY person; name : label; INVERSE rents : SET OF rental FOR renter; END_ENTITY;
    FUNCTION first(all : AGGREGATE OF GENERIC : t) : GENERIC : t; RETURN (all[1]); END_FUNCTION;
    FUNCTION heavy(c : car) : BOOLEAN; RETURN (c.wheels > 4); END_FUNCTION;";

const VALUES: &str = "
    n : INTEGER; x : REAL; any_number : NUMBER; s : label; bits : BINARY; b : BOOLEAN; l : LOGICAL;
    tint : colour; pale : shade; snack : fruit; d : datum; o : owner; wide : open; t : tree; w : wood;
    v : vehicle; c : car; ship : boat; hired : rental; p : person;
    xs : distances; cars : SET OF car; heap : BAG OF car; queue : LIST OF car;
    grid : ARRAY [1:3] OF REAL";

/// Each line is a case and, after `=>`, the codes that it draws.
#[track_caller]
fn table(cases: &str, within: impl Fn(&str) -> String) {
    let mut wrong = Vec::new();
    for line in cases.lines().filter(|it| !it.trim().is_empty()) {
        let (case, expected) = line.split_once("=>").unwrap_or((line, ""));
        let text = format!("{DECLARATIONS}\n{}", within(case));
        if codes(&text).join(" ") != expected.trim() {
            wrong.push(format!("{line}\n{}", diagnose(&sources(&text))));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[track_caller]
fn rules(cases: &str) {
    table(cases, |it| {
        format!("ENTITY e; {VALUES}; WHERE {it}; END_ENTITY;")
    });
}

#[track_caller]
fn statements(cases: &str) {
    table(cases, |it| {
        format!("FUNCTION f({VALUES}; g : GENERIC) : BOOLEAN; {it} RETURN (TRUE); END_FUNCTION;")
    });
}

#[test]
fn arithmetic_and_logic() {
    rules(
        "n + x * any_number / 2 ** n > -xs[1]
        n DIV 2 = n MOD 2
        s + 'a' LIKE 'a@'
        bits + %01 > bits
        b AND l OR NOT b XOR UNKNOWN
        {0 <= n < x}
        s + n = s => W0201
        s - 'a' = s => W0201
        n / s > 0 => W0201
        -s = s => W0201
        NOT n = 1 => W0201
        n AND b => W0201
        b AND n > 0 => W0201
        n LIKE 'a' => W0201
        {0 <= s < 1} => W0201
        EXISTS(c || n) => W0201",
    );
}

#[test]
fn comparisons() {
    rules(
        "(n = x) AND (s < 'a') AND (b = l) AND (tint < colour.red) AND (v :=: c) AND (c = hired)
        (cars = heap) AND (cars <= heap) AND (xs = [1, 2]) AND (w = w[1]) AND (t = w)
        n = s => W0201
        b = 1 => W0201
        bits = 'a' => W0201
        tint = 'red' => W0201
        c = p => W0201
        c :<>: ship => W0201
        c < v => W0201
        cars = queue => W0201
        cars < heap => W0201
        queue <= queue => W0201
        cars = c => W0201",
    );
}

#[test]
fn aggregates() {
    rules(
        "(c IN cars) AND (v IN queue) AND (n IN xs) AND (s IN ['a', 'b'])
        SIZEOF(cars + c + heap + queue) > SIZEOF(c + queue) + SIZEOF(cars - c) + SIZEOF(cars * heap)
        SIZEOF(cars + ship) > SIZEOF([1] + 'a')
        p IN cars => W0201
        c IN c => W0201
        s IN ['a', 1] => W0201
        SIZEOF(cars + 1) > 0 => W0201
        SIZEOF(cars - p) > 0 => W0201
        SIZEOF(cars * xs) > 0 => W0201
        SIZEOF(queue * queue) > 0 => W0201
        SIZEOF(grid + 1.0) > 0 => W0201
        SIZEOF([0 : 'a']) > 0 => W0211
        SIZEOF(QUERY(it <* cars | it.wheels > 2)) > 0
        SIZEOF(QUERY(it <* cars | it.wheels > 'a')) > 0 => W0201
        SIZEOF(QUERY(it <* c | it.wheels > 2)) > 0 => W0208
        SIZEOF(QUERY(it <* cars | it.wheels)) > 0 => W0210",
    );
}

#[test]
fn a_select_or_a_generic_value_is_silent_where_it_may_fit() {
    rules(
        "(d > 1) AND (d LIKE 'a') AND (d + 1 > 2) AND (LENGTH(d) > 0) AND (d[1] = 'a')
        heavy(o) AND heavy(v) AND heavy(hired) AND (o.name = 'a') AND (o.wheels > 0)
        (wide > 1) AND (SIZEOF(wide) > 0) AND (SIZEOF(t) > 0) AND (t[1][2] > 0) AND (? + 1 > ?)
        d = c => W0201
        SIZEOF(d) > 0 => W0202
        o > 1 => W0201
        o.name > 1 => W0201
        d => W0210",
    );
    statements("n := g + 1; s := g[1].name; IF g THEN c := g; END_IF; g := 'a';");
}

#[test]
fn paths() {
    rules(
        "(v.wheels > 0) AND (c.renter.name[1:2] = 'ab') AND (v\\boat.draught > grid[n]) AND (bits[1] = %1)
        xs[any_number] > xs[n DIV 2]
        ship.wheels > 0 => W0212
        ship\\car.wheels > 0 => W0212
        cars.wheels > 0 => W0212
        s.name = 'a' => W0212
        p.wheels > 0 => W0104
        v.wheels = 'a' => W0201
        n[1] > 0 => W0207
        xs['a'] > 0 => W0207
        xs[x] > 0 => W0207
        EXISTS(xs[1:2]) => W0207",
    );
}

#[test]
fn arguments() {
    rules(
        "ABS(n) + SQRT(n) + ATAN(x, 1) + LENGTH(s) + BLENGTH(bits) + HIINDEX(grid) + VALUE(s) > 0
        ODD(ABS(n)) AND VALUE_IN(xs, 1) AND VALUE_UNIQUE(cars) AND (NVL(x, 0) > 0) AND EXISTS(NVL(c, ship))
        first(cars).wheels > first(xs)
        c = vehicle() || car(4)
        SIZEOF(s) > 0 => W0202
        LENGTH(xs) > 0 => W0202
        SQRT(s) > 0 => W0202
        ODD(x) => W0202
        VALUE_IN(xs, 'a') => W0202
        NVL(x, 'a') > 0 => W0202
        SIZEOF(USEDIN(cars, '')) > 0 => W0202
        heavy(ship) => W0202
        heavy(cars) => W0202
        EXISTS(first(c)) => W0202
        first(xs) = 'a' => W0201
        c = car('four') => W0206",
    );
}

#[test]
fn assignments_and_other_statements() {
    statements(
        "x := n; n := any_number; b := l; v := c; c := v; c := hired; d := 'a'; cars := heap; xs := [1, 2.5];
        cars := []; grid := [0 : 3]; tint := pale; pale := pink; snack := unset; s := ?;
        INSERT(queue, c, 0); REMOVE(queue, 1);
        REPEAT i := 1 TO n BY 2 WHILE b UNTIL l; n := i; x := xs[i]; END_REPEAT;
        CASE tint OF red, shade.pink : ; END_CASE; CASE d OF 1, 'a' : ; END_CASE;
        n := x; => W0203
        n := n / 2; => W0203
        n := 'a'; => W0203
        b := UNKNOWN; => W0203
        c := ship; => W0203
        cars := c; => W0203
        cars := queue; => W0203
        xs := [1, 'a']; => W0203
        snack := red; => W0203
        ALIAS a FOR c; a.wheels := 'a'; END_ALIAS; => W0203
        RETURN (n); => W0204
        INSERT(cars, c, 0); => W0202
        INSERT(queue, p, 0); => W0202
        CASE n OF 'a' : ; END_CASE; => W0209
        CASE tint OF apple : ; END_CASE; => W0303
        IF n THEN ; END_IF; => W0210
        REPEAT WHILE s; ; END_REPEAT; => W0210
        REPEAT i := 1 TO xs; ; END_REPEAT; => W0211",
    );
}

#[test]
fn declarations() {
    table(
        "ENTITY e; n : INTEGER; DERIVE half : distance := n / 2; END_ENTITY;
        ENTITY e; n : INTEGER; DERIVE half : label := n / 2; END_ENTITY; => W0205
        ENTITY e; s : STRING; all : LIST [1:s] OF REAL; END_ENTITY; => W0211
        TYPE t = label; WHERE SELF > 0; END_TYPE; => W0201
        CONSTANT k : INTEGER := 'a'; END_CONSTANT; => W0203
        FUNCTION f : REAL; LOCAL s : STRING := 0; END_LOCAL; RETURN (0); END_FUNCTION; => W0203
        FUNCTION f : REAL; FUNCTION g : REAL; RETURN ('a'); END_FUNCTION; RETURN (g); END_FUNCTION; => W0204
        PROCEDURE q(VAR n : INTEGER); q('a'); END_PROCEDURE; => W0202
        RULE r FOR (car); WHERE SIZEOF(car); END_RULE; => W0210",
        str::to_owned,
    );
}

#[test]
fn strings_that_name_types_and_roles() {
    rules(
        "('EXAMPLE.CAR' IN TYPEOF(v)) AND ('EXAMPLE.RENTAL' IN TYPEOF(c)) AND ('EXAMPLE.OWNER' IN TYPEOF(p))
        (prefix + 'SHORT_LABEL' IN TYPEOF(d)) AND ('REAL' IN TYPEOF(d)) AND ('LIST' IN TYPEOF(t))
        (prefix + s IN TYPEOF(v)) AND ('example.stp' IN [s]) AND ('EXAMPLE.CAR' IN TYPEOF(wide))
        SIZEOF(USEDIN(p, 'EXAMPLE.RENTAL.RENTER') + USEDIN(p, '') + USEDIN(p, s)) > 0
        'EXAMPLE.CARS' IN TYPEOF(v) => W0301
        'Example.Car' IN TYPEOF(v) => W0301
        'CAR' IN TYPEOF(v) => W0301
        'OTHER.CAR' IN TYPEOF(v) => W0301
        prefix + 'BUS' IN TYPEOF(v) => W0301
        SIZEOF(['EXAMPLE.CAR', 'EXAMPLE.BUS'] * TYPEOF(v)) = 1 => W0301
        'EXAMPLE.RENTAL.OWNER' IN ROLESOF(p) => W0301
        SIZEOF(USEDIN(p, 'EXAMPLE.RENTAL')) > 0 => W0301
        SIZEOF(USEDIN(hired, 'EXAMPLE.PERSON.RENTS')) > 0 => W0301
        'EXAMPLE.BOAT' IN TYPEOF(c) => W0302
        'EXAMPLE.CAR' IN TYPEOF(cars) => W0302
        'EXAMPLE.CODE' IN TYPEOF(d) => W0302
        'STRING' IN TYPEOF(x) => W0302
        SIZEOF(TYPEOF(o) * ['EXAMPLE.BOAT']) = 1 => W0302
        SIZEOF(USEDIN(c, 'EXAMPLE.RENTAL.RENTER')) > 0 => W0302
        USEDIN(p, 'EXAMPLE.RENTAL.RENTER')[1].renter = 1 => W0201",
    );
}

#[test]
fn a_wrong_name_gets_the_right_one_as_help() {
    for (test, meant) in [
        ("'EXAMPLE.VEHICEL' IN TYPEOF(v)", "'EXAMPLE.VEHICLE'"),
        ("'Example.Car' IN TYPEOF(v)", "'EXAMPLE.CAR'"),
        ("'CAR' IN TYPEOF(v)", "'EXAMPLE.CAR'"),
        ("'real' IN TYPEOF(x)", "'REAL'"),
        (
            "p IN USEDIN(p, 'OLD.RENTAL.RENTR')",
            "'EXAMPLE.RENTAL.RENTER'",
        ),
        ("snack = colour.unset", "`fruit.unset`"),
    ] {
        let text = format!("{DECLARATIONS} ENTITY e; {VALUES}; WHERE {test}; END_ENTITY;");
        let report = diagnose(&sources(&text)).to_string();
        assert!(
            report.contains(&format!("did you mean {meant}?")),
            "{report}"
        );
    }
}

#[test]
fn a_short_form_may_test_for_a_schema_that_is_not_there() {
    let text = "SCHEMA a; USE FROM b; END_SCHEMA;
        SCHEMA b; ENTITY e; WHERE 'C.ELSEWHERE' IN TYPEOF(SELF); 'A.E' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;";
    assert_eq!(codes(text), [""; 0]);
    assert_eq!(codes(&text.replace("C.ELSE", "B.ELSE")), ["W0301"]);
}

#[test]
fn enumerations() {
    rules(
        "(tint = pale) AND (tint = shade.pink) AND (snack = unset) AND (tint IN [red, unset])
        tint = snack => W0303
        tint <> fruit.unset => W0303
        snack = red => W0303
        snack IN [fruit.apple, colour.red] => W0303",
    );
}

#[test]
fn one_mistake_draws_one_warning() {
    rules("SQRT((s + 1) * 2 - LENGTH(s)) > 0 => W0201");
}
