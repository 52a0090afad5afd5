//! Tasks that are to begin on one route together.

use crate::Problem;

/// A route is built for each part before any other, and takes its tasks whatever the limits say.
#[derive(Clone, Debug, Default)]
pub struct Parts {
    /// The part of each task, or else empty.
    pub of_task: Vec<Option<usize>>,
    /// The type of vehicle to prefer for each part, where one is known.
    pub vehicles: Vec<usize>,
}

impl Parts {
    /// The tasks that are bound to a route, by its label.
    pub fn assigned(problem: &Problem) -> Self {
        let territory = &problem.territory;
        let part = |task| territory.firm_label(task).map(|label| label as usize);
        Self { of_task: (0..territory.ties.len()).map(part).collect(), vehicles: Vec::new() }
    }

    pub(super) fn of(&self, task: usize) -> Option<usize> {
        self.of_task.get(task).copied().flatten()
    }

    /// The tasks of each part.
    pub(super) fn members(&self) -> Vec<Vec<usize>> {
        let count = self.of_task.iter().flatten().max().map_or(0, |last| last + 1);
        let mut members = vec![Vec::new(); count];
        for (task, part) in self.of_task.iter().enumerate() {
            part.inspect(|&part| members[part].push(task));
        }
        members
    }
}
