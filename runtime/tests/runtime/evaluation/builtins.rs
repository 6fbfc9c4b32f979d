//! Each built-in function at its edges (ISO 10303-11, clause 15).

use super::check_values;

#[test]
fn numeric_functions() {
    check_values(
        "",
        "
        [ABS(-2), ABS(-2.5), SQRT(0), SQRT(9), EXP(0)] => [2, 2.5, 0.0, 3.0, 1.0]
        [SIN(0), COS(0), TAN(0), ACOS(1), ASIN(1) = PI / 2] => [0.0, 1.0, 0.0, 0.0, TRUE]
        [LOG(CONST_E), LOG2(8), LOG10(100)] => [1.0, 3.0, 2.0]
        [ATAN(1, 0) = PI / 2, ATAN(-1, 0) = -PI / 2, ATAN(1, -1) = -PI / 4] => [TRUE, TRUE, TRUE]
        [ODD(0), ODD(-3), ODD(?)] => [FALSE, TRUE, UNKNOWN]
        [ABS(?), SQRT(?), EXP(?), SIN(?), COS(?), TAN(?)] => [?, ?, ?, ?, ?, ?]
        [ACOS(?), ASIN(?), ATAN(?, 1), LOG(?), LOG2(?), LOG10(?)] => [?, ?, ?, ?, ?, ?]
        SQRT(-1) => !SQRT(-1) is not defined
        ACOS(1.5) => !not defined
        ASIN(-1.5) => !not defined
        ATAN(0, 0) => !not defined
        LOG(0) => !not defined
        LOG2(-1) => !not defined
        LOG10(0) => !not defined
        EXP(1000) => !not defined
        ABS(-9223372036854775807 - 1) => !not defined",
    );
}

#[test]
fn sizes_and_bounds() {
    check_values(
        "",
        "
        [SIZEOF(few), LOINDEX(few), HIINDEX(few), LOBOUND(few), HIBOUND(few)] => [3, 1, 3, 1, 5]
        [SIZEOF(row), LOINDEX(row), HIINDEX(row), LOBOUND(row), HIBOUND(row)] => [3, -1, 1, -1, 1]
        [SIZEOF(empty), LOINDEX(empty), HIINDEX(empty), LOBOUND(empty), HIBOUND(empty)] => [0, 1, 0, 0, ?]
        [LOINDEX(shifted), HIINDEX(shifted), HIBOUND(capped)] => [4, 5, 4]
        [SIZEOF(?), LOINDEX(?), HIINDEX(?), LOBOUND(?), HIBOUND(?)] => [?, ?, ?, ?, ?]
        [LENGTH(''), LENGTH('größe'), LENGTH(?), BLENGTH(%010), BLENGTH(?)] => [0, 5, ?, 3, ?]
        SIZEOF(id(1)) => !expected an aggregate",
    );
}

#[test]
fn existence_and_values() {
    check_values(
        "",
        "
        [EXISTS(a), EXISTS(none), EXISTS(empty), EXISTS(UNKNOWN), EXISTS(row[0])] => [TRUE, FALSE, TRUE, TRUE, FALSE]
        [NVL(1, 2), NVL(?, 2), NVL(?, ?)] => [1, 2, ?]
        [VALUE('12'), VALUE('-1.5E2'), VALUE('abc'), VALUE(''), VALUE('inf'), VALUE(?)] => [12, -150.0, ?, ?, ?, ?]
        [VALUE_IN([b], a), VALUE_IN([s], a), VALUE_IN(empty, 1), VALUE_IN(row, 8), VALUE_IN(?, 1)] => [TRUE, FALSE, FALSE, UNKNOWN, UNKNOWN]
        [VALUE_UNIQUE(empty), VALUE_UNIQUE(few), VALUE_UNIQUE([a, b]), VALUE_UNIQUE([a, s]), VALUE_UNIQUE(row), VALUE_UNIQUE(?)] => [TRUE, FALSE, FALSE, TRUE, UNKNOWN, UNKNOWN]",
    );
}

