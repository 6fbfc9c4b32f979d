//! What a mistyped name may have meant.

/// `; did you mean `X`?`, or nothing if no candidate is near. One in another letter case is the nearest.
pub fn did_you_mean<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let all: Vec<&str> = candidates.into_iter().filter(|it| *it != word).collect();
    let same: Option<&str> = all.iter().copied().find(|it| it.eq_ignore_ascii_case(word));
    let best: Option<&str> = same.or_else(|| closest(word, all));
    best.map_or(String::new(), |it| {
        format!("; did you mean `{}`?", it.replace(char::is_control, " "))
    })
}

/// The candidate that `word` most likely misspells.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = (word.len() / 3).min(3);
    let word = word.to_ascii_lowercase();
    let scored = candidates
        .into_iter()
        .filter(|candidate| word.len() < 200 && candidate.len().abs_diff(word.len()) <= allowed)
        .filter(|candidate| missing_letters(&word, candidate) <= allowed)
        .map(|candidate| {
            (
                strsim::osa_distance(&word, &candidate.to_ascii_lowercase()),
                candidate,
            )
        });
    scored
        .filter(|(distance, _)| (1..=allowed).contains(distance))
        .min()
        .map(|(_, candidate)| candidate)
}

/// How many letters of `word` the candidate lacks: no more than their distance, and much quicker.
fn missing_letters(word: &str, candidate: &str) -> usize {
    // The low five bits tell letters apart, whatever their case.
    let slot = |byte: u8| usize::from(byte % 32);
    let mut spare: [isize; 32] = [0; 32];
    candidate.bytes().for_each(|byte| spare[slot(byte)] += 1);
    word.bytes().for_each(|byte| spare[slot(byte)] -= 1);
    spare.iter().map(|&it| it.min(0).unsigned_abs()).sum()
}

#[test]
fn only_a_near_name_is_suggested() {
    let names = ["Wall", "Walk", "Slab"];
    assert_eq!(did_you_mean("walk", names), "; did you mean `Walk`?");
    assert_eq!(did_you_mean("Salb", names), "; did you mean `Slab`?");
    assert_eq!(did_you_mean("Door", names), "");
}
