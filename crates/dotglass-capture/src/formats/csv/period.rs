//! The sample period of a table that lists only the changes, and does not state its rate.

use dotglass_emulator::Time;

/// The longest period that all of `times` can have been sampled with, allowing for their rounding.
/// The true period is this or a fraction of it, so relying on it never proves too much.
pub(super) fn infer(times: &[Time]) -> Time {
    let all_on = |step: i64| times.iter().all(|time| time.as_ps() % step == 0);
    let rounding =
        (0..=12).rev().map(|power| 10_i64.pow(power)).find(|&step| all_on(step)).unwrap_or(1)
            as f64;
    let mut gaps: Vec<f64> = times
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).as_ps() as f64)
        .filter(|&gap| gap > 0.0)
        .collect();
    gaps.sort_by(f64::total_cmp);
    gaps.dedup();
    let shortest = gaps.first().copied().unwrap_or(rounding);
    let candidates =
        (1..=4096).map(f64::from).take_while(|parts| shortest / parts >= 4.0 * rounding);
    let period = candidates.filter_map(|parts| fit(&gaps, parts, rounding)).next();
    Time::from_ps(period.unwrap_or(rounding).ceil() as i64)
}

/// The period, if the shortest gap is `parts` of them and the others are whole numbers of them too.
fn fit(gaps: &[f64], parts: f64, rounding: f64) -> Option<f64> {
    let (mut period, mut error) = (gaps.first()? / parts, rounding / parts);
    let (mut least, mut most) = (period - error, period + error);
    for &gap in gaps {
        let count = (gap / period).round();
        let slack = rounding + count * error;
        if slack > period / 2.0 && count > parts * 4.0 {
            // Longer gaps fit any period.
            break;
        } else if (gap - count * period).abs() > slack {
            return None;
        }
        // One period must fit all the gaps whose count is certain, not each in turn.
        if slack <= period / 2.0 {
            (least, most) =
                (least.max((gap - rounding) / count), most.min((gap + rounding) / count));
            if least > most {
                return None;
            }
        }
        if rounding / count < error {
            (period, error) = (gap / count, rounding / count);
        }
    }
    Some(period)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_24_mhz_in_times_rounded_to_nanoseconds() {
        let times = [0, 7, 19, 20, 33, 1001, 1018, 240_000]
            .map(|sample| Time::from_ns((f64::from(sample) / 0.024).round() as i64));
        assert!((infer(&times).as_ps() - 41_667).abs() < 50, "{}", infer(&times));
    }

    #[test]
    fn falls_back_on_the_rounding() {
        assert_eq!(infer(&[0, 10, 21, 33, 46].map(Time::from_us)), Time::from_us(1));
    }
}