#[test]
fn format() {
    check_values(
        "",
        "
        [FORMAT(10, '+7I'), FORMAT(10, '+07I'), FORMAT(32.777, '6I'), FORMAT(-123, '2I')] => ['    +10', '+000010', '    33', '-123']
        [FORMAT(123.456789, '8.2F'), FORMAT(10, '10.3E'), FORMAT(-0.00123, '8.2E')] => ['  123.46', ' 1.000E+01', '-1.23E-03']
        [FORMAT(7123.456, '###,###.##'), FORMAT(7123.456, '###.###,##')] => ['  7,123.46', '  7.123,46']
        [FORMAT(-10, '(###)'), FORMAT(10, '(###)'), FORMAT(-10, '####'), FORMAT(1234, '##')] => ['( 10)', '  10 ', ' -10', '1234']
        [FORMAT(5, ''), FORMAT(?, '1I'), FORMAT(1, ?)] => ['      5', ?, ?]
        FORMAT(1, 'x') => !not defined
        FORMAT(1, '99999999999I') => !not defined",
    );
}

#[test]
fn type_of() {
    check_values(
        "",
        "
        TYPEOF(s) => ['S.POINT', 'S.SPOT', 'S.AMOUNT']
        TYPEOF(size) => ['S.DISTANCE', 'S.RADIUS', 'S.AMOUNT', 'REAL', 'NUMBER']
        [TYPEOF(?), TYPEOF(1), TYPEOF(''), TYPEOF(few), TYPEOF(red)] => [[], ['INTEGER', 'REAL', 'NUMBER'], ['STRING'], ['LIST'], ['S.COLOUR']]
        [TYPEOF(TRUE), TYPEOF(UNKNOWN), TYPEOF(%1), TYPEOF(row)] => [['BOOLEAN', 'LOGICAL'], ['LOGICAL'], ['BINARY'], ['ARRAY']]
        TYPEOF(size + 1) => ['REAL', 'NUMBER']
        ['S.' + 'POINT' IN TYPEOF(s), 'S.AMOUNT' IN TYPEOF(size), 'S.SPOT' IN TYPEOF(a), 'S.POINT' IN TYPEOF(none), 's.point' IN TYPEOF(a), 'T.POINT' IN TYPEOF(a)] => [TRUE, TRUE, FALSE, FALSE, FALSE, FALSE]
        ['S.' + 'POINT' IN id(TYPEOF(s)), 'S.AMOUNT' IN id(TYPEOF(size)), 'S.SPOT' IN id(TYPEOF(a)), 'S.POINT' IN id(TYPEOF(none)), 's.point' IN id(TYPEOF(a)), 'T.POINT' IN id(TYPEOF(a))] => [TRUE, TRUE, FALSE, FALSE, FALSE, FALSE]
        [SIZEOF(['S.POINT', 'S.POINT', 'S.SPOT', 'S.PATH'] * TYPEOF(s)), SIZEOF(TYPEOF(none) * ['S.POINT'])] => [2, 0]
        [SIZEOF(['S.POINT', 'S.POINT', 'S.SPOT', 'S.PATH'] * id(TYPEOF(s))), SIZEOF(['REAL', 'S.RADIUS'] * TYPEOF(size))] => [2, 2]",
    );
}

#[test]
fn usage() {
    check_values(
        "",
        "
        [USEDIN(a, 'S.PATH.POINTS'), USEDIN(a, id('S.PATH.POINTS')), USEDIN(c, 'S.PATH.POINTS')] => [[#6 path], [#6 path], []]
        [SIZEOF(USEDIN(a, '')), USEDIN(SELF, ''), USEDIN(a, 'S.PATH.NOTHING'), USEDIN(a, 'T.PATH.POINTS')] => [2, [], [], []]
        [USEDIN(?, ''), USEDIN(a, ?), USEDIN(point(1, 2), '')] => [?, ?, []]
        [ROLESOF(a), ROLESOF(SELF), ROLESOF(?)] => [['S.PATH.POINTS', 'S.PROBE.A'], [], ?]",
    );
}
