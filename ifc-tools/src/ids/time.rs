//! The order of XSD's dates, times and durations.

use std::cmp::Ordering;

use oxsdatatypes::{Date, DateTime, Duration, Time};

pub(super) enum Temporal {
    /// A date stands for its first moment.
    Moment(DateTime),
    Time(Time),
    Duration(Duration),
}

impl Temporal {
    pub fn parse(text: &str) -> Option<Self> {
        let text: &str = text.trim();
        let day = || DateTime::try_from(text.parse::<Date>().ok()?).ok();
        let moment: Option<Self> = text.parse().ok().or_else(day).map(Self::Moment);
        moment
            .or_else(|| text.parse().ok().map(Self::Time))
            .or_else(|| text.parse().ok().map(Self::Duration))
    }

    /// `None` for two kinds, and where the order depends on a missing time zone or on a month's length.
    pub fn order(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Moment(a), Self::Moment(b)) => a.partial_cmp(b),
            (Self::Time(a), Self::Time(b)) => a.partial_cmp(b),
            (Self::Duration(a), Self::Duration(b)) => a.partial_cmp(b),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cmp::Ordering::{Equal, Greater, Less};

    use super::Temporal;

    #[test]
    fn values_are_ordered_and_not_their_texts() {
        for (a, b, order) in [
            (
                "2022-01-01T01:00:00+05:00",
                "2022-01-01T00:00:00Z",
                Some(Less),
            ),
            (
                "2022-01-01T00:00:00.000",
                "2022-01-01T00:00:00",
                Some(Equal),
            ),
            ("2022-01-01T08:00:00", "2022-01-01", Some(Greater)),
            ("2022-01-01T08:00:00", "2022-01-01T00:00:00Z", None),
            ("10:00:00+02:00", "09:00:00Z", Some(Less)),
            ("P10D", "P2D", Some(Greater)),
            ("P1M", "P30D", None),
            ("P1D", "2022-01-01", None),
        ] {
            let [a, b] = [a, b].map(|it| Temporal::parse(it).unwrap());
            assert_eq!(a.order(&b), order);
        }
        for text in ["", "2022-02-30", "1-2", "P", "99999999999999999999-01-01"] {
            assert!(Temporal::parse(text).is_none(), "{text}");
        }
    }
}
