//! For each task of a subproblem, the tasks nearest to it.

use super::tuning::NEIGHBOURS;
use crate::Random;
use crate::subproblem::Subproblem;

pub struct Neighbours {
    width: usize,
    nearest: Vec<u16>,
}

impl Neighbours {
    pub fn new(sub: &Subproblem, random: &mut Random) -> Self {
        let count = sub.tasks.count();
        let width = count.min(NEIGHBOURS);
        let mut nearest = Vec::with_capacity(count * width);
        let ends: Vec<_> = (0..count).map(|task| sub.tasks.ways_of(task)[0]).collect();
        let mut reach = Vec::new();
        let mut keys: Vec<u64> = Vec::with_capacity(count);
        for way in &ends {
            reach.clear();
            let (onward, back) = (sub.distances_from(way.end), sub.distances_to(way.start));
            reach.extend(onward.iter().zip(back).map(|(&onward, &back)| onward.min(back)));
            // Tasks that meet at a junction tie at 0, and no fixed order should win those ties.
            let salt = random.below(1 << 16) as u64;
            keys.clear();
            keys.extend(ends.iter().map(|other| {
                let distance = reach[other.start as usize].min(reach[other.end as usize]) as u64;
                (distance + 1) << 16 | (u64::from(other.task) ^ salt)
            }));
            keys[way.task as usize] &= 0xffff;
            keys.select_nth_unstable(width - 1);
            keys[..width].sort_unstable();
            nearest.extend(keys[..width].iter().map(|key| (key ^ salt) as u16));
        }
        Self { width, nearest }
    }

    /// The task itself, and then others by rising distance.
    pub fn of(&self, task: usize) -> &[u16] {
        &self.nearest[task * self.width..][..self.width]
    }
}
