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
        let network = Network::new(nodes, links.clone());
        let hierarchy = Hierarchy::new(&network, &Halt::default()).unwrap();
        let mut some_nodes = || (0..20).map(|_| random.below(nodes) as Node).collect::<Vec<_>>();
        let (sources, targets) = (some_nodes(), some_nodes());
        let outward = hierarchy.table(&sources, &targets, Direction::Outward, &Halt::default()).unwrap();
        let inward = hierarchy.table(&targets, &sources, Direction::Inward, &Halt::default()).unwrap();
        assert_eq!(outward, inward.transposed());
        let trips: Vec<_> = sources.iter().flat_map(|&from| targets.iter().map(move |&to| (from, to))).collect();
        for (trip, (&(from, to), path)) in trips.iter().zip(network.paths(&trips)).enumerate() {
            let expected = truth[from as usize][to as usize];
            assert_eq!(Cost::from(outward.get(trip / 20, trip % 20)), expected);
            assert_eq!(path.as_ref().map_or(FAR.into(), |path| path.0), expected);
            if let Some((_, nodes)) = path {
                let link = |pair: &[Node]| links.iter().filter(|link| [link.tail, link.head] == pair).map(|link| link.cost).min().unwrap();
                assert_eq!(nodes.windows(2).map(link).sum::<Cost>(), expected);
                assert_eq!((nodes[0], nodes[nodes.len() - 1]), (from, to));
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
