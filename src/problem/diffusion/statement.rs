//! Materials and conditions as the caller sets them. They may come in any order, so nothing is resolved yet.

use std::sync::Arc;

use crate::base::Complex;
use crate::problem::condition::Condition;

/// What fills a region.
#[derive(Clone, Copy, Default)]
pub(crate) struct Material {
    /// k as xx, xy and yy. A void has none.
    pub tensor: Option<[f64; 3]>,
    pub source: f64,
    pub polarisation: Complex,
    /// tan δ, which only a line has.
    pub loss_tangent: f64,
}

/// What was set on some curves.
#[derive(Clone)]
pub(crate) enum Setting {
    Condition(Condition),
    /// A resistance.
    Contact(f64),
    Periodic {
        partners: Arc<[usize]>,
        sign: f64,
        jump: f64,
    },
}

impl Setting {
    /// Whether two are known to ask the same.
    pub fn is_same(&self, other: &Self) -> bool {
        let numbers = |own: &Self| match own {
            Self::Condition(Condition::Dirichlet(datum)) => Some([f64::INFINITY, datum.as_constant()?]),
            Self::Condition(Condition::Neumann(datum)) => Some([0.0, datum.as_constant()?]),
            Self::Condition(Condition::Robin(alpha, datum)) => Some([*alpha, datum.as_constant()?]),
            Self::Contact(resistance) => Some([-1.0, *resistance]),
            _ => None,
        };
        numbers(self).is_some() && numbers(self) == numbers(other)
    }
}

#[derive(Clone)]
pub(crate) struct Statement {
    /// By region.
    pub materials: Vec<Material>,
    pub applied_field: Complex,
    /// In the order of the calls, each with its curves unless it is for all.
    pub settings: Vec<(Option<Arc<[usize]>>, Setting)>,
}

impl Statement {
    /// So many void regions.
    pub fn new(regions: usize) -> Self {
        Self {
            materials: vec![Material::default(); regions],
            applied_field: Complex::ZERO,
            settings: Vec::new(),
        }
    }
}
