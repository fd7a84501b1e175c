//! A diffusion problem made ready for any mesh.

use std::ops::Range;
use std::sync::Arc;

use super::drive::Drive;
use super::junction::{Junction, junctions};
use super::linkage::Linkage;
use super::statement::{Setting, Statement};
use super::structure::Structure;
use crate::base::{Complex, Forest, Job, Result, ensure};
use crate::geometry::Geometry;
use crate::problem::STIFF;
use crate::problem::condition::Condition;
use crate::problem::kinks::cut_at_kinks;
use crate::problem::piecewise::{Piecewise, cut_for};
use crate::problem::zoning::{Bond, EdgeRole, Port, port};
use crate::spline::Cell;

/// The datum less αu serves longer where a dual bounds its error, or where a slit has no other flux: until rounding leaves
/// about 1e-12 of u in it.
const STIFFEST: f64 = 1e4;

/// Zones and bonds, with one drive or more that share their matrix.
pub(crate) struct Composite {
    pub structure: Structure,
    pub linkage: Linkage,
    /// At both ends of each span.
    pub junctions: Vec<[Junction; 2]>,
    pub drives: Vec<Arc<Drive>>,
    /// Drives that are solved only to estimate the errors of answers.
    pub duals: Vec<Arc<Drive>>,
    /// For each span, cells on which all data are polynomials. None, if that is all of it.
    pub pieces: Vec<Vec<Cell>>,
}

impl Composite {
    /// The data are fitted to this relative `accuracy`.
    pub fn new(job: &Job, statement: &Statement, geometry: &Geometry, accuracy: f64) -> Result<Self> {
        let mut own = Self::undriven(job, statement, geometry)?;
        own.drive(Drive::new(job, (&own.structure, &own.linkage), statement, accuracy)?);
        Ok(own)
    }

    /// Whether an edge's condition tells its flux better than the unknown flux does.
    pub fn prescribes_flux(&self, edge: usize) -> bool {
        let role = self.structure.edges[edge];
        let most = if self.duals.is_empty() && !role.is_slit() { STIFF } else { STIFFEST };
        matches!(role.bond, Bond::Natural(_) | Bond::Contact(_)) && self.structure.stiffness(edge) <= most
    }

    fn undriven(job: &Job, statement: &Statement, geometry: &Geometry) -> Result<Self> {
        job.begin("sampling the data");
        let spans = geometry.outline().spans.len();
        job.context.check_memory(2000 * spans, "the materials and their data")?;
        let structure = Structure::new(geometry, statement)?;
        let linkage = Linkage::new(&structure)?;
        Ok(Self {
            junctions: junctions(&structure),
            structure,
            linkage,
            drives: Vec::new(),
            duals: Vec::new(),
            pieces: vec![Vec::new(); spans],
        })
    }

    /// With a drive for each of the conductors up to a count that are `live`, in which that one is at 1. `conductors` has that of each curve, and
    /// that of each edge is returned.
    pub fn for_conductors(
        job: &Job,
        statement: &Statement,
        geometry: &Geometry,
        conductors: &[Option<usize>],
        live: Range<usize>,
    ) -> Result<(Self, Vec<Option<usize>>)> {
        let count = live.end;
        let mut statement = statement.clone();
        let first = statement.settings.len();
        let mut curves = vec![Vec::new(); count];
        conductors
            .iter()
            .enumerate()
            .for_each(|(curve, own)| own.iter().for_each(|&index| curves[index].push(curve)));
        let earthed = Setting::Condition(Condition::Dirichlet(0.0.into()));
        statement.settings.extend(curves.into_iter().map(|curves| (Some(curves.into()), earthed.clone())));
        let mut own = Self::undriven(job, &statement, geometry)?;
        job.context.check_memory(400 * count * geometry.outline().spans.len(), "the boundary data")?;
        let on_edges =
            Vec::from_iter(own.structure.edges.iter().map(|role| role.origin?.0.checked_sub(first)));
        for index in 0..count {
            let is_live = |edge: usize| on_edges[edge] == Some(index);
            ensure!(
                (0..own.structure.edges.len()).any(is_live),
                Problem,
                "conductor {index} has no edge of its own with material beside it"
            );
            if live.contains(&index) {
                own.drive(Drive::indicator(&own.structure, &own.linkage, is_live));
            }
        }
        Ok((own, on_edges))
    }

