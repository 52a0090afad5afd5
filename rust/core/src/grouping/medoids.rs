//! Fuzzy k-medoids, by best swaps.

/// Chooses up to `count` of the candidates, starting from the first `count`.
///
/// `distances[c][s]` is N between candidate `c`, which is route `candidates[c]`, and route `s`.
/// The membership of s in c is proportional to `N^-fuzziness`, and the sum of membership × N over
/// the routes that are not medoids is minimised.
pub fn fuzzy_medoids(
    distances: &[Vec<f64>],
    candidates: &[usize],
    count: usize,
    fuzziness: f64,
) -> Vec<usize> {
    let pull = |row: &Vec<f64>| row.iter().map(|distance| distance.powf(-fuzziness)).collect();
    let pulls: Vec<Vec<f64>> = distances.iter().map(pull).collect();
    let routes = distances.first().map_or(0, Vec::len);
    let objective = |medoids: &[usize]| -> f64 {
        let mut sums = vec![(0.0, f64::MIN_POSITIVE); routes];
        for &medoid in medoids {
            for ((sum, pull), distance) in
                sums.iter_mut().zip(&pulls[medoid]).zip(&distances[medoid])
            {
                *sum = (sum.0 + pull * distance, sum.1 + pull);
            }
        }
        for &medoid in medoids {
            sums[candidates[medoid]].0 = 0.0;
        }
        sums.iter().map(|(weighted, total)| weighted / total).sum()
    };

    let mut medoids: Vec<usize> = (0..count.min(candidates.len())).collect();
    let mut least = objective(&medoids);
    loop {
        let mut best_swap = None;
        for newcomer in (0..candidates.len()).filter(|candidate| !medoids.contains(candidate)) {
            for place in 0..medoids.len() {
                let mut swapped = medoids.clone();
                swapped[place] = newcomer;
                let value = objective(&swapped);
                if value < least {
                    (least, best_swap) = (value, Some(swapped));
                }
            }
        }
        match best_swap {
            Some(swapped) => medoids = swapped,
            None => return medoids,
        }
    }
}
