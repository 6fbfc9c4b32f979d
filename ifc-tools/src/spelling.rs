//! What a mistyped name may have meant.

/// `; did you mean `X`?`, or nothing if no candidate is near.
pub(crate) fn did_you_mean<'c>(
    word: &str,
    candidates: impl IntoIterator<Item = &'c str>,
) -> String {
    let (lower, allowed): (String, usize) = (word.to_lowercase(), (word.len() / 3).clamp(1, 3));
    let near = candidates
        .into_iter()
        .filter(|it| *it != word && it.len().abs_diff(word.len()) <= allowed);
    let scored = near.map(|it| (strsim::osa_distance(&lower, &it.to_lowercase()), it));
    let best: Option<(usize, &str)> = scored.filter(|&(distance, _)| distance <= allowed).min();
    best.map_or(String::new(), |(_, name)| {
        format!("; did you mean `{}`?", crate::terminal::safe(name))
    })
}
