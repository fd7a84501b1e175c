//! The unknown constants that make up u at each port, whatever the mesh. Each is a *freedom*.
//!
//! A vertex has one, and so has a floating conductor. The others are *levels*. A zone that is far stronger than what holds
//! it is nearly at one potential, and errors of quadrature in that constant would outweigh its neighbours. So the constant
//! becomes an unknown of its own, which the zone never sees, and one other freedom is given up for it.
//!
//! Zones are merged along their links, strongest first, as in Kruskal's algorithm. A cluster gets a level when its next link
//! is far weaker than it is. One that ends up with no link to a known potential *floats*, and just gives up a freedom.

use smallvec::SmallVec;

use super::structure::Structure;
use super::zone::Zone;
use crate::base::{Forest, Result, fail};
use crate::problem::zoning::{Bond, Class, Port, classes, port};

/// A cluster gets a level beyond this contrast. Below it, more accurate quadrature costs less.
const CONTRAST: f64 = 2e3;

type Freedoms = SmallVec<[usize; 2]>;

/// What tells the potential that a cluster is near.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    /// A class whose value is known.
    Class(usize),
    /// The ambient potential of a face with Robin's condition.
    Ambient(usize, usize),
    Zero,
}

pub(crate) struct Linkage {
    pub ports: Vec<Port>,
    pub(super) classes: Vec<Class>,
    /// The number of freedoms.
    pub count: usize,
    /// By class: the freedoms that sum to it, and its strongest zone.
    pub freedoms: Vec<Freedoms>,
    pub(super) owners: Vec<usize>,
    /// By zone: the freedoms that are one constant all over it, and are subtracted from what it sees.
    pub unseen: Vec<Freedoms>,
    pub(super) anchors: Vec<Option<Anchor>>,
    /// The zones of each floating cluster.
    pub floating: Vec<Vec<usize>>,
    /// The greatest contrast that no level takes up, and the least ∫α ds that holds a level.
    pub contrast: f64,
    pub(super) least_leak: f64,
}

#[derive(Default)]
struct Cluster {
    zones: Vec<usize>,
    /// The greatest κ among those that see its constant.
    strength: f64,
    /// The freedom without which it has no constant.
    pivot: Option<usize>,
    anchor: Option<Anchor>,
}

/// What a zone is linked to.
#[derive(Clone, Copy)]
enum Link {
    Zone(usize),
    Ground(Anchor),
}

impl Linkage {
    pub(super) fn new(structure: &Structure) -> Result<Self> {
        let (ports, classes) = classes(structure)?;
        let kappa = |zone: usize| structure.zones[zone].conductivity;
        let strongest = |class: &Class| {
            zones_at(structure, class).max_by(|&a, &b| kappa(a).total_cmp(&kappa(b)).then(a.cmp(&b)))
        };
        let mut own = Self {
            owners: classes.iter().filter_map(strongest).collect(),
            freedoms: vec![Freedoms::new(); classes.len()],
            unseen: vec![Freedoms::new(); structure.zones.len()],
            anchors: vec![None; structure.zones.len()],
            floating: Vec::new(),
            count: 0,
            contrast: 1.0,
            least_leak: f64::INFINITY,
            ports,
            classes,
        };
        let clusters = own.free_classes(structure)?;
        let given_up = own.merge(own.links(structure), clusters);
        for (freedoms, &owner) in own.freedoms.iter_mut().zip(&own.owners) {
            freedoms.extend_from_slice(&own.unseen[owner]);
        }
        own.hide_enclosures(structure);
        own.renumber(&given_up);
        Ok(own)
    }

    /// Whether a class has a known value.
    pub(super) fn is_known(&self, structure: &Structure, class: usize) -> bool {
        let Class { ports, pinned } = &self.classes[class];
        pinned.is_some() || ports.iter().any(|port| structure.edges[port / 6].bond == Bond::Dirichlet)
    }

    /// Gives each vertex and conductor its freedom. Returns a cluster for each zone.
    fn free_classes(&mut self, structure: &Structure) -> Result<Vec<Cluster>> {
        let alone = |(index, zone): (usize, &Zone)| Cluster {
            zones: vec![index],
            strength: zone.conductivity,
            ..Cluster::default()
        };
        let mut clusters = Vec::from_iter(structure.zones.iter().enumerate().map(alone));
        let mut on_slits = vec![None; clusters.len()];
        for (index, class) in self.classes.iter().enumerate() {
            let roles = class.ports.iter().map(|port| (port / 6, structure.edges[port / 6]));
            let mut conductors = roles.clone().filter(|(_, role)| role.is_conductor());
            if let Some((edge, first)) = conductors.next()
                && let Some((other, _)) = conductors.find(|(_, role)| role.bond != first.bond)
            {
                let [edge, other] = [edge, other].map(|edge| structure.geometry.name_edge(edge));
                fail!(Problem, "a floating conductor touches another conductor: {edge} and {other}");
            }
            if class.counts(structure) && !self.is_known(structure, index) {
                let owner = self.owners[index];
                if roles.clone().any(|(_, role)| !role.is_slit() || role.is_conductor()) {
                    clusters[owner].pivot.get_or_insert(self.count);
                } else if roles.clone().any(|(_, role)| !role.is_crack()) {
                    on_slits[owner].get_or_insert(self.count);
                }
                self.freedoms[index].push(self.count);
                self.count += 1;
            }
        }
        clusters
            .iter_mut()
            .zip(on_slits)
            .for_each(|(cluster, other)| cluster.pivot = cluster.pivot.or(other));
        Ok(clusters)
    }

