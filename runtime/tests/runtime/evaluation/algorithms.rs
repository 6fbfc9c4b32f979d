//! Each statement, and the built-in procedures (ISO 10303-11, clauses 13 and 16).

use super::check_values;

#[test]
fn repeat() {
    check_values(
        "
        FUNCTION count(first, last, step : NUMBER) : LIST OF NUMBER;
          LOCAL r : LIST OF NUMBER := []; END_LOCAL;
          REPEAT i := first TO last BY step; r := r + i; END_REPEAT; RETURN (r);
        END_FUNCTION;
        FUNCTION controlled(before, after : LOGICAL) : LIST OF INTEGER;
          LOCAL r : LIST OF INTEGER := []; END_LOCAL;
          REPEAT i := 1 TO 9 WHILE before UNTIL after;
            IF i = 2 THEN SKIP; END_IF; IF i = 4 THEN ESCAPE; END_IF; r := r + i;
          END_REPEAT; RETURN (r);
        END_FUNCTION;",
        "
        [count(1, 3, 1), count(3, 1, -2), count(1, 0, 1), count(1, ?, 1), count(0, 1, 0.5)] => [[1, 2, 3], [3, 1], [], [], [0, 0.5, 1.0]]
        count(9223372036854775807, 9223372036854775807, 1) => [9223372036854775807]
        count(1, 2, 0) => !an increment other than zero, found 0, in count
        [controlled(TRUE, FALSE), controlled(UNKNOWN, FALSE), controlled(TRUE, TRUE), controlled(TRUE, ?)] => [[1, 3], [], [1], [1, 3]]",
    );
}

#[test]
fn branches() {
    check_values(
        "
        FUNCTION branch(c : LOGICAL) : INTEGER; IF c THEN RETURN (1); ELSE BEGIN ; RETURN (2); END; END_IF; END_FUNCTION;
        FUNCTION pick(c : colour) : STRING;
          CASE c OF red, green : RETURN ('warm'); green : RETURN ('late'); blue : ; OTHERWISE : RETURN ('none'); END_CASE;
        END_FUNCTION;",
        "
        [branch(TRUE), branch(FALSE), branch(UNKNOWN), branch(?)] => [1, 2, 2, 2]
        [pick(green), pick(blue), pick(?)] => ['warm', ?, 'none']",
    );
}

#[test]
fn assignment_copies_and_gives_the_declared_type() {
    check_values(
        "
        FUNCTION moved(p : point) : LIST OF REAL;
          LOCAL q : point := p; l : LIST OF point; END_LOCAL;
          q.x := 5; l := [q, q]; l[2].x := l[1].x + 1; RETURN ([p.x, q.twice, l[1].x, l[2].x]);
        END_FUNCTION;
        FUNCTION filled(low, at : INTEGER) : GENERIC;
          LOCAL r : ARRAY [low:low + 1] OF REAL; END_LOCAL; r[at] := 1; RETURN ([LOINDEX(r), r]);
        END_FUNCTION;
        FUNCTION short(at : INTEGER) : GENERIC;
          LOCAL r : ARRAY [0:3] OF INTEGER := [7]; END_LOCAL; r[at] := 1; RETURN (r);
        END_FUNCTION;
        FUNCTION typed : GENERIC;
          LOCAL d : radius := 1; s : SET [1:4] OF INTEGER := [1, 1]; t : STRING := 'abcd'; END_LOCAL;
          t[2:3] := 'x'; RETURN (['S.DISTANCE' IN TYPEOF(d), s, HIBOUND(s), t]);
        END_FUNCTION;
        FUNCTION aliased(l : LIST OF INTEGER) : LIST OF INTEGER;
          LOCAL i : INTEGER := 1; END_LOCAL;
          ALIAS m FOR l[i]; i := 2; m := m + 10; l[3] := m; END_ALIAS; RETURN (l);
        END_FUNCTION;",
        "
        [moved(a), a.x] => [[1.0, 10.0, 5.0, 6.0], 1.0]
        moved(none) => !expected an instance to assign to
        filled(0, 1) => [0, [?, 1.0]]
        filled(0, 2) => !an assignment at index 2 is out of range
        short(2) => [7, ?, 1, ?]
        short(4) => !an assignment at index 4 is out of range
        typed => [TRUE, [1], 4, 'axd']
        aliased(few) => [11, 2, 11]",
    );
}

#[test]
fn procedures_and_scopes() {
    check_values(
        "
        PROCEDURE bump(VAR x : INTEGER; step : INTEGER); x := x + step; step := 0; RETURN; x := 0; END_PROCEDURE;
        FUNCTION outer(k : INTEGER) : GENERIC;
          FUNCTION inner(j : INTEGER) : INTEGER; IF j = 0 THEN RETURN (k); END_IF; RETURN (inner(j - 1) + ten); END_FUNCTION;
          CONSTANT ten : INTEGER := 10; END_CONSTANT;
          LOCAL l : LIST OF INTEGER := [1, 2]; END_LOCAL;
          bump(l[2], k); RETURN ([l, k, inner(2)]);
        END_FUNCTION;
        FUNCTION inserted(l : LIST OF INTEGER; at : INTEGER) : GENERIC; INSERT(l, 0, at); RETURN (l); END_FUNCTION;
        FUNCTION removed(l : LIST OF INTEGER; at : INTEGER) : GENERIC; REMOVE(l, at); RETURN (l); END_FUNCTION;",
        "
        outer(3) => [[1, 5], 3, 23]
        [inserted([], 0), inserted([1], 0), inserted([1], 1)] => [[0], [0, 1], [1, 0]]
        inserted([1], 2) => !INSERT at index 2 is out of range
        inserted([1], ?) => !INSERT at index ? is out of range
        [removed([1], 1), removed(few, 3)] => [[], [1, 2]]
        removed([1], 0) => !REMOVE at index 0 is out of range
        removed([], 1) => !out of range",
    );
}