    fn drive(&mut self, drive: Drive) {
        cut_for(&mut self.pieces, &drive.functions());
        self.drives.push(Arc::new(drive));
    }

    /// Those of all drives.
    pub fn functions(&self) -> Vec<&Piecewise> {
        self.drives.iter().flat_map(|drive| drive.functions()).collect()
    }

    /// The geometry with a vertex at each kink of the data, if they have any between its own.
    pub fn cut_at_kinks(&self) -> Option<Geometry> {
        cut_at_kinks(&self.structure.geometry, &self.functions())
    }

    /// Whether a span is straight, and a linear solution can satisfy it.
    pub fn is_plain(&self, span: usize) -> bool {
        let role = self.structure.of_span(span);
        self.structure.outline().spans[span].bezier.degree() == 1
            && role.spring(0).0 == 0.0
            && role.faces().all(|(_, zone)| {
                self.structure.zones[zone].source == 0.0
                    && self.structure.zones[zone].polarisation == Complex::ZERO
            })
            && self
                .drives
                .iter()
                .flat_map(|drive| drive.functions())
                .all(|function| function.is_constant_on(span))
    }

    /// For each edge, whether it is on a conductor of which all is `chosen`. Dirichlet edges that touch are one conductor.
    pub fn whole_conductors(&self, chosen: &[bool]) -> Vec<bool> {
        let edges = &self.structure.edges;
        let classes = |edge: usize| {
            edges[edge].faces().flat_map(move |(face, _)| {
                (0..3).map(move |place| self.linkage.ports[port(edge, face, place)])
            })
        };
        let conductors = (0..edges.len()).filter(|&edge| edges[edge].is_conductor());
        let mut forest = Forest::new(edges.len() + self.linkage.freedoms.len());
        conductors
            .clone()
            .for_each(|edge| classes(edge).for_each(|port| forest.join(edge, edges.len() + port.class)));
        let mut is_whole = vec![true; edges.len()];
        for edge in conductors {
            let is_twisted = |port: Port| {
                self.linkage.classes[port.class].ports.iter().any(|&own| self.linkage.ports[own].sign < 0.0)
            };
            let is_floating = edges[edge].bond != Bond::Dirichlet;
            is_whole[forest.root(edge)] &= chosen[edge] && (is_floating || !classes(edge).any(is_twisted));
        }
        (0..edges.len()).map(|edge| edges[edge].is_conductor() && is_whole[forest.root(edge)]).collect()
    }

    /// The drive that has the potential 1, or the ambient one, on the edges that are `live`, and no other data.
    pub fn indicator(&self, live: impl Fn(usize) -> bool) -> Drive {
        Drive::indicator(&self.structure, &self.linkage, live)
    }

    /// Adds the dual of the flux through the `chosen` edges and returns its number, unless a conductor is chosen in part.
    pub fn add_flux_dual(&mut self, chosen: &[bool]) -> Option<usize> {
        let is_whole = self.whole_conductors(chosen);
        let fits = |(edge, role): (usize, &EdgeRole)| {
            !chosen[edge] || is_whole[edge] || !role.is_conductor() && !matches!(role.bond, Bond::Periodic(_))
        };
        self.structure.edges.iter().enumerate().all(fits).then_some(())?;
        self.duals.push(Arc::new(self.indicator(|edge| chosen[edge])));
        Some(self.duals.len() - 1)
    }

    /// The same for the energy. Its load is the solution's own, without the values and less what the springs bear.
    pub fn add_energy_dual(&mut self) -> usize {
        self.duals.push(Arc::new(self.drives[0].without_values(&self.structure, &self.linkage)));
        self.duals.len() - 1
    }
}