    /// Each link of a zone, with its conductance, strongest first.
    fn links(&self, structure: &Structure) -> Vec<(f64, usize, Link)> {
        let kappa = |zone: usize| structure.zones[zone].conductivity;
        let mut links = Vec::new();
        for (index, class) in self.classes.iter().enumerate() {
            let link = match self.is_known(structure, index) {
                true => Link::Ground(Anchor::Class(index)),
                false if class.ports.iter().any(|&port| self.ports[port].sign < 0.0) => {
                    Link::Ground(Anchor::Zero)
                }
                false => Link::Zone(self.owners[index]),
            };
            links.extend(zones_at(structure, class).map(|zone| (kappa(zone), zone, link)));
        }
        for (edge, role) in structure.edges.iter().enumerate().filter(|(_, role)| role.spring(0).0 > 0.0) {
            let conductance = role.spring(0).0 * structure.length(edge);
            for (face, zone) in role.faces() {
                links.push(match (role.bond, role.zones[1 - face]) {
                    (Bond::Contact(_), Some(other)) => {
                        (conductance.min(kappa(zone)).min(kappa(other)), zone, Link::Zone(other))
                    }
                    _ => (conductance.min(kappa(zone)), zone, Link::Ground(Anchor::Ambient(edge, face))),
                });
            }
        }
        // Among equals the ground comes first, so that a zone takes its reference from its own edges.
        links.sort_by(|a, b| {
            b.0.total_cmp(&a.0).then(matches!(a.2, Link::Zone(_)).cmp(&matches!(b.2, Link::Zone(_))))
        });
        links
    }

    /// Adds the levels, and finds the anchors. Returns the freedoms that are given up.
    fn merge(&mut self, links: Vec<(f64, usize, Link)>, mut clusters: Vec<Cluster>) -> Vec<usize> {
        let mut forest = Forest::new(clusters.len());
        let mut given_up = Vec::new();
        for (conductance, zone, link) in links {
            let own = forest.root(zone);
            let other = if let Link::Zone(other) = link { forest.root(other) } else { own };
            let is_settled = clusters[own].anchor.is_some() && clusters[other].anchor.is_some();
            if is_settled || own == other && matches!(link, Link::Zone(_)) {
                continue;
            }
            let mut has_level = false;
            for root in [own, other] {
                let cluster = &mut clusters[root];
                if cluster.anchor.is_none()
                    && cluster.strength > CONTRAST * conductance
                    && cluster.pivot.is_some()
                {
                    given_up.extend(cluster.pivot.replace(self.count));
                    cluster.zones.iter().for_each(|&zone| self.unseen[zone].push(self.count));
                    cluster.strength = 0.0;
                    self.count += 1;
                    has_level = true;
                } else if cluster.anchor.is_none() {
                    self.contrast = self.contrast.max(cluster.strength / conductance);
                }
            }
            match link {
                Link::Ground(_) if has_level => {
                    clusters[own].anchor = Some(Anchor::Zero);
                    self.least_leak = self.least_leak.min(conductance);
                }
                Link::Ground(anchor) => clusters[own].anchor = Some(anchor),
                Link::Zone(_) => {
                    let mut pair = [own, other].map(|root| std::mem::take(&mut clusters[root]));
                    pair.sort_by_key(|cluster| cluster.zones.len());
                    let [small, mut large] = pair;
                    large.zones.extend(small.zones);
                    // The newer pivot may be a level that no zone sees.
                    large.pivot = large.pivot.max(small.pivot);
                    large.strength = large.strength.max(small.strength);
                    large.anchor = large.anchor.or(small.anchor);
                    forest.join(own, other);
                    clusters[forest.root(own)] = large;
                }
            }
        }
        for cluster in clusters.into_iter().filter(|cluster| !cluster.zones.is_empty()) {
            cluster.zones.iter().for_each(|&zone| self.anchors[zone] = cluster.anchor);
            if cluster.anchor.is_none() {
                given_up.extend(cluster.pivot);
                self.floating.push(cluster.zones);
            }
        }
        given_up
    }

    /// A constant on all of a zone's outer boundary has no field inside, so the solver would find no pivot there. The zone
    /// sees its negative on the other boundaries instead.
    fn hide_enclosures(&mut self, structure: &Structure) {
        for (zone, unseen) in structure.zones.iter().zip(&mut self.unseen).filter(|(zone, _)| zone.region > 0)
        {
            let faces = structure.geometry.regions().outer[zone.region - 1].iter();
            let around = faces
                .flat_map(|&(edge, face)| (0..3).map(move |place| port(edge, face, place)))
                .map(|port| self.ports[port]);
            *unseen =
                around.clone().next().map(|first| self.freedoms[first.class].clone()).unwrap_or_default();
            unseen.retain(|freedom| {
                around.clone().all(|port| port.sign > 0.0 && self.freedoms[port.class].contains(freedom))
            });
        }
    }

    fn renumber(&mut self, given_up: &[usize]) {
        let mut numbers = vec![Some(0); self.count];
        given_up.iter().for_each(|&freedom| numbers[freedom] = None);
        numbers.iter_mut().flatten().enumerate().for_each(|(index, number)| *number = index);
        self.count -= given_up.len();
        for freedoms in self.freedoms.iter_mut().chain(&mut self.unseen) {
            *freedoms = freedoms.iter().filter_map(|&freedom| numbers[freedom]).collect();
        }
    }
}

fn zones_at<'a>(structure: &'a Structure, class: &'a Class) -> impl Iterator<Item = usize> + 'a {
    class.ports.iter().filter_map(|port| structure.edges[port / 6].zones[port / 3 % 2])
}
