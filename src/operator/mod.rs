//! The earlier names of `panel`, `far`, `kernel` and `matrix`, for one material.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::base::{Job, Result};
use crate::far::{self, LayerPotential, PanelTree};
use crate::kernel::laplace::{DoubleLayer, Gradient, Laplace, SingleLayer};
use crate::matrix::{self, Part};
use crate::panel::{self, PlaneMap};
use crate::space::Space;
use crate::spline::Cell;

pub(crate) use crate::far::PointTree;
pub(crate) use crate::matrix::{CollocationPoint as Site, Matrix, NO_UNKNOWN};
pub(crate) use crate::panel::{Density, Foot, Panel, Precision, ShapeRecipe as Family, Sites};
pub(crate) use crate::quadrature::legendre::Series;

#[derive(Clone, Copy)]
pub(crate) enum Kernel {
    Single,
    Double,
    Gradient,
}

pub(crate) struct Panels(Arc<PanelTree>);

impl Panels {
    pub fn new<'a>(
        job: &Job,
        space: &Space,
        precision: Precision,
        side: impl Fn(usize) -> f64,
        pieces: impl Fn(usize) -> &'a [Cell] + Sync,
    ) -> Result<Self> {
        let elements = Vec::from_iter(space.elements().iter().map(|element| side(element.span)).enumerate());
        let panels = panel::Panels::new(job, space, &elements, PlaneMap::IDENTITY, precision, pieces)?;
        Ok(Self(Arc::new(PanelTree::new(panels))))
    }

    pub fn replaced_by(&self, panels: Vec<Panel>) -> Self {
        Self(Arc::new(PanelTree::new(self.0.replaced_by(panels))))
    }
}

impl std::ops::Deref for Panels {
    type Target = PanelTree;
    fn deref(&self) -> &PanelTree {
        &self.0
    }
}

impl Panel {
    pub fn times_speed(&self, series: &[f64], precision: Precision) -> Series {
        self.times(series, precision, |velocity| velocity.norm_sqr().sqrt())
    }
}

pub(crate) struct Shapes(panel::Shapes);

impl Shapes {
    pub fn new(
        job: &Job,
        family: Family,
        panels: &Panels,
        used: impl Fn(usize) -> bool + Sync,
    ) -> Result<Self> {
        let sign = |panel: &Panel| f64::from(used(family.space.curve_of(panel.element)));
        panel::Shapes::new(job, family, panels, sign).map(Self)
    }

    pub fn slopes(&self, job: &Job, panels: &Panels) -> Result<Self> {
        self.0.slopes(job, panels).map(Self)
    }
}

impl std::ops::Deref for Shapes {
    type Target = panel::Shapes;
    fn deref(&self) -> &panel::Shapes {
        &self.0
    }
}

pub(crate) struct Field(far::Field);

impl Field {
    pub fn new(job: &Job, panels: &Panels, layers: &[(Kernel, &Arc<Density>)]) -> Result<Self> {
        let potential = |kernel: Kernel| -> Arc<dyn LayerPotential> {
            match kernel {
                Kernel::Single => Arc::new(SingleLayer),
                Kernel::Double => Arc::new(DoubleLayer),
                Kernel::Gradient => Arc::new(Gradient),
            }
        };
        let layers = Vec::from_iter(layers.iter().map(|&(kernel, density)| (potential(kernel), density)));
        far::Field::new(job, &panels.0, &layers).map(Self)
    }
}

impl std::ops::Deref for Field {
    type Target = far::Field;
    fn deref(&self) -> &far::Field {
        &self.0
    }
}

pub(crate) struct Unknowns<'a> {
    pub count: usize,
    pub panels: &'a Panels,
    pub flux: &'a Shapes,
    pub trace: Option<[&'a Shapes; 2]>,
    pub numbers: &'a (dyn Fn(usize, bool) -> SmallVec<[usize; 8]> + Sync),
    pub sites: Option<&'a [Site]>,
}

impl Matrix {
    pub fn assemble(job: &Job, unknowns: &Unknowns) -> Result<Self> {
        let Unknowns { count, panels, flux, trace, numbers, sites } = *unknowns;
        let mut families = vec![matrix::Family {
            shapes: flux,
            slopes: None,
            numbers: Box::new(|element| numbers(element, false)),
        }];
        if let Some([shapes, slopes]) = trace {
            families.push(matrix::Family {
                shapes,
                slopes: Some(slopes),
                numbers: Box::new(|element| numbers(element, true)),
            });
        }
        let part =
            Part { kernel: Arc::new(Laplace { conductivity: 1.0 }), panels, families, masses: Vec::new() };
        match sites {
            Some(sites) => Self::collocation(job, part, sites),
            None => Self::galerkin(job, count, &[part]),
        }
    }
}
