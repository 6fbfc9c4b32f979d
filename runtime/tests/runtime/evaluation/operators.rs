//! Each operator at its edges (ISO 10303-11, clause 12).

use super::check_values;

#[test]
fn arithmetic() {
    check_values(
        "",
        "
        1 + 2 * 3 - 4 => 3
        1 + 0.5 => 1.5
        7 / 2 => 3.5
        4 / 2 => 2.0
        2 ** 10 => 1024
        2 ** (-1) => 0.5
        [7 DIV 2, (-7) DIV 2, 7 DIV (-2), 7.9 DIV 2] => [3, -4, -4, 3]
        [7 MOD 2, (-7) MOD 2, 7 MOD (-2), 6 MOD (-2)] => [1, 1, -1, 0]
        [-n, +n, -a.x] => [-4, 4, -1.0]
        [1 + ?, ? - 1, ? * ?, 1 / ?, ? DIV 0, ? MOD 1] => [?, ?, ?, ?, ?, ?]
        [? ** 2, -none.x] => [?, ?]
        1 / 0 => !division by zero
        1 DIV 0 => !division by zero
        1 MOD 0 => !division by zero
        9223372036854775807 + 1 => !no value in range
        (-9223372036854775807 - 1) DIV (-1) => !no value in range
        2 ** 64 => !no value in range
        1.E308 * 10 => !no value in range
        (-8.0) ** 0.5 => !no value in range
        1 + id('a') => !+ does not apply to 1 and 'a'",
    );
}

#[test]
fn three_valued_logic() {
    check_values(
        "",
        "
        [NOT TRUE, NOT FALSE, NOT UNKNOWN, NOT ?] => [FALSE, TRUE, UNKNOWN, UNKNOWN]
        [TRUE AND TRUE, TRUE AND UNKNOWN, UNKNOWN AND FALSE, ? AND TRUE, ? AND FALSE] => [TRUE, UNKNOWN, FALSE, UNKNOWN, FALSE]
        [FALSE OR FALSE, FALSE OR UNKNOWN, UNKNOWN OR TRUE, ? OR FALSE, ? OR TRUE] => [FALSE, UNKNOWN, TRUE, UNKNOWN, TRUE]
        [TRUE XOR TRUE, TRUE XOR FALSE, UNKNOWN XOR TRUE, ? XOR FALSE] => [FALSE, TRUE, UNKNOWN, UNKNOWN]
        TRUE OR FALSE XOR TRUE => FALSE
        (1 / 0 > 1) OR TRUE => TRUE
        (1 / 0 > 1) OR UNKNOWN => !division by zero
        NOT id(1) => !expected a logical value, found 1",
    );
}

#[test]
fn comparison_of_simple_values() {
    check_values(
        "",
        "
        [1 = 1.0, 1 <> 2, 1 < 1, 1 <= 1, 2 > 1.5, 1 >= 2] => [TRUE, TRUE, FALSE, TRUE, TRUE, FALSE]
        [? = ?, 1 <> ?, ? < 1, 1 >= ?, ? :=: ?, a :<>: ?] => [UNKNOWN, UNKNOWN, UNKNOWN, UNKNOWN, UNKNOWN, UNKNOWN]
        ['a' = 'A', '' < 'a', 'ab' < 'b', 'a' = 'a '] => [FALSE, TRUE, TRUE, FALSE]
        [%01 < %1, %1 < %10, %10 = %10] => [TRUE, TRUE, TRUE]
        [FALSE < UNKNOWN, UNKNOWN < TRUE, UNKNOWN = UNKNOWN] => [TRUE, TRUE, TRUE]
        [s.tint = green, red < s.tint, colour.blue <= green] => [TRUE, TRUE, FALSE]
        id(1) = 'a' => FALSE
        id(1) < 'a' => !< does not apply
        [{1 <= 1 < 2}, {1 < 1 < 2}, {1 < 2 <= 2}, {3 < 2 < ?}, {? < 2 < 1}] => [TRUE, FALSE, TRUE, UNKNOWN, UNKNOWN]",
    );
}

#[test]
fn comparison_of_instances() {
    check_values(
        "",
        r"
        [a = b, a :=: b, a :<>: b, a :=: a, a = s] => [TRUE, FALSE, TRUE, TRUE, FALSE]
        [a = c, c = c] => [UNKNOWN, TRUE]
        [a = point(1, 2), a :=: point(1, 2), a = point(2, ?)] => [TRUE, FALSE, FALSE]
        a\point = s\point => TRUE
        r1 = r2 => TRUE",
    );
}

#[test]
fn comparison_of_aggregates() {
    check_values(
        "",
        "
        [few = [1, 2, 2], few = [2, 1, 2], few = [1, 2], empty = []] => [TRUE, FALSE, FALSE, TRUE]
        [bag_of([1, 2, 2]) = [2, 1, 2], bag_of([1, 2, 2]) = [1, 1, 2]] => [TRUE, FALSE]
        [[a] = [b], [a] :=: [b], [a] :=: [a]] => [TRUE, FALSE, TRUE]
        [row = [7, 8, 9], row = [7, 8, 0]] => [UNKNOWN, FALSE]
        [empty <= set_of([1]), bag_of([1, 1]) <= bag_of([1, 2]), set_of([1, 2]) >= set_of([2]), empty >= ?] => [TRUE, FALSE, TRUE, UNKNOWN]",
    );
}

