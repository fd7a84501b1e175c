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
