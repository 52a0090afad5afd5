use super::*;
use crate::testing::for_seeds;
use crate::{Error, FAR, Halt, Random};

fn random_links(nodes: usize, random: &mut Random) -> Vec<Link> {
    let count = random.below(4 * nodes);
    let link = |_| Link {
        tail: random.below(nodes) as Node,
        head: random.below(nodes) as Node,
        cost: random.below(9) as Cost,
    };
    (0..count).map(link).collect()
}

fn floyd_warshall(nodes: usize, links: &[Link]) -> Vec<Vec<Cost>> {
    let mut best = vec![vec![Cost::from(FAR); nodes]; nodes];
    (0..nodes).for_each(|node| best[node][node] = 0);
    for link in links {
        let cell = &mut best[link.tail as usize][link.head as usize];
        *cell = link.cost.min(*cell);
    }
    for via in 0..nodes {
        for pair in 0..nodes * nodes {
            let (from, to) = (pair / nodes, pair % nodes);
            best[from][to] = best[from][to].min(best[from][via] + best[via][to]);
        }
    }
    best
}

for_seeds! {
    fn tables_and_searches_agree_with_floyd_warshall(random) {
        let nodes = 1 + random.below(60);
        let links = random_links(nodes, random);
        let truth = floyd_warshall(nodes, &links);
        let network = Network::new(nodes, links);
        let hierarchy = Hierarchy::new(&network, &Halt::default()).unwrap();
        let mut some_nodes = || (0..20).map(|_| random.below(nodes) as Node).collect::<Vec<_>>();
        let (sources, targets) = (some_nodes(), some_nodes());
        let outward = hierarchy.table(&sources, &targets, Direction::Outward);
        let inward = hierarchy.table(&targets, &sources, Direction::Inward);
        assert_eq!(outward, inward.transposed());
        for (row, &source) in sources.iter().enumerate() {
            let trips: Vec<_> = targets.iter().map(|&target| (source, target)).collect();
            for (column, searched) in network.trip_costs(&trips, 0).into_iter().enumerate() {
                let expected = truth[source as usize][targets[column] as usize];
                assert_eq!(Cost::from(outward.get(row, column)), expected);
                assert_eq!(searched.unwrap_or(FAR.into()), expected);
            }
        }
    }
}

#[test]
fn contraction_can_be_halted() {
    let halt = Halt::default();
    halt.raise();
    assert_eq!(Hierarchy::new(&Network::new(3, Vec::new()), &halt).err(), Some(Error::Halted));
}