#[test]
fn membership() {
    check_values(
        "",
        "
        [2 IN few, 3 IN few, 1 IN empty, 2.0 IN few] => [TRUE, FALSE, FALSE, TRUE]
        [? IN few, 1 IN ?, 8 IN row, 9 IN row] => [UNKNOWN, UNKNOWN, UNKNOWN, TRUE]
        [a IN [b], a IN [b, a]] => [FALSE, TRUE]
        [1 IN [0 : 40, 1], 2 IN [0 : 40, 1], 2 IN [0 : 40, ?], -0.0 IN [0 : 40]] => [TRUE, FALSE, UNKNOWN, TRUE]
        1 IN id(1) => !expected an aggregate",
    );
}

#[test]
fn union_difference_and_intersection() {
    check_values(
        "",
        "
        set_of([1, 2]) + 2 + 3 => [1, 2, 3]
        bag_of([1]) + 1 + bag_of([1]) => [1, 1, 1]
        set_of([1]) + bag_of([2, 2]) => [1, 2]
        0 + few + 3 => [0, 1, 2, 2, 3]
        1 + set_of([1]) => [1]
        [1, 1] + set_of([2]) => [1, 2]
        [few + [], empty + empty] => [[1, 2, 2], []]
        list_of([[1]]) + [2] + [[3]] => [[1], [2], [3]]
        bag_of([1, 2, 2]) - 2 => [1, 2]
        bag_of([1, 2, 2]) - bag_of([2, 2, 2]) => [1]
        [set_of([1]) - 5, empty - 1] => [[1], []]
        bag_of([1, 2, 2, 2]) * bag_of([2, 2, 3]) => [2, 2]
        bag_of([2, 2]) * set_of([1, 2, 3]) => [2]
        [empty * [1], set_of([a]) * [b]] => [[], []]
        [few + ?, ? - few, empty * ?] => [?, ?, ?]
        few * id(2) => !* does not apply",
    );
}

#[test]
fn indexing_starts_at_the_declared_bound() {
    check_values(
        "",
        "
        [few[0], few[1], few[3], few[4], few[?], empty[1]] => [?, 1, 2, ?, ?, ?]
        [row[-2], row[-1], row[0], row[1], row[2]] => [?, 7, ?, 9, ?]
        [shifted[1], shifted[4], shifted[5]] => [?, 40, 50]
        [few[4 / 2], row[9223372036854775807]] => [2, ?]
        few[id(1.5)] => !expected an integer
        [id('größe')[3], id('größe')[4:5], id('ab')[0], id('ab')[2:3], id('ab')[2:1], id('ab')[?]] => ['ö', 'ße', ?, ?, ?, ?]
        [id(%0110)[2:3], %01 + %1, 'a' + id('') + 'b', 'a' + ?] => [%11, %011, 'ab', ?]",
    );
}

#[test]
fn initializers_and_queries() {
    check_values(
        "",
        "
        [1 : 2, 2 : 0, 3] => [1, 1, 3]
        [1 : ?] => ?
        [1 : -n] => !a repetition of 0 or more
        QUERY(i <* few | i > 1) => [2, 2]
        QUERY(i <* few | i > ?) => []
        QUERY(i <* empty | TRUE) => []
        QUERY(i <* id(?) | TRUE) => ?
        QUERY(i <* row | i > 7) => [?, ?, 9]
        QUERY(i <* few | SIZEOF(QUERY(j <* few | j = i)) = 1) => [1]
        QUERY(i <* few | SIZEOF(QUERY(j <* few | j + few[1] > id(i + 1))) = few[1] + 1) => [1]
        QUERY(i <* id(a) | TRUE) => !expected an aggregate, found #2 point",
    );
}

#[test]
fn qualifiers_and_constructors() {
    check_values(
        "",
        r"
        [a.x, a.twice, c.y, none.x, a.tint] => [1.0, 2.0, ?, ?, ?]
        [s\point.x, a\spot.x, none\point.x] => [1.0, ?, ?]
        [a.paths, a.visits, c.paths] => [[#6 path], [#6 path, #6 path], []]
        point(1, 2) || spot(red) => spot(1.0, 2.0, red)
        a\point || spot(blue) => spot(1.0, 2.0, blue)
        id(point(3, ?) || spot(red)).twice => 6.0
        id(point(3, ?)).paths => []
        none || spot(red) => ?
        id(1) || spot(red) => !|| does not apply",
    );
}

#[test]
fn like() {
    check_values(
        "",
        r"
        ['' LIKE '', 'a' LIKE '', '' LIKE '*', '' LIKE '?', ? LIKE '*', 'a' LIKE ?] => [TRUE, FALSE, TRUE, FALSE, UNKNOWN, UNKNOWN]
        ['aB3-' LIKE '@^#?', 'ab' LIKE '@^', '3' LIKE '@', 'a' LIKE 'A'] => [TRUE, FALSE, FALSE, FALSE]
        ['abcabd' LIKE 'a*d', 'abc' LIKE 'a&', 'abc' LIKE 'a&c', 'one two' LIKE '$ two', 'one two' LIKE '$'] => [TRUE, TRUE, FALSE, TRUE, FALSE]
        ['*' LIKE '\*', 'a' LIKE '\*', '\' LIKE '\\', 'a' LIKE '!#', '1' LIKE '!#', 'a' LIKE '!a'] => [TRUE, FALSE, TRUE, TRUE, FALSE, FALSE]
        'aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa' LIKE '*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*b' => FALSE",
    );
}
